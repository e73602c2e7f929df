//! Class groups and S-units. They rest on GRH until [`ClassGroup::certify`] succeeds.

use super::{Factored, Ideal, NumberField, PrimeIdeal};
use crate::integers::next_prime;
use crate::matrix::{self, Rows};
use crate::pari::{self, Argument, Gen, gp};
use crate::{Ball, Error, Result, check};
use rug::Integer;

/// PARI's search for relations is random, and an unlucky seed can end in an error.
const SEEDS: i64 = 4;

/// The class group and unit group of a field. Cloning is cheap.
#[derive(Clone)]
pub struct ClassGroup {
    field: NumberField,
    bnf: Gen,
    orders: Vec<Integer>,
}

/// A basis of the S-units.
#[derive(Clone)]
pub struct SUnits {
    pub primes: Vec<PrimeIdeal>,
    /// A basis modulo roots of unity, followed by a generator of those.
    pub generators: Factored,
    /// The number of roots of unity.
    pub torsion_order: u32,
    /// For each generator, its valuation at each of `primes`.
    pub valuations: Rows,
    group: ClassGroup,
    data: Gen,
}

impl ClassGroup {
    pub fn new(field: &NumberField) -> Result<Self> {
        let mut seed = 1;
        let bnf = loop {
            pari::seed(seed)?;
            match gp!("bnfinit", field.nf(), 1) {
                Err(Error::Pari { .. }) if seed < SEEDS => seed += 1,
                outcome => break outcome?,
            }
        };
        let orders = bnf.at(7)?.at(0)?.at(1)?.integers()?;
        let field = field.clone();
        Ok(Self { field, bnf, orders })
    }

    pub(crate) fn bnf(&self) -> Argument<'_> {
        Argument::Caching(&self.bnf)
    }

    pub fn field(&self) -> &NumberField {
        &self.field
    }

    /// The orders of the cyclic factors of the class group.
    pub fn orders(&self) -> &[Integer] {
        &self.orders
    }

    /// Proves the class group and the units right without GRH. The time grows with the square root
    /// of the discriminant.
    pub fn certify(&self) -> Result<()> {
        pari::seed(1)?;
        let certified = gp!("bnfcertify", self.bnf())?.small()? == 1;
        check(certified, "a class group could not be certified")
    }

    /// The class of an ideal, on the cyclic factors.
    pub fn class_of(&self, ideal: &Ideal) -> Result<Vec<Integer>> {
        if self.orders.is_empty() {
            return Ok(Vec::new());
        }
        pari::seed(1)?;
        gp!("bnfisprincipal", self.bnf(), &ideal.0, 0)?.integers()
    }

    pub fn class_of_prime(&self, prime: &PrimeIdeal) -> Result<Vec<Integer>> {
        self.class_of(&self.field.prime_product(std::slice::from_ref(prime), &[1])?)
    }

    /// The relations of the class group on its cyclic factors.
    pub fn relations(&self) -> Rows {
        let mut relations = matrix::identity(self.orders.len());
        for (index, order) in self.orders.iter().enumerate() {
            relations[index][index] = order.clone();
        }
        relations
    }

    /// A generator of an ideal, as a list of one element, if the ideal is principal.
    pub fn generator_of(&self, ideal: &Ideal) -> Result<Option<Factored>> {
        pari::seed(1)?;
        let found = gp!("bnfisprincipal", self.bnf(), &ideal.0, 4)?;
        if !found.at(0)?.entries().all(|class| class.is_zero()) {
            return Ok(None);
        }
        Factored::from_pari(&self.field, std::iter::once(found.at(1)?)).map(Some)
    }

    /// Small primes, not among `primes`, which with them generate the class group modulo
    /// `modulus`-th powers; or the whole class group if `modulus` is 0.
    pub fn completing_primes(&self, primes: &[PrimeIdeal], modulus: u32) -> Result<Vec<PrimeIdeal>> {
        let mut span = self.relations();
        for (index, row) in span.iter_mut().enumerate() {
            row[index].gcd_u_mut(modulus);
        }
        for prime in primes {
            span.push(self.class_of_prime(prime)?);
        }
        let whole_group = matrix::identity(self.orders.len());
        let (mut span, mut added, mut p) = (matrix::hermite_basis(&span)?, Vec::new(), 1);
        while span != whole_group {
            p = next_prime(p)?;
            for prime in self.field.primes_above(&p.into())? {
                let larger =
                    matrix::hermite_basis(&[span.clone(), vec![self.class_of_prime(&prime)?]].concat())?;
                if larger != span {
                    span = larger;
                    added.push(prime);
                }
            }
        }
        Ok(added)
    }

    /// The group of elements that are units outside `primes`, which must be distinct.
    pub fn s_units(&self, primes: &[PrimeIdeal]) -> Result<SUnits> {
        pari::seed(1)?;
        let data = match primes {
            [] => gp!("bnfunits", self.bnf())?,
            _ => gp!("bnfunits", self.bnf(), Gen::vector(primes.iter().map(|prime| &prime.data)))?,
        };
        let generators = Factored::from_pari(&self.field, data.at(0)?.entries())?;
        let has_full_rank = generators.len() == primes.len() + self.field.infinite_places();
        check(has_full_rank, "the S-units have the wrong rank")?;
        let units = SUnits {
            primes: primes.to_vec(),
            valuations: generators.valuations(&self.field, primes)?,
            generators,
            torsion_order: self.bnf.at(7)?.at(3)?.at(0)?.small()? as u32,
            group: self.clone(),
            data,
        };
        units.check_product_formula()?;
        Ok(units)
    }
}

