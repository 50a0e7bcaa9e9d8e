//! Turns a remedy into arguments that can be pasted into a shell.

use clap::ArgMatches;
use datapath::Remedy;

use crate::terminal::visible;

/// What advice needs to know of the command that was typed.
#[derive(Default)]
pub struct Advice {
    /// The arguments that carry over to a suggested `query` command.
    for_query: Vec<String>,
    /// The same for `--append`, which a `set` of `a[]` may mean.
    for_append: Option<Vec<String>>,
    has_filter: bool,
}

/// The values that the argument `id` was given, if the command has it.
pub fn given(matches: &ArgMatches, id: &str) -> Vec<String> {
    let values = matches.try_get_raw(id).ok().flatten().into_iter().flatten();
    values.map(|value| value.to_string_lossy().into_owned()).collect()
}

impl Advice {
    pub fn new(command: &str, matches: &ArgMatches) -> Self {
        const SWITCHES: &[&str] = &[
            "count",
            "with_filename",
            "with_line",
            "with_path",
            "csv",
            "tsv",
            "no_guard",
            "omit_header",
            "nul",
            "no_ignore",
            "skip_bad_lines",
            "skip_prefix",
            "raw",
            "pretty",
            "string",
            "json",
            "force",
            "create",
            "in_place",
            "strict",
            "lenient",
            "lossy",
            "xml_strings",
            "xml_numbers",
            "remove",
        ];
        const OPTIONS: [&str; 15] = [
            "filter",
            "unnest",
            "unique_by",
            "group_by",
            "sort_by",
            "where_",
            "select",
            "count_by",
            "limit",
            "glob",
            "range",
            "format",
            "encoding",
            "max_depth",
            "max_record",
        ];
        let option = |id: &str| format!("--{}", id.trim_end_matches('_').replace('_', "-"));
        let mut arguments = [given(matches, "files"), given(matches, "file")].concat();
        for id in OPTIONS {
            arguments.extend(given(matches, id).into_iter().flat_map(|value| [option(id), value]));
        }
        for id in ["arg", "argjson"] {
            arguments.extend(
                given(matches, id).chunks(2).flat_map(|pair| [&[option(id)], pair].concat()),
            );
        }
        let is_set =
            |id: &&str| given(matches, id) == ["true"] || (*id == "remove" && command == *id);
        arguments.extend(SWITCHES.iter().copied().filter(is_set).map(option));
        let with_value = |option: &str| {
            let value = given(matches, "value").pop().filter(|_| command == "set")?;
            Some([&arguments[..], &[option.into(), value]].concat())
        };
        let appends = given(matches, "path").concat().ends_with("[]");
        Self {
            for_append: with_value("--append").filter(|_| appends),
            for_query: with_value("--set").unwrap_or_else(|| arguments.clone()),
            has_filter: !given(matches, "filter").is_empty(),
        }
    }

    /// None if the remedy holds nothing to paste.
    pub fn to_paste(&self, remedy: &Remedy) -> Option<String> {
        Some(match remedy {
            Remedy::UseFilter(filter) => format!("write `-f {}`", word(filter)),
            Remedy::UsePredicate(test) if self.has_filter => {
                format!("write `--where {}` in place of -f", word(test))
            }
            Remedy::UsePredicate(test) => {
                format!("to test each record, write `. --where {}`", word(test))
            }
            Remedy::Respell(path) => format!("write `{}`", word(path)),
            Remedy::UseJsonPath(path) => {
                let command = query(path, &self.for_query);
                match (&self.for_append, path.strip_suffix("[*]")) {
                    (Some(arguments), Some(array)) => {
                        format!(
                            "{} adds an entry, and {command} sets them all",
                            query(array, arguments)
                        )
                    }
                    _ => format!("run {command}"),
                }
            }
            _ => return None,
        })
    }
}

fn query(path: &str, arguments: &[String]) -> String {
    let words: String = arguments.iter().map(|argument| format!(" {}", word(argument))).collect();
    format!("`datapath query {}{words}`", word(path))
}

/// `text` as one word of a POSIX shell.
pub fn word(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-.,/:=@+%".contains(c);
    let text = visible(text);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text;
    }
    let is_special = text.contains(['"', '\\', '`']) || text.replace("!=", "").contains('!');
    if text.contains('\'') && !is_special {
        return format!("\"{}\"", text.replace('$', r"\$").replace(r"\$.", "$."));
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}
