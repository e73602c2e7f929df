//! The six maps that permute the terms of a x + b y = 1. They take lambda = a x to lambda, 1 - lambda, 1/lambda,
//! 1 - 1/lambda, 1/(1 - lambda) and lambda/(lambda - 1).

use super::packed::Packed;
use crate::element::Coefficients;
use crate::error::{Error, Result};
use crate::field::Field;
use rug::Rational;
use shafarevich_backend::Element as Number;

/// For an equation whose solutions these maps permute. A solution is known by its x, and an orbit by its first.
pub(super) struct Symmetry {
    field: Field,
    /// `None` if it is 1.
    a: Option<Number>,
    inverse_of_a: Coefficients,
}

impl Symmetry {
    pub fn new(field: &Field, a: &Number) -> Result<Self> {
        let inverse_of_a = field.coefficients(&field.arithmetic().pow(a, -1)?)?;
        Ok(Self { field: field.clone(), a: (*a != 1.into()).then(|| a.clone()), inverse_of_a })
    }

    /// The x of each of the six images, of which some may be equal.
    fn images(&self, lambda: &Number) -> Result<Vec<Coefficients>> {
        let mut images = Vec::with_capacity(6);
        for x in self.half_of_images(lambda)? {
            let complement = self.inverse_of_a.0.iter().zip(&x.0).map(|(whole, part)| (whole - part).into());
            images.extend([Coefficients(complement.collect()), x]);
        }
        Ok(images)
    }

    /// The x of lambda, 1/lambda and 1/(1 - lambda). The other images are 1 minus those.
    fn half_of_images(&self, lambda: &Number) -> Result<[Coefficients; 3]> {
        let arithmetic = self.field.arithmetic();
        // This case has the most solutions, and spares the calls to PARI.
        if let (1, None, Some(lambda)) = (self.field.degree(), &self.a, lambda.as_rational()) {
            let (over_lambda, over_mu) = (lambda.clone().recip(), Rational::from(1 - &lambda).recip());
            return Ok([lambda, over_lambda, over_mu].map(|x| Coefficients(vec![x])));
        }
        let x_of = |term: &Number| match &self.a {
            Some(a) => self.field.coefficients(&arithmetic.div(term, a)?),
            None => self.field.coefficients(term),
        };
        let mu = arithmetic.sub(&1.into(), lambda)?;
        Ok([x_of(lambda)?, x_of(&arithmetic.pow(lambda, -1)?)?, x_of(&arithmetic.pow(&mu, -1)?)?])
    }

    fn lambda(&self, x: &Packed) -> Result<Number> {
        let x = self.field.number(&x.unpack())?;
        Ok(match &self.a {
            Some(a) => self.field.arithmetic().mul(a, &x)?,
            None => x,
        })
    }

    /// The first solution in the orbit of `lambda`.
    pub fn first_from(&self, lambda: &Number) -> Result<Packed> {
        Ok(Packed::new(&self.images(lambda)?.into_iter().min().expect("six images")))
    }

    /// The first solution in the orbit of a solution.
    pub fn first(&self, x: &Packed) -> Result<Packed> {
        self.first_from(&self.lambda(x)?)
    }

    /// The solutions in the orbit of a solution, some perhaps more than once.
    pub fn orbit(&self, x: &Packed) -> Result<Vec<Packed>> {
        Ok(self.images(&self.lambda(x)?)?.iter().map(Packed::new).collect())
    }

    /// The number of solutions in the orbits with these first ones, which are sorted. An orbit has six, unless a map
    /// fixes a member: that of -1 has three, and that of a primitive sixth root of unity has two.
    pub fn count(&self, firsts: &[Packed], roots_of_unity: u32) -> Result<u64> {
        let is_there =
            |lambda: &Number| self.first_from(lambda).map(|first| firsts.binary_search(&first).is_ok());
        let mut count = 6 * firsts.len() as u64;
        if is_there(&(-1).into())? {
            count -= 3;
        }
        if roots_of_unity % 6 == 0 {
            let roots = self.field.arithmetic().roots(&[1, -1, 1].map(Number::from))?;
            let root = roots.first().ok_or_else(|| Error::internal("a root of unity is missing"))?;
            if is_there(root)? {
                count -= 4;
            }
        }
        Ok(count)
    }
}
