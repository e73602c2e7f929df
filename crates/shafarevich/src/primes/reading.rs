//! From the generators that users write to prime ideals, and from prime ideals to generators.

use super::{Conductor, Prime, PrimeSet, product};
use crate::element::Coefficients;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::input::{self, Fraction, IdealSpelling, limits};
use rug::{Integer, Rational};
use shafarevich_backend::integers::{is_prime, prime_divisors, smooth_part};
use shafarevich_backend::{Element as Number, PrimeIdeal};

impl Field {
    /// Reads a set of primes: `2, 3` for all primes above those, `(31, x - 13)` or `(5*x - 2)` for
    /// one prime ideal, `none` for the empty set.
    ///
    /// ```
    /// let field: shafarevich::Field = "x^2 + 1".parse()?;
    /// assert_eq!(field.primes("{5, (1 + x)}")?.as_slice().len(), 3);
    /// assert!(field.primes("6").is_err());
    /// # Ok::<(), shafarevich::Error>(())
    /// ```
    pub fn primes(&self, text: &str) -> Result<PrimeSet> {
        let read = || {
            let mut set = PrimeSet::new(self, Vec::new())?;
            for spelling in input::ideal_list(text, self.names())? {
                let more = match spelling {
                    IdealSpelling::Bare(value) if value.constant().is_some() => {
                        self.above(&rational_prime(&value)?)?
                    }
                    IdealSpelling::Bare(generator) => vec![self.prime_generated_by(&[generator])?],
                    IdealSpelling::Generated(generators) => vec![self.prime_generated_by(&generators)?],
                };
                set = PrimeSet::new(self, [set.primes, more].concat())?;
            }
            Ok(set)
        };
        read().map_err(|error: Error| error.within(format!("primes {}", input::quoted(text))))
    }

    /// Reads an ideal: an element such as `2^5 * 3`, or a product such as `(2)^3 * (31, x - 13)`.
    pub fn conductor(&self, text: &str) -> Result<Conductor> {
        let read = || {
            let mut factors = Vec::new();
            for (generators, power) in input::ideal_product(text, self.names())? {
                factors.extend(
                    self.factor(&generators)?.into_iter().map(|(prime, e)| (prime, e * i64::from(power))),
                );
            }
            let exponent =
                |prime: &Prime| factors.iter().filter(|(p, _)| p == prime).map(|(_, e)| e).sum::<i64>();
            let support = factors.iter().map(|(prime, _)| prime).filter(|prime| exponent(prime) != 0);
            let primes = PrimeSet::new(self, support.cloned().collect())?;
            let exponents: Option<Vec<u32>> =
                primes.primes.iter().map(|prime| exponent(prime).try_into().ok()).collect();
            Ok(Conductor {
                exponents: exponents.ok_or_else(|| Error::input("the ideal is not integral"))?,
                primes,
            })
        };
        read().map_err(|error: Error| error.within(format!("conductor {}", input::quoted(text))))
    }

    /// The primes above a rational prime.
    fn above(&self, p: &Integer) -> Result<Vec<Prime>> {
        let ideals = self.arithmetic().primes_above(p)?;
        let primes = ideals.iter().map(|ideal| self.prime_among(ideal, &ideals));
        Ok(PrimeSet::new(self, primes.collect::<Result<_>>()?)?.primes)
    }

    pub(crate) fn prime(&self, ideal: &PrimeIdeal) -> Result<Prime> {
        self.prime_among(ideal, &self.arithmetic().primes_above(ideal.p())?)
    }

    fn prime_among(&self, ideal: &PrimeIdeal, above: &[PrimeIdeal]) -> Result<Prime> {
        Ok(Prime { generator: self.export(&self.generator_of(ideal, above)?)?, ideal: ideal.clone() })
    }

    /// A second generator of `ideal`: the factor of the user's polynomial, where that is one.
    fn generator_of(&self, ideal: &PrimeIdeal, above: &[PrimeIdeal]) -> Result<Number> {
        let (field, p) = (self.arithmetic(), ideal.p());
        if ideal.residue_degree() as usize == self.degree() {
            return Ok(p.into());
        }
        if field.valuation(self.root(), ideal)? >= 0 {
            let centred = |c: Integer| Rational::from(if c.clone() * 2 > *p { c - p } else { c });
            let factor = field.residue_polynomial(self.root(), ideal)?.into_iter().map(centred).collect();
            let candidate = self.number(&Coefficients(factor))?;
            let valuations = field.valuations(&candidate, above)?;
            if above
                .iter()
                .zip(valuations)
                .all(|(prime, v)| v.min(prime.ramification().into()) == i64::from(prime == ideal))
            {
                return Ok(candidate);
            }
        }
        Ok(ideal.second_generator()?)
    }

