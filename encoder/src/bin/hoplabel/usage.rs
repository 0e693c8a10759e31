//! Wrong calls that clap cannot see, and flags that would do nothing.

use crate::output;

/// A call that is wrong whatever the files hold. The command exits 2, as it does for clap's errors.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct WrongCall(pub anyhow::Error);

/// Refuses the call if it `is_wrong`.
pub fn refuse_if(is_wrong: bool, message: impl Into<String>) -> Result<(), WrongCall> {
    if is_wrong { Err(WrongCall(anyhow::Error::msg(message.into()))) } else { Ok(()) }
}

/// Warns of each of the `flags` that was given, because it has no effect under `circumstance`.
pub fn warn_of_ignored<'a>(flags: impl IntoIterator<Item = (&'a str, bool)>, circumstance: &str) {
    for (flag, _) in flags.into_iter().filter(|&(_, is_given)| is_given) {
        output::warn(format_args!("{flag} has no effect {circumstance}"));
    }
}
