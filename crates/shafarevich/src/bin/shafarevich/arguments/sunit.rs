//! The arguments of `sunit`.

use super::{CERTIFICATE_HELP, FieldAndPrimes, Run};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Sunit {
    #[command(flatten)]
    pub setting: FieldAndPrimes,
    /// The nonzero coefficients a and b
    #[arg(long, value_name = "A,B", default_value = "1,1", allow_hyphen_values = true)]
    pub coefficients: String,
    /// Also give generators of the S-units, and the exponents of x and y on them
    #[arg(long)]
    pub exponents: bool,
    #[arg(long, value_name = "FILE", help = CERTIFICATE_HELP)]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub run: Run,
}
