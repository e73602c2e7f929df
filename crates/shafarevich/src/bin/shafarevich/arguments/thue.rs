//! The arguments of `thue`.

use super::{BaseField, Run};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct Thue {
    /// The binary form F: 'x^3 - 2y^3', '[1,0,0,-2]', 't^3 - 2', or a whole equation such as 'x^3 - 2y^3 = ±5^a 11^b'
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    pub form: String,
    /// The nonzero right side M [default: 1]
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    pub rhs: Option<String>,
    #[command(flatten)]
    pub base: BaseField,
    /// Find the coprime pairs with F(x, y) = ±M times a product of powers of these primes: 2,3 or 2..13, or none
    #[arg(long, value_name = "S", num_args = 1.., allow_negative_numbers = true)]
    pub primes: Vec<String>,
    /// Turn off the shortcuts, as a check; the result is the same
    #[arg(long)]
    pub no_shortcuts: bool,
    /// Known only so that it can be refused with the reason
    #[arg(long, hide = true)]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub run: Run,
}
