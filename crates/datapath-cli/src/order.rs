//! Lets options come before the command, and the word `query` be left out.

use std::ffi::OsString;

use clap::{Arg, Command};

/// `arguments` with the command first. `program` is built only if an option is.
pub fn command_first(mut arguments: Vec<OsString>, program: impl Fn() -> Command) -> Vec<OsString> {
    let mut at = 1;
    while let Some(option) = arguments
        .get(at)
        .and_then(|it| it.to_str())
        .filter(|it| it.len() > 1 && it.starts_with('-'))
    {
        if matches!(option, "-h" | "--help" | "-V" | "--version") {
            return arguments;
        }
        at += 1
            + usize::from(takes_next(option, &program()))
            + usize::from(matches!(option, "--arg" | "--argjson"));
    }
    match arguments.get(at).map(|it| it.as_encoded_bytes()) {
        Some([b'$' | b'.', ..]) => arguments.insert(1, "query".into()),
        Some(_) if at > 1 && program().find_subcommand(&arguments[at]).is_some() => {
            arguments[1..=at].rotate_right(1)
        }
        _ => {}
    }
    arguments
}

/// Whether the argument after `option` is its value, in any command.
fn takes_next(option: &str, program: &Command) -> bool {
    let all = || program.get_subcommands().chain([program]).flat_map(Command::get_arguments);
    let has_value =
        |is_it: &dyn Fn(&Arg) -> bool| all().any(|it| is_it(it) && it.get_action().takes_values());
    match option.strip_prefix("--") {
        Some(long) => has_value(&|it| it.get_long() == Some(long)),
        // In `-rn3`, the rest is the value of the first letter that takes one.
        None => (option.char_indices().skip(1))
            .find(|&(_, short)| has_value(&|it| it.get_short() == Some(short)))
            .is_some_and(|(at, short)| at + short.len_utf8() == option.len()),
    }
}
