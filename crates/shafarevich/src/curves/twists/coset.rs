//! Cosets in a product of small cyclic groups, cut down by congruences.

/// An element of the group, as its exponents on the generators.
pub(crate) type Twist = Vec<i64>;

/// The equation `sum values[i] x[i] = target` modulo 2, 3, 4 or 6.
#[derive(Clone, Debug)]
pub(super) struct Congruence {
    pub values: Vec<i64>,
    pub modulus: i64,
    pub target: i64,
}

impl Congruence {
    fn at(&self, element: &[i64]) -> i64 {
        self.values.iter().zip(element).map(|(value, exponent)| value * exponent).sum()
    }

    pub fn holds_at(&self, element: &[i64]) -> bool {
        (self.at(element) - self.target) % self.modulus == 0
    }
}

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub element: Twist,
    /// A prime.
    pub radix: i64,
    /// The step adds 1 to the digit of this exponent that is worth `place`, and changes no earlier digit.
    position: usize,
    place: i64,
}

/// The elements `offset + sum c[i] steps[i]`, with each c\[i\] below its radix. They are distinct, because
/// each step times its radix, and no smaller multiple, lies in the span of the later steps.
#[derive(Clone, Debug)]
pub(super) struct Coset {
    orders: Vec<i64>,
    pub offset: Twist,
    pub steps: Vec<Step>,
}

/// The prime factors of a divisor of 12, with their repeats.
fn prime_factors(n: i64) -> impl Iterator<Item = i64> {
    [(2, 2), (4, 2), (3, 3)].into_iter().filter(move |(power, _)| n % power == 0).map(|(_, prime)| prime)
}

impl Coset {
    /// The product of cyclic groups with these orders, which divide 12.
    pub fn whole(orders: Vec<i64>) -> Self {
        let mut steps = Vec::new();
        for (position, &order) in orders.iter().enumerate().rev() {
            let mut place = 1;
            for radix in prime_factors(order) {
                let mut element = vec![0; orders.len()];
                element[position] = place;
                steps.push(Step { element, radix, position, place });
                place *= radix;
            }
        }
        Self { offset: vec![0; orders.len()], orders, steps }
    }

    pub fn size(&self) -> u128 {
        self.steps.iter().map(|step| step.radix as u128).product()
    }

    /// The elements are numbered in the order of their digits, so a part of a coset keeps its order.
    pub fn element(&self, index: u128) -> Twist {
        let (mut element, mut weight) = (self.offset.clone(), self.size());
        for step in &self.steps {
            weight /= step.radix as u128;
            let wanted = (index / weight % step.radix as u128) as i64;
            let times = (wanted - element[step.position] / step.place).rem_euclid(step.radix);
            self.advance(&mut element, &step.element, times);
        }
        element
    }

    /// Adds `times * step` to `element`.
    pub fn advance(&self, element: &mut [i64], step: &[i64], times: i64) {
        add_multiple(element, step, times, &self.orders);
    }

    /// The elements that satisfy all the congruences, unless there is none.
    pub fn restricted(mut self, congruences: &[Congruence]) -> Option<Self> {
        for congruence in congruences {
            let mut met = 1;
            for prime in prime_factors(congruence.modulus) {
                if !self.impose_digit(congruence, met, prime) {
                    return None;
                }
                met *= prime;
            }
        }
        Some(self)
    }

    /// Given that the congruence holds modulo `met`, imposes it modulo `met * prime`. Returns false if
    /// no element is left.
    fn impose_digit(&mut self, congruence: &Congruence, met: i64, prime: i64) -> bool {
        let digit = |value: i64| (value / met).rem_euclid(prime);
        let error = digit(congruence.at(&self.offset) - congruence.target);
        let digits: Vec<i64> = self.steps.iter().map(|step| digit(congruence.at(&step.element))).collect();
        // The later steps span a subgroup where the digit vanishes, so this one has `prime` for its radix.
        let Some(last) = digits.iter().rposition(|&digit| digit != 0) else { return error == 0 };
        let pivot = self.steps.remove(last).element;
        // Modulo 2 and 3, every unit is its own inverse.
        add_multiple(&mut self.offset, &pivot, -error * digits[last], &self.orders);
        for (step, digit) in self.steps[..last].iter_mut().zip(&digits) {
            add_multiple(&mut step.element, &pivot, -digit * digits[last], &self.orders);
        }
        true
    }

    /// The number of elements that satisfy none of the systems in `excluded`.
    pub fn count_outside(&self, excluded: &[Vec<Congruence>]) -> u128 {
        let Some((first, rest)) = excluded.split_first() else { return self.size() };
        let inside_first = self.clone().restricted(first).map_or(0, |coset| coset.count_outside(rest));
        self.count_outside(rest) - inside_first
    }
}

fn add_multiple(element: &mut [i64], step: &[i64], times: i64, orders: &[i64]) {
    if times != 0 {
        for ((exponent, step), order) in element.iter_mut().zip(step).zip(orders) {
            *exponent = (*exponent + times * step).rem_euclid(*order);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn a_restricted_coset_holds_just_the_solutions() {
        let mut random = fastrand::Rng::with_seed(1);
        for n in [2, 4, 6].repeat(100) {
            let whole = Coset::whole(vec![n, n, n, 2]);
            let mut congruence = || {
                let mut values: Vec<i64> = (0..4).map(|_| random.i64(-9..9)).collect();
                values[3] *= n / 2;
                Congruence { values, modulus: n, target: random.i64(-9..9) }
            };
            let (required, excluded) =
                ([congruence(), congruence()], [vec![congruence()], vec![congruence()]]);
            let elements = |coset: &Coset| (0..coset.size()).map(|i| coset.element(i)).collect::<Vec<_>>();
            let mut expected = elements(&whole);
            assert_eq!(BTreeSet::from_iter(&expected).len() as i64, 2 * n.pow(3));
            expected.retain(|element| required.iter().all(|congruence| congruence.holds_at(element)));

            let Some(coset) = whole.restricted(&required) else {
                assert!(expected.is_empty(), "{required:?}");
                continue;
            };
            assert_eq!(
                (&elements(&coset), coset.size()),
                (&expected, expected.len() as u128),
                "{required:?}"
            );
            expected.retain(|element| excluded.iter().all(|system| !system[0].holds_at(element)));
            assert_eq!(coset.count_outside(&excluded), expected.len() as u128, "{excluded:?}");
        }
    }
}
