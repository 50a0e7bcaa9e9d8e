//! Says which commands have an option that was given to another.

use clap::builder::StyledStr;
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, Command, Error};

/// The parser's own tip is to pass the option as a value, which is seldom what was meant.
pub(crate) fn explain(mut error: Error, program: &Command) -> Error {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(given))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
    else {
        return error;
    };
    let owners: Vec<_> = program
        .get_subcommands()
        .filter(|command| command.get_arguments().any(|option| is_spelled(option, given)))
        .map(|command| format!("`datapath {}`", command.get_name()))
        .collect();
    if owners.is_empty() {
        return error;
    }
    let mut tips =
        vec![StyledStr::from(format!("'{given}' is an option of {}", owners.join(", ")))];
    if let Some(ContextValue::StyledStrs(others)) = error.get(ContextKind::Suggested) {
        tips.extend_from_slice(others);
    }
    error.insert(ContextKind::Suggested, ContextValue::StyledStrs(tips));
    error
}

fn is_spelled(option: &Arg, given: &str) -> bool {
    option.get_long().is_some_and(|long| given == format!("--{long}"))
        || option.get_short().is_some_and(|short| given == format!("-{short}"))
}
