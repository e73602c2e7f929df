//! Traces of Frobenius over a small field of characteristic 2. An element is the bits of its coefficients.

pub(super) struct BinaryField {
    /// The irreducible polynomial.
    modulus: u32,
    /// That of the square of each element; 0 for 0.
    inverse_squares: Vec<u32>,
    /// Whether each element is some z^2 + z.
    has_trace_zero: Vec<bool>,
}

impl BinaryField {
    pub fn new(modulus: u32) -> Self {
        let size = 1u32 << modulus.ilog2();
        let mut field =
            Self { modulus, inverse_squares: vec![0], has_trace_zero: vec![false; size as usize] };
        for z in 0..size {
            let value = field.mul(z, z) ^ z;
            field.has_trace_zero[value as usize] = true;
        }
        for z in 1..size {
            // The inverse is z^2 z^4 ... z^(size / 2).
            let (mut inverse, mut power) = (1, z);
            for _ in 1..modulus.ilog2() {
                power = field.mul(power, power);
                inverse = field.mul(inverse, power);
            }
            field.inverse_squares.push(field.mul(inverse, inverse));
        }
        field
    }

    fn mul(&self, mut a: u32, mut b: u32) -> u32 {
        let mut product = 0;
        while b != 0 {
            product ^= a * (b & 1);
            (a, b) = ((a << 1).min((a << 1) ^ self.modulus), b >> 1);
        }
        product
    }

    /// Above each x, y^2 + hy = f has one root if h = 0. Otherwise it has two or none, as z^2 + z = f / h^2 has.
    pub fn trace(&self, [a1, a2, a3, a4, a6]: [u32; 5]) -> i64 {
        let mut trace = 0;
        for x in 0..self.has_trace_zero.len() as u32 {
            let (h, f) = (self.mul(a1, x) ^ a3, self.mul(self.mul(x ^ a2, x) ^ a4, x) ^ a6);
            if h != 0 {
                let quotient = self.mul(f, self.inverse_squares[h as usize]);
                trace += if self.has_trace_zero[quotient as usize] { -1 } else { 1 };
            }
        }
        trace
    }
}
