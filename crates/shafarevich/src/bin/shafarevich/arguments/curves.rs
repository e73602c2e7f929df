//! The arguments of the commands that list curves.

use super::{BaseField, CERTIFICATE_HELP, FieldAndPrimes, PRIMES_HELP, Run};
use crate::numbers::count;
use clap::Args;
use shafarevich::whole_number;
use std::path::PathBuf;

const GROUPS_HELP: &str = "Only curves whose 2-division field has one of these groups: trivial, C2, C3, S3";

#[derive(Args)]
pub struct Curves {
    #[command(flatten)]
    pub base: BaseField,
    #[arg(long, value_name = "S", help = PRIMES_HELP, num_args = 1.., required_unless_present_any = ["conductor", "conductors", "conductor_dividing"], allow_negative_numbers = true)]
    pub primes: Vec<String>,
    /// List only the j-invariants, and count the curves
    #[arg(long)]
    pub j_only: bool,
    #[arg(long, value_name = "GROUPS", help = GROUPS_HELP, value_delimiter = ',')]
    pub two_division: Vec<String>,
    /// Only curves with exactly this conductor: 11, 2^5*3 or '(2)^3*(31, x-13)'
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub conductor: Option<String>,
    /// Only curves with one of these conductors, sought together: 11,14,2^5*3
    #[arg(long, value_name = "LIST", num_args = 1.., allow_negative_numbers = true, conflicts_with = "conductor")]
    pub conductors: Vec<String>,
    /// Only curves whose conductor divides this ideal
    #[arg(long, value_name = "N", allow_hyphen_values = true, conflicts_with_all = ["conductor", "conductors"])]
    pub conductor_dividing: Option<String>,
    /// Only curves with these traces of Frobenius: 2:-2,3:-3 over Q, or by labels as in 5.1:-2,9.1:0
    #[arg(long, value_name = "PRIME:TRACE", num_args = 1..)]
    pub with_traces: Vec<String>,
    /// Sort the curves into isogeny classes
    #[arg(long, conflicts_with = "j_only")]
    pub isogeny_classes: bool,
    #[command(flatten)]
    pub details: DetailFlags,
    /// As a check, solve every equation and search for the twists
    #[arg(long)]
    pub no_shortcuts: bool,
    #[arg(long, value_name = "FILE", help = CERTIFICATE_HELP, conflicts_with = "no_shortcuts")]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct Tabulate {
    #[command(flatten)]
    pub base: BaseField,
    /// The largest norm of a conductor
    #[arg(long, value_name = "N", value_parser = whole_number, allow_negative_numbers = true)]
    pub max_norm: u64,
    /// The least norm of a conductor
    #[arg(long, value_name = "M", value_parser = whole_number, allow_negative_numbers = true, default_value = "1")]
    pub min_norm: u64,
    /// Only curves whose conductor is a prime ideal
    #[arg(long)]
    pub prime_conductors: bool,
    #[arg(long, value_name = "GROUPS", help = GROUPS_HELP, value_delimiter = ',')]
    pub two_division: Vec<String>,
    #[command(flatten)]
    pub details: DetailFlags,
    /// As a check, solve every quadratic equation
    #[arg(long)]
    pub no_shortcuts: bool,
    #[arg(long, value_name = "FILE", help = CERTIFICATE_HELP, conflicts_with = "fields")]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub run: Run,
}

#[derive(Args)]
pub struct DetailFlags {
    /// For each curve, the traces of Frobenius at the first N primes, in the order of their labels
    #[arg(long, value_name = "N", value_parser = count, default_value = "0", hide_default_value = true)]
    pub traces: usize,
    /// For each curve, the least degree of an isogeny to each curve of its class
    #[arg(long)]
    pub isogeny_matrix: bool,
    /// For each curve, its CM discriminant, torsion subgroup and Kodaira symbols
    #[arg(long)]
    pub invariants: bool,
}

impl DetailFlags {
    pub fn are_asked_for(&self) -> bool {
        self.traces > 0 || self.isogeny_matrix || self.invariants
    }

    pub fn for_library(&self) -> shafarevich::Details {
        let mut details = shafarevich::Details::default();
        (details.traces, details.isogeny_matrix, details.invariants) =
            (self.traces, self.isogeny_matrix, self.invariants);
        details
    }
}

#[derive(Args)]
pub struct FromJ {
    #[command(flatten)]
    pub setting: FieldAndPrimes,
    /// The j-invariant
    #[arg(long, allow_hyphen_values = true)]
    pub j: String,
    /// Only count the curves
    #[arg(long)]
    pub j_only: bool,
    #[command(flatten)]
    pub run: Run,
}