impl SUnits {
    pub fn field(&self) -> &NumberField {
        &self.group.field
    }

    /// The rank modulo roots of unity.
    pub fn rank(&self) -> usize {
        self.generators.len() - 1
    }

    /// The relation that the last generator is a root of unity.
    pub fn torsion_relation(&self) -> Vec<Integer> {
        let mut relation = vec![Integer::new(); self.rank()];
        relation.push(self.torsion_order.into());
        relation
    }

    /// For each of `elements`, which must be S-units, its exponents on the generators.
    pub fn exponents_of(&self, elements: &Factored) -> Result<Rows> {
        let exponents = |index| {
            let found = gp!("bnfisunit", self.group.bnf(), elements.to_pari(index), &self.data)?;
            check(found.len() == self.generators.len(), "an S-unit was not recognised")?;
            gp!("lift", found)?.integers()
        };
        let exponents: Rows = (0..elements.len()).map(exponents).collect::<Result<_>>()?;
        self.check_exponents(elements, &exponents)?;
        Ok(exponents)
    }

    /// PARI finds exponents by rounding, so compare valuations and embeddings.
    fn check_exponents(&self, elements: &Factored, exponents: &Rows) -> Result<()> {
        let (field, rebuilt) = (self.field(), self.generators.combinations(exponents));
        let valuations =
            exponents.iter().map(|row| matrix::combine(row, &self.valuations, self.primes.len()));
        let mut holds = valuations.eq(elements.valuations(field, &self.primes)?);
        let (ours, theirs) = (rebuilt.logarithms(field, 64)?, elements.logarithms(field, 64)?);
        let one = Ball::from(1).into();
        holds &=
            ours.iter().flatten().zip(theirs.iter().flatten()).all(|(a, b)| (a - b).exp().overlaps(&one));
        check(holds, "the exponents of an S-unit are wrong")
    }

    fn check_product_formula(&self) -> Result<()> {
        let field = self.field();
        let norms: Vec<Ball> =
            self.primes.iter().map(|prime| Ball::from(&prime.norm()).with_bits(128).log()).collect();
        for (logarithms, valuations) in self.generators.logarithms(field, 64)?.iter().zip(&self.valuations) {
            let weighted = |(place, z): (usize, &crate::ComplexBall)| {
                z.re.shifted((place >= field.real_places()).into())
            };
            let infinite: Ball = logarithms.iter().enumerate().map(weighted).sum();
            let finite: Ball = norms.iter().zip(valuations).map(|(norm, v)| norm * v).sum();
            check((infinite - finite).contains_zero(), "an S-unit fails the product formula")?;
        }
        Ok(())
    }
}
