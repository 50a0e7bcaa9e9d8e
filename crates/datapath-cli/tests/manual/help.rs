//! The manual has all that `--help` has and no more, and the examples in `--help` are valid.

use std::fs;
use std::process::Command;

use crate::pages::{pages, root};

/// Standard output and standard error of a run in an empty folder, with no input.
fn run(arguments: &[&str]) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_datapath"));
    let output =
        command.args(arguments).current_dir(&folder).env("NO_COLOR", "1").output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

fn commands() -> Vec<String> {
    let help = run(&["-h"]).0;
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = Vec::from_iter(rows.map_while(|row| Some(row.split_whitespace().next()?.into())));
    assert!(names.len() >= 10, "{help}");
    names
}

/// The program's own help, and each command's.
fn help_texts() -> Vec<String> {
    let each = commands().into_iter().filter(|name| name != "help");
    each.map(|name| run(&[&name, "--help"]).0).chain([run(&["--help"]).0]).collect()
}

#[test]
fn every_command_and_option_is_in_the_manual() {
    let page = fs::read_to_string(root().join("docs/command.md")).unwrap();
    let has = |before: &str, name: &str| {
        [' ', '`'].iter().any(|after| page.contains(&format!("{before}{name}{after}")))
    };
    // `manual` is hidden from the help.
    for name in commands().into_iter().chain(["manual".into()]) {
        assert!(has("\n| `", &name), "docs/command.md has no row for `{name}`");
    }
    let mut count = 0;
    for help in help_texts() {
        // An option's row starts with `-x, --name` or `--name`.
        for row in help.lines().map(str::trim_start).filter(|row| row.starts_with('-')) {
            let words = if row.starts_with("--") { 1 } else { 2 };
            let option = Vec::from_iter(row.split(' ').take(words)).join(" ");
            assert!(has("`", &option), "docs/command.md lacks `{option}`");
            count += 1;
        }
    }
    assert!(count > 100, "only {count} options were found");
}

#[test]
fn every_value_of_an_option_is_in_the_manual() {
    let read = |page| fs::read_to_string(root().join(page)).unwrap();
    let (text, help) = (read("docs/command.md") + &read("docs/output.md"), help_texts().concat());
    let lists = help.split("[possible values:").skip(1).map(|rest| rest.split_once(']').unwrap().0);
    let values = Vec::from_iter(lists.flat_map(|list| list.split(',')).map(str::trim));
    assert!(values.contains(&"yaml") && values.contains(&"zsh"), "{values:?}");
    for value in values {
        assert!(text.contains(&format!("`{value}`")), "the manual lacks `{value}`");
    }
}

#[test]
fn the_manual_names_no_option_that_is_not_there() {
    /// Their options are those of cargo, of xtask or of the Spark job.
    const OTHER_PROGRAMS: [&str; 4] = ["architecture", "performance", "releasing", "spark"];
    let is_in_name = |c: char| c == '-' || c.is_ascii_lowercase();
    let help = help_texts().concat() + " --features";
    let known = Vec::from_iter(help.split(|c| !is_in_name(c)));
    let mut count = 0;
    for page in pages() {
        let name = page.name.strip_prefix("docs/").and_then(|name| name.strip_suffix(".md"));
        if name.is_none_or(|name| OTHER_PROGRAMS.contains(&name)) {
            continue;
        }
        for (start, _) in page.text.match_indices("`--") {
            let option = page.text[start + 1..].split(|c| !is_in_name(c)).next().unwrap();
            assert!(known.contains(&option), "{}: there is no `{option}`", page.name);
            count += 1;
        }
    }
    assert!(count > 100, "only {count} options were found");
}

#[test]
fn the_examples_in_the_help_lack_only_their_files() {
    let mut count = 0;
    for help in help_texts() {
        for line in
            help.lines().filter(|line| line.contains("  datapath ") || line.contains("| datapath "))
        {
            let words = shlex::split(line).unwrap();
            for stage in words.split(|word| ["|", ">", ">>"].contains(&word.as_str())) {
                let stage = Vec::from_iter(stage.iter().map(String::as_str));
                let ["datapath", arguments @ ..] = &*stage else { continue };
                let lacks_input = |message: &str| {
                    message.starts_with("error[io]")
                        || message.starts_with("error[bad-document]: <stdin>")
                };
                let messages = run(arguments).1;
                assert!(messages.lines().all(lacks_input), "{line}\n{messages}");
                count += 1;
            }
        }
    }
    assert!(count > 30, "only {count} examples were found");
}
