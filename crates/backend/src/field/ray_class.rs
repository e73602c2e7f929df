//! Ray class groups modulo l-th powers.

use super::{ClassGroup, NumberField, PrimeIdeal};
use crate::Result;
use crate::pari::{self, gp};

impl ClassGroup {
    /// For an odd prime l, the dimension over F_l of the Galois group of the largest abelian extension
    /// of exponent l that is unramified outside `primes`.
    pub fn ray_class_rank(&self, primes: &[PrimeIdeal], l: u32) -> Result<usize> {
        // Units that are 1 to this exponent are l-th powers in the completion.
        let exponent =
            |prime: &PrimeIdeal| if *prime.p() == l { 1 + l * prime.ramification() / (l - 1) } else { 1 };
        let can_ramify = |prime: &&PrimeIdeal| *prime.p() == l || prime.norm().mod_u(l) == 1;
        let primes: Vec<PrimeIdeal> = primes.iter().filter(can_ramify).cloned().collect();
        let modulus = NumberField::factorization(&primes, &primes.iter().map(exponent).collect::<Vec<_>>());
        pari::seed(1)?;
        let orders = gp!("_.cyc", gp!("bnrinit", self.bnf(), modulus, 0, i64::from(l))?)?.integers()?;
        Ok(orders.iter().filter(|order| order.is_divisible_u(l)).count())
    }
}
