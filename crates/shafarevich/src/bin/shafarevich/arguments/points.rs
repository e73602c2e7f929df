//! The arguments of `points`.

use super::{BaseField, PRIMES_HELP, Run};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Points {
    /// The model: '[0,0,1,-7,6]', '[0,17]', 'y^2 = x^3 - 2', 'ellinit([-4,1])', 5077.a1, ...
    #[arg(long, allow_hyphen_values = true)]
    pub curve: String,
    #[command(flatten)]
    pub base: BaseField,
    #[arg(long, value_name = "S", help = PRIMES_HELP, num_args = 1.., default_value = "none", allow_negative_numbers = true)]
    pub primes: Vec<String>,
    /// Rule out fewer equations and exponents; the result is the same
    #[arg(long)]
    pub no_shortcuts: bool,
    /// Known only so that it can be refused with the reason
    #[arg(long, hide = true)]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub run: Run,
}
