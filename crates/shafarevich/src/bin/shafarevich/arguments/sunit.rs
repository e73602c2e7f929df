//! The arguments of `sunit`.

use super::{BaseField, CERTIFICATE_HELP, PRIMES_HELP, Run};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Sunit {
    #[command(flatten)]
    pub setting: FieldAndGroups,
    /// The nonzero coefficients a and b
    #[arg(long, value_name = "A,B", default_value = "1,1", allow_hyphen_values = true)]
    pub coefficients: String,
    /// List one solution of each orbit under the six maps that permute the three terms
    #[arg(long)]
    pub orbits: bool,
    /// Also give the valuations of x and y at the primes of S
    #[arg(long)]
    pub valuations: bool,
    /// Also give generators of the S-units, and the exponents of x and y on them, or on those of the groups
    #[arg(long)]
    pub exponents: bool,
    #[arg(long, value_name = "FILE", help = CERTIFICATE_HELP)]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub run: Run,
}

/// Where x and y lie: in the S-units, or in two groups.
#[derive(Args)]
pub struct FieldAndGroups {
    #[command(flatten)]
    pub base: BaseField,
    #[arg(long, value_name = "S", help = PRIMES_HELP, num_args = 1.., allow_negative_numbers = true)]
    #[arg(required_unless_present_any = ["first_group", "second_group"])]
    #[arg(conflicts_with_all = ["first_group", "second_group"])]
    pub primes: Vec<String>,
    /// Instead of --primes: x lies in the group that these elements generate, as in -1,2
    #[arg(long, value_name = "GENERATORS", allow_hyphen_values = true, requires = "second_group")]
    pub first_group: Option<String>,
    /// And y in the group that these generate
    #[arg(long, value_name = "GENERATORS", allow_hyphen_values = true, requires = "first_group")]
    pub second_group: Option<String>,
}
