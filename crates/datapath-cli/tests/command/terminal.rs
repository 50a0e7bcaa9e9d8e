//! What the command prints to a terminal of 80 columns.
#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::Read;
use std::process::Command;

use rustix::pty::{OpenptFlags, ioctl_tiocgptpeer, openpt, unlockpt};
use rustix::termios::{Winsize, tcsetwinsize};
use unicode_width::UnicodeWidthStr;

use crate::support::{folder, run};

const COLUMNS: u16 = 80;

/// The lines of both outputs, for a run beside the file `in`.
fn shown(arguments: &[&str], content: &str) -> Vec<String> {
    let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
    let screen = openpt(flags).unwrap();
    unlockpt(&screen).unwrap();
    let size = Winsize { ws_row: 24, ws_col: COLUMNS, ws_xpixel: 0, ws_ypixel: 0 };
    tcsetwinsize(&screen, size).unwrap();
    let output = || ioctl_tiocgptpeer(&screen, flags).unwrap();
    let dir = folder(&[("in", content.as_bytes())]);
    let mut child = Command::new(env!("CARGO_BIN_EXE_datapath"))
        .args(arguments)
        .current_dir(&dir)
        .env("NO_COLOR", "1")
        .stdout(output())
        .stderr(output())
        .spawn()
        .unwrap();
    let mut text = Vec::new();
    // Linux reports the end of a terminal's output as an error.
    let end = File::from(screen).read_to_end(&mut text).unwrap_err();
    assert_eq!(end.raw_os_error(), Some(libc::EIO));
    child.wait().unwrap();
    String::from_utf8(text).unwrap().lines().map(String::from).collect()
}

fn fits(lines: &[String]) -> bool {
    lines.iter().all(|line| line.width() <= COLUMNS.into())
}

#[test]
fn the_help_fits_and_its_examples_stay_whole() {
    for command in "-h paths query find get set remove detect decode completions".split(' ') {
        let (lines, piped) = (shown(&[command, "-h"], ""), run(&[command, "-h"], "").out);
        assert!(fits(&lines), "{lines:#?}");
        let examples = Vec::from_iter(piped.lines().filter(|line| line.contains("  datapath ")));
        assert!(!examples.is_empty(), "{piped}");
        for example in examples {
            assert!(lines.iter().any(|line| line == example), "{example}");
        }
    }
}

#[test]
fn no_command_lets_a_document_steer_the_terminal() {
    let json = "{\"s\": \"\\u001b[2J\\r\u{9b}\", \"\u{9b}\": 1, /* \u{1b}[2J */ \"n\": 1}\r\n";
    let searches = ". in,.s in -r,.* in --with-path,find . in --result,get s in -r,get s in,\
                    . in --csv -r,. in --tsv,. in --count-by s -p,paths in --json,paths in --csv";
    let others = "set n 2 in,remove n in,.n in --set 2,decode in";
    for command in searches.split(',').chain(others.split(',')) {
        for color in ["never", "always"] {
            let arguments = Vec::from_iter(command.split(' ').chain(["--color", color]));
            let mut text = shown(&arguments, json).join("\n").replace("\r\n", "\n");
            for own in ["0", "1;34", "32", "35", "36"] {
                text = text.replace(&format!("\u{1b}[{own}m"), "");
            }
            let steers = |c: char| c.is_control() && !"\t\n".contains(c);
            let is_safe = text.contains("\\u009b") && !text.trim_end().contains(steers);
            assert!(is_safe && !text.ends_with("\\u000d"), "{arguments:?}: {text:?}");
        }
    }
    assert_eq!(shown(&[".s", "in", "-r"], json), ["\\u001b[2J\\u000d\\u009b"]);
    run(&[".s", "-r"], json).prints("\u{1b}[2J\r\u{9b}\n");
    run(&["decode"], json).prints(json);
}

#[test]
fn tables_fit_and_no_control_character_gets_through() {
    let long = "日本".repeat(60);
    let json = format!("{{\"\\u001b]0;x\\u0007\": 1, \"s\": \"\\u001b[2J\u{9b}\\b{long}\"}}");
    for (arguments, is_table) in [
        (&["paths", "in"][..], true),
        (&[".", "in", "--count-by", "s"], true),
        (&["find", ".", "in", "-f", "absent=1"], false),
    ] {
        let lines = shown(arguments, &json);
        let text = lines.concat();
        assert!(text.contains("1b") && !text.contains(char::is_control), "{lines:#?}");
        assert!(fits(&lines) || !is_table, "{lines:#?}");
    }
}

#[test]
#[cfg(all(feature = "arrow", feature = "xlsx"))]
fn typed_output_is_refused() {
    for options in [&["--to", "arrow"][..], &["--to", "xlsx"], &["--to=parquet", "-o/dev/stdout"]] {
        let lines = shown(&[&[".", "in"], options].concat(), "{}");
        assert!(matches!(&*lines, [only] if only.contains("this format is binary")), "{lines:?}");
    }
}
