//! What a run directory is for: everything that its records depend on, and nothing else.

use crate::element::Coefficients;
use crate::error::Result;
use crate::field::Field;
use crate::primes::PrimeSet;
use rug::Integer;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use shafarevich_backend::integers::discriminant;
use shafarevich_backend::{PrimeIdeal, matrix};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Job {
    pub command: String,
    /// The primitive polynomial, in x.
    pub field: String,
    /// For people to read. A prime has many spellings, so `primes_digest` is what is compared.
    pub primes: String,
    pub primes_digest: String,
    /// The conductor or the coefficients, if any.
    pub parameters: String,
    pub proof: String,
}

pub(super) fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The Hermite basis of an ideal on the powers of the user's root, which is unique.
fn lattice(field: &Field, prime: &PrimeIdeal) -> Result<String> {
    let arithmetic = field.arithmetic();
    let basis = arithmetic.ideal_basis(&arithmetic.prime_product(std::slice::from_ref(prime), &[1])?);
    let basis: Vec<Coefficients> =
        basis.iter().map(|element| field.coefficients(element)).collect::<Result<_>>()?;
    let denominator = basis.iter().flat_map(|c| &c.0).fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()));
    let scaled =
        |row: Coefficients| row.0.into_iter().map(|c| (c * &denominator).into_numer_denom().0).collect();
    let rows = matrix::hermite_basis(&basis.into_iter().map(scaled).collect::<Vec<_>>())?;
    let entries: Vec<String> = rows.iter().flatten().map(Integer::to_string).collect();
    Ok(format!("{}/{denominator}", entries.join(",")))
}

/// Whether the order in which a [`PrimeSet`] holds its primes could take one list of `exponents` for
/// another. It sorts primes of one norm by their generators, which PARI chooses if p divides the index.
fn order_is_uncertain(primes: &PrimeSet, exponents: &[u32]) -> Result<bool> {
    let (field, ideals) = (primes.field(), primes.ideals());
    let polynomial = field.primitive_polynomial();
    let index = discriminant(&polynomial)? / field.arithmetic().discriminant() * &polynomial[field.degree()];
    Ok((1..ideals.len()).any(|i| {
        ideals[i - 1].norm() == ideals[i].norm()
            && exponents[i - 1] != exponents[i]
            && index.is_divisible(ideals[i].p())
    }))
}

/// What a job depends on besides its field and primes.
pub(crate) enum Parameters<'a> {
    Text(String),
    /// The exponent of the conductor at each of the primes.
    Conductor(&'a [u32]),
}

/// A job, as each version of the format describes it.
pub(super) struct Request {
    pub job: Job,
    /// Version 1 lists a conductor's exponents in the order of its [`PrimeSet`].
    pub in_version_1: Job,
    /// Whether another job can have that same description.
    pub is_ambiguous_in_version_1: bool,
}

impl Request {
    pub fn new(
        command: &str,
        primes: &PrimeSet,
        parameters: Parameters,
        certify_limit: Option<u64>,
    ) -> Result<Self> {
        let lattices: Vec<String> =
            primes.ideals().iter().map(|prime| lattice(primes.field(), prime)).collect::<Result<_>>()?;
        let mut order: Vec<usize> = (0..lattices.len()).collect();
        order.sort_by_key(|&i| &lattices[i]);
        let digest = sha256(&order.iter().map(|&i| lattices[i].as_str()).collect::<Vec<_>>().join(";"));
        let job = |parameters| Job::new(command, primes, digest.clone(), parameters, certify_limit);
        Ok(match parameters {
            Parameters::Text(text) => {
                Self { job: job(text.clone()), in_version_1: job(text), is_ambiguous_in_version_1: false }
            }
            Parameters::Conductor(exponents) => {
                let power = |&i: &usize| format!("{}^{}", primes.ideals()[i].norm(), exponents[i]);
                let powers: Vec<String> = order.iter().map(power).collect();
                Self {
                    job: job(format!("conductor with the norms [{}]", powers.join(", "))),
                    in_version_1: job(format!("conductor exponents {exponents:?}")),
                    is_ambiguous_in_version_1: order_is_uncertain(primes, exponents)?,
                }
            }
        })
    }
}

impl Job {
    fn new(
        command: &str,
        primes: &PrimeSet,
        primes_digest: String,
        parameters: String,
        certify_limit: Option<u64>,
    ) -> Self {
        let field = primes.field();
        let polynomial = Coefficients(field.primitive_polynomial().into_iter().map(Into::into).collect());
        Self {
            command: command.into(),
            field: polynomial.display("x").to_string(),
            primes: primes.to_string(),
            primes_digest,
            parameters,
            proof: certify_limit
                .map_or("assuming GRH".into(), |limit| format!("certified up to Minkowski bound {limit}")),
        }
    }

    /// Each record carries this, so that one copied from another job is never believed.
    pub fn digest(&self) -> String {
        sha256(
            &[&self.command, &self.field, &self.primes_digest, &self.parameters, &self.proof]
                .map(String::as_str)
                .join("\n"),
        )
    }

    /// The first way in which `stored` is another job: what differs, its value there, and ours.
    pub fn difference<'a>(&'a self, stored: &'a Self) -> Option<(&'static str, &'a str, &'a str)> {
        let shown = |text: &'a String| if text.is_empty() { "none" } else { text.as_str() };
        [
            ("command", &stored.command, &self.command, stored.command == self.command),
            ("field", &stored.field, &self.field, stored.field == self.field),
            ("set of primes", &stored.primes, &self.primes, stored.primes_digest == self.primes_digest),
            (
                "choice of parameters",
                &stored.parameters,
                &self.parameters,
                stored.parameters == self.parameters,
            ),
            ("proof level", &stored.proof, &self.proof, stored.proof == self.proof),
        ]
        .into_iter()
        .find(|(.., is_same)| !is_same)
        .map(|(what, there, here, _)| (what, shown(there), shown(here)))
    }
}
