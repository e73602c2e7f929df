//! Ray class groups modulo l-th powers, and their class fields.

use super::{ClassGroup, Element, Extension, Ideal, NumberField, PrimeIdeal};
use crate::matrix::{self, Rows};
use crate::pari::{self, Argument, Gen, gp};
use crate::{Error, Result, check};
use rug::Integer;

/// For an odd prime l, the Galois group of the largest abelian extension of exponent l that is
/// unramified outside a set of primes: a vector space over F_l.
pub struct RayClassGroup {
    field: NumberField,
    bnr: Gen,
    l: u32,
    rank: usize,
}

impl RayClassGroup {
    pub fn new(group: &ClassGroup, primes: &[PrimeIdeal], l: u32) -> Result<Self> {
        // Units that are 1 to this exponent are l-th powers in the completion.
        let exponent =
            |prime: &PrimeIdeal| if *prime.p() == l { 1 + l * prime.ramification() / (l - 1) } else { 1 };
        let can_ramify = |prime: &&PrimeIdeal| *prime.p() == l || prime.norm().mod_u(l) == 1;
        let primes: Vec<PrimeIdeal> = primes.iter().filter(can_ramify).cloned().collect();
        let modulus = NumberField::factorization(&primes, &primes.iter().map(exponent).collect::<Vec<_>>());
        pari::seed(1)?;
        let bnr = gp!("bnrinit", group.bnf(), modulus, 0, i64::from(l))?;
        let orders = gp!("_.cyc", &bnr)?.integers()?;
        check(orders.iter().all(|order| *order == l), "a ray class group has the wrong exponent")?;
        Ok(Self { field: group.field().clone(), bnr, l, rank: orders.len() })
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The class of an ideal that is coprime to the primes.
    pub fn class_of(&self, ideal: &Ideal) -> Result<Vec<Integer>> {
        pari::seed(1)?;
        gp!("bnrisprincipal", Argument::Caching(&self.bnr), &ideal.0, 0)?.integers()
    }

    /// For each nonzero linear form, a polynomial of degree l that defines the class field of its kernel.
    pub fn class_fields(&self, forms: &[Vec<Integer>]) -> Result<Vec<Vec<Element>>> {
        let kernel = |form: &Vec<Integer>| {
            let values: Rows = form.iter().map(|value| vec![value.clone()]).collect();
            Ok(matrix::to_pari(&matrix::relations_modulo(&values, self.l)?))
        };
        let subgroups = Gen::vector(forms.iter().map(kernel).collect::<Result<Vec<Gen>>>()?);
        pari::seed(1)?;
        let fields = gp!("bnrclassfield", Argument::Caching(&self.bnr), subgroups, 1)?;
        let polynomials: Vec<Vec<Element>> =
            fields.entries().map(|p| self.field.coefficients(&p)).collect::<Result<_>>()?;
        let fits =
            polynomials.len() == forms.len() && polynomials.iter().all(|p| p.len() == self.l as usize + 1);
        check(fits, "a class field has the wrong degree")?;
        Ok(polynomials)
    }
}

impl NumberField {
    /// The coefficients of a polynomial in x over the field, constant term first.
    fn coefficients(&self, polynomial: &Gen) -> Result<Vec<Element>> {
        gp!("Vecrev", polynomial)?.entries().map(|c| self.element(&c)).collect()
    }

    /// An irreducible factor of the given degree of a polynomial, made monic, if there is one.
    pub fn factor_of_degree(&self, polynomial: &[Element], degree: usize) -> Result<Option<Vec<Element>>> {
        pari::seed(1)?;
        for factor in gp!("nffactor", self.nf(), self.polynomial_over(polynomial)?)?.at(0)?.entries() {
            let factor = self.coefficients(&factor)?;
            if factor.len() == degree + 1 {
                return factor.iter().map(|c| self.div(c, &factor[degree])).collect::<Result<_>>().map(Some);
            }
        }
        Ok(None)
    }
}

impl Extension {
    /// For a polynomial g over a quadratic extension, the polynomial over the base whose roots are
    /// the sums of a root of g and a root of its conjugate.
    pub fn sum_resolvent(&self, polynomial: &[Element]) -> Result<Vec<Element>> {
        let top = self.top();
        let conjugate = |c: &Element| top.sub(&self.include(&self.trace(c)?)?, c);
        let conjugate: Vec<Element> = polynomial.iter().map(conjugate).collect::<Result<_>>()?;
        let over_top = |coefficients: &[Element]| {
            gp!("_*_", top.polynomial_over(coefficients)?, gp!("Mod", 1, top.nf().at(0)?)?)
        };
        // The power sums of the sums are the binomial convolution of the two lists of power sums.
        let degree = (polynomial.len() - 1).pow(2);
        let sums = |coefficients: &[Element]| -> Result<Vec<Element>> {
            let sums = gp!("polsym", over_top(coefficients)?, degree as i64)?;
            sums.entries().map(|sum| top.element(&sum)).collect()
        };
        let (ours, theirs) = (sums(polynomial)?, sums(&conjugate)?);
        let mut power_sums = Vec::new();
        for k in 1..=degree {
            let mut sum = Element::from(0);
            for i in 0..=k {
                let binomial = Element::from(&Integer::from(k).binomial(i as u32));
                sum = top.add(&sum, &top.mul(&top.mul(&ours[i], &theirs[k - i])?, &binomial)?)?;
            }
            power_sums.push(self.base().div(&self.trace(&sum)?, &2.into())?);
        }
        self.base().with_power_sums(&power_sums)
    }

    /// A small polynomial that defines this extension, constant term first.
    pub fn small_polynomial(&self) -> Result<Vec<Element>> {
        let (base, top) = (self.base(), self.top());
        // The integral basis is reduced, and in prime degree anything outside the base generates.
        for element in top.integral_basis() {
            let mean = base.div(&self.trace(&element)?, &(self.degree() as i64).into())?;
            if self.include(&mean)? != element {
                return self.characteristic_polynomial(&element);
            }
        }
        Err(Error::Check("an extension is trivial"))
    }
}
