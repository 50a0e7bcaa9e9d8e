//! Keeps `-h` to the options of everyday use.

use clap::Command;

const EVERYDAY: [&str; 15] = [
    "where_",
    "filter",
    "select",
    "group_by",
    "count_by",
    "sort_by",
    "limit",
    "count",
    "raw",
    "pretty",
    "csv",
    "to",
    "ignore_missing",
    "set",
    "in_place",
];

/// `program`, in which the searches show their other options only under `--help`.
pub fn shortened(program: Command) -> Command {
    let shorten = |search: Command| {
        let examples = search.get_after_help().map(ToString::to_string).unwrap_or_default();
        search
            .mut_args(|it| {
                let is_rare = !it.is_positional() && !EVERYDAY.contains(&it.get_id().as_str());
                it.hide_short_help(is_rare)
            })
            .after_long_help(&examples)
            .after_help(examples + "\n\n--help lists all options.")
    };
    program.mut_subcommand("query", shorten).mut_subcommand("find", shorten)
}