    fn prime_generated_by(&self, generators: &[Fraction]) -> Result<Prime> {
        match &self.factor(generators)?[..] {
            [(prime, 1)] => Ok(prime.clone()),
            [] if generators.len() > 1 && generators.iter().all(|g| g.constant().is_some()) => {
                Err(Error::input("round brackets make one ideal, here the unit ideal; list primes as in 2,3"))
            }
            [] => Err(Error::input("an ideal is not prime: it is the unit ideal")),
            factors => {
                let factors = product(factors.iter().map(|(prime, exponent)| (prime, *exponent)));
                Err(Error::input(format!("an ideal is not prime: it factors as {factors}")))
            }
        }
    }

    /// The factorisation of the ideal with these generators. If the first of several is an integer,
    /// only its primes count, so that `(p, f(x))` means what it should when x is not integral.
    fn factor(&self, generators: &[Fraction]) -> Result<Vec<(Prime, i64)>> {
        let (field, limit) = (self.arithmetic(), limits::GENERATOR_DIGITS);
        let mut numbers = Vec::new();
        for generator in generators {
            let number = self.evaluate(generator)?;
            let bits = |c: &Rational| c.numer().significant_bits().max(c.denom().significant_bits());
            if self.coefficients(&number)?.0.iter().any(|c| bits(c) > limits::bits(limit)) {
                return Err(Error::input(format!("a generator has more than the limit of {limit} digits")));
            }
            numbers.extend((!number.is_zero()).then_some(number));
        }
        // Every prime with a positive valuation divides each norm, and every other a denominator.
        let (mut norms, mut denominators) = (Integer::new(), Integer::from(1));
        for number in &numbers {
            let denominator = number.denominator()?;
            norms.gcd_mut(field.norm(&field.mul(number, &(&denominator).into())?)?.numer());
            denominators.lcm_mut(&denominator);
        }
        let multiple = match numbers.first().map(Number::as_rational) {
            None => return Err(Error::input("the ideal is zero")),
            Some(Some(first)) if *first.denom() == 1 => norms.gcd(first.numer()),
            Some(_) => norms * denominators,
        };
        let mut factors = Vec::new();
        for p in bounded_prime_divisors(multiple)? {
            for prime in self.above(&p)? {
                let valuations: Result<Vec<i64>, _> =
                    numbers.iter().map(|n| field.valuation(n, &prime.ideal)).collect();
                factors.extend(
                    valuations?.into_iter().min().filter(|&least| least != 0).map(|least| (prime, least)),
                );
            }
        }
        Ok(factors)
    }
}

fn too_large_a_prime() -> Error {
    Error::input(format!(
        "a prime, or a number to be factored, has more than the limit of {} digits",
        limits::PRIME_DIGITS
    ))
}

fn has_few_digits(n: &Integer) -> bool {
    *n < Integer::from(Integer::u_pow_u(10, limits::PRIME_DIGITS))
}

fn rational_prime(value: &Fraction) -> Result<Integer> {
    let p = value.integer().ok_or_else(|| Error::input("a fraction is not a prime"))?;
    if !has_few_digits(&p.clone().abs()) {
        Err(too_large_a_prime())
    } else if p < 2 {
        Err(Error::input(format!("{p} is not a prime")))
    } else if is_prime(&p)? {
        Ok(p)
    } else {
        let factors: Vec<String> = prime_divisors(&p)?.iter().map(Integer::to_string).collect();
        Err(Error::input(format!("{p} is not a prime; for its prime factors, write {}", factors.join(","))))
    }
}

/// The prime divisors of a positive `n`, unless they would take long to find.
fn bounded_prime_divisors(n: Integer) -> Result<Vec<Integer>> {
    let mut primes: Vec<Integer> = smooth_part(&n, 1 << 18)?.into_iter().map(|(p, _)| p.into()).collect();
    let mut rest = primes.iter().fold(n, |n, p| n.remove_factor(p).0);
    while !has_few_digits(&rest) && rest.is_perfect_power() {
        let exact_root = |k| Some(rest.clone().root_rem(Integer::new(), k)).filter(|(_, left)| *left == 0);
        rest = (2..).find_map(exact_root).map_or(rest, |(root, _)| root);
    }
    if !has_few_digits(&rest) || primes.len() > limits::PRIMES {
        return Err(if primes.len() > limits::PRIMES {
            Error::input("an ideal has too many prime factors")
        } else {
            too_large_a_prime()
        });
    }
    primes.extend(prime_divisors(&rest)?);
    Ok(primes)
}
