//! Edits of every match of a JSONPath.

use std::collections::HashSet;
use std::io::{BufRead, BufReader, Write};

use datapath::pojo::Edit;
use datapath::{Document, ErrorKind, JsonPath, Query, ReadOptions, Search};
use serde_json::{Value as Json, json};

use crate::random::{self, pick};
use crate::support::drip;

fn path(text: &str) -> JsonPath {
    text.parse().unwrap()
}

/// The changed text, or the error's kind. Reads of any size must agree.
fn edited(edit: &Edit, text: &str, step: usize) -> Result<String, ErrorKind> {
    let mut out = Vec::new();
    let outcome =
        edit.apply(drip(text.as_bytes(), step), &mut out).map(|_| String::from_utf8(out).unwrap());
    let outcome = outcome.map_err(|error| error.kind());
    assert!(
        outcome == edit.apply_to_text(text).map_err(|error| error.kind()),
        "{edit:?} on {text}"
    );
    outcome
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Change {
    Set,
    Append,
    Remove,
}

/// The same change on a tree, at the pointers that the peer has found. None if it must fail.
fn change_tree(tree: &Json, at: &str, pointers: &HashSet<String>, change: Change) -> Option<Json> {
    let is_match = |at: &str| pointers.contains(at);
    let mut changed = match tree {
        _ if is_match(at) && change == Change::Set => return Some(json!({"new": [1]})),
        Json::Array(entries) => {
            let entries =
                entries.iter().enumerate().map(|(index, entry)| (format!("{at}/{index}"), entry));
            let kept = entries.filter(|(at, _)| !(change == Change::Remove && is_match(at)));
            kept.map(|(at, entry)| change_tree(entry, &at, pointers, change))
                .collect::<Option<_>>()?
        }
        Json::Object(members) => {
            let members = members.iter().map(|(name, value)| (name, format!("{at}/{name}"), value));
            let kept = members.filter(|(_, at, _)| !(change == Change::Remove && is_match(at)));
            kept.map(|(name, at, value)| Some((name, change_tree(value, &at, pointers, change)?)))
                .collect::<Option<_>>()?
        }
        scalar => scalar.clone(),
    };
    if is_match(at) && change == Change::Append {
        changed.as_array_mut()?.push(json!({"new": [1]}));
    }
    Some(changed)
}

#[test]
fn each_edit_equals_the_same_edit_on_a_tree() {
    let mut changed = 0;
    for (turn, mut random) in random::cases(2000).enumerate() {
        let (random, is_long) = (&mut random, turn % 250 == 0);
        let text =
            if is_long { random::long_json(random, 400_000) } else { random::json(random, 4) };
        let change = pick(random, &[Change::Set, Change::Append, Change::Remove]);
        let mut expression = random::json_path(random);
        if is_long {
            expression = pick(random, &["$..c", "$..[?@.a]", "$..[-2:]", "$.*[::-3]"]).into();
        }
        if change == Change::Append && random.bool() {
            expression += "[?@[0]]";
        }
        let tree: Json = serde_json::from_str(&text).unwrap();
        let pointers = HashSet::from_iter(random::found_by_peer(&expression, &text));
        let edit = match change {
            Change::Set => Edit::set_all(path(&expression), json!({"new": [1]})),
            Change::Append => {
                Edit::append_to_all_json(path(&expression), r#"{"new": [1]}"#).unwrap()
            }
            Change::Remove => Edit::remove_all(path(&expression)),
        };
        let ours =
            edited(&edit.force(true), &text, if is_long { 70_000 } else { pick(random, &[1, 9]) });
        if pointers.is_empty() {
            assert_eq!(ours.as_ref(), Ok(&text), "{change:?} at {expression}");
        }
        changed += usize::from(ours.as_ref().is_ok_and(|ours| *ours != text));
        let expected = change_tree(&tree, "", &pointers, change).ok_or(ErrorKind::WrongKind);
        let ours = ours.map(|ours| serde_json::from_str::<Json>(&ours).unwrap());
        assert!(
            ours == expected,
            "{change:?} at {expression} on {}",
            &text[..text.floor_char_boundary(2000)]
        );
    }
    assert!(changed > 200, "{changed}");
}

#[test]
fn every_other_byte_is_kept() {
    let text = "{\r\n\t\"a\": [ // rows\r\n\t\t{\"n\": 1.0},\r\n\t\t{\"n\": 2}, // two\r\n\t\t{\"n\": 3}\r\n\t]\r\n}\r\n";
    for (edit, from, to) in [
        (Edit::set_all(path("$..[?@ > 1 && @ < 3]"), "x"), "\"n\": 2", "\"n\": \"x\""),
        (Edit::append_to_all(path("$['a', 'a']"), 4), "3}", "3},\r\n\t\t4"),
        (Edit::remove_all(path("$.a[0]")), "\t\t{\"n\": 1.0},\r\n", ""),
        (
            Edit::set_all(path("$.a[-1]['m', 'k', 'm']"), 0).create(true),
            "3}",
            "3, \"m\": 0, \"k\": 0}",
        ),
    ] {
        assert_eq!(edited(&edit, text, 1), Ok(text.replace(from, to)));
    }
}

#[test]
fn roots_stay_apart() {
    let set = |predicate: &str, json| {
        let search = Search::from(path("$")).with_predicate(predicate.parse().unwrap());
        Edit::set_all_json(search, json).unwrap()
    };
    for (edit, text, expected) in [
        (set("@", "5"), "{}{}", "5\n5"),
        (set("@", "null"), r#""a""b"[] 1"#, "null\nnull\nnull null"),
        (set("@", "\"x\""), "{}{}", "\"x\"\n\"x\""),
        (set("@.a", "5"), r#"1{"a":0}true"#, "1\n5\ntrue"),
        (set("@", "5"), "{}\u{feff}{}", "5\n\u{feff}\n5"),
        (set("@", "5"), "\u{1e}{}\u{1e}{}/**/{}\n{}\n", "\u{1e}5\u{1e}5/**/5\n5\n"),
        (set("@", "[]"), "{}{}", "[][]"),
    ] {
        assert_eq!(edited(&edit, text, 1).as_deref(), Ok(expected), "{text}");
    }
    let mut out = Vec::new();
    set("@", "5").apply(Document::from_slice(b"\xEF\xBB\xBF{}"), &mut out).unwrap();
    assert_eq!(out, b"\xEF\xBB\xBF5");
}

/// Going over all that is left, once for each removal, would take minutes.
#[test]
fn a_long_run_of_removals_leaves_its_comments_and_blank_lines() {
    const COUNT: usize = 100_000;
    let remove = Edit::remove_all(path("$[?@ == 0]"));
    for (entry, left) in [("  0, // note\n", "  // note\n"), ("  0,\n\n", "\n")] {
        let (entries, left) = (entry.repeat(COUNT), left.repeat(COUNT));
        let changed = remove.apply_to_text(&format!("[\n  1,\n{entries}  0\n]")).unwrap();
        assert!(changed == format!("[\n  1\n{left}]"), "{entry:?}");
    }
    let (blanks, entries) = (" ".repeat(COUNT), "0,".repeat(COUNT));
    assert!(
        remove.apply_to_text(&format!("[{blanks}{entries}1]")).unwrap() == format!("[{blanks}1]")
    );
}

#[test]
fn what_a_run_of_removals_leaves_counts_against_the_limit_on_records() {
    let text = format!("[1,{}2]", "0,/**/".repeat(100));
    let [whole, drops] = [usize::MAX, 1].map(|step| {
        let document = drip(text.as_bytes(), step).with_options(ReadOptions::new().max_record(64));
        let error = Edit::remove_all(path("$[1:]")).apply(document, std::io::sink()).unwrap_err();
        (error.kind(), error.to_string())
    });
    assert_eq!((whole.0, &whole), (ErrorKind::LimitExceeded, &drops));
}

#[test]
fn a_last_name_is_created_in_each_object_where_the_predicates_hold() {
    let lines = "{\"level\":\"error\"}\n{\"level\":\"info\",\"seen\":1}\n{}\n[]\n";
    let set = |predicate: &str| {
        let search = Search::from(path("$.seen")).with_predicate(predicate.parse().unwrap());
        edited(&Edit::set_all(search, 0).create(true), lines, 1).unwrap().replace('\n', " ")
    };
    assert_eq!(
        set("$.level == 'error'"),
        r#"{"level":"error","seen":0} {"level":"info","seen":1} {} [] "#
    );
    assert_eq!(set("!@"), r#"{"level":"error","seen":0} {"level":"info","seen":1} {"seen":0} [] "#);
    assert_eq!(set("@ == 1"), r#"{"level":"error"} {"level":"info","seen":0} {} [] "#);
    assert_eq!(edited(&Edit::set_all(path("$.a.b"), 0).create(true), "{}", 1).unwrap(), "{}");
}

#[test]
fn a_match_need_not_fit_the_limit_on_records() {
    let text = format!("{{\"a\": [{}0], \"b\": 1}}", "[0], ".repeat(100));
    for (edit, expected) in [
        (Edit::set_all(path("$..a"), 0), r#"{"a": 0, "b": 1}"#),
        (Edit::remove_all(path("$.a")), r#"{"b": 1}"#),
    ] {
        let (document, mut out) = (
            Document::from_text(&text).with_options(ReadOptions::new().max_record(32)),
            Vec::new(),
        );
        assert_eq!((edit.apply(document, &mut out).unwrap(), &*out), (1, expected.as_bytes()));
    }
}

#[test]
fn what_an_edit_cannot_mean_is_refused() {
    let query: Query = "a||b=1".parse().unwrap();
    assert_eq!(edited(&Edit::remove_all(path("$")), "1", 1), Err(ErrorKind::Unsupported));
    assert_eq!(
        edited(&Edit::remove_all(query), r#"{"a": {"b": 2}}"#, 1),
        Err(ErrorKind::Unsupported)
    );
    let error =
        Edit::append_to_all(path("$.*"), 1).apply_to_text(r#"{"a": [], "b": {}}"#).unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 1, column 16: the match at `$['b']` is an object, and only an array can be appended to"
    );
}

#[cfg(feature = "legacy")]
#[test]
fn an_edit_keeps_the_mark_of_gb18030() {
    let (edit, mut out) = (Edit::set_all(path("$[1]"), "x"), Vec::new());
    let document = Document::from_slice(b"\x84\x31\x95\x33[\"\xD6\xD0\",1]");
    edit.apply(document.with_options(ReadOptions::new().guess_encoding(true)), &mut out).unwrap();
    assert_eq!(out, b"\x84\x31\x95\x33[\"\xD6\xD0\",\"x\"]");
}

#[test]
fn an_edit_of_a_live_input_gives_each_line_before_it_waits() {
    let (input, mut feed) = std::io::pipe().unwrap();
    let (printed, out) = std::io::pipe().unwrap();
    let editor = std::thread::spawn(move || {
        Edit::set_all(path("$.pin"), 0).apply(Document::from_reader(input), out).unwrap()
    });
    let (sender, lines) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(printed).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    for user in ["first", "second"] {
        writeln!(feed, r#"{{"user":"{user}","pin":4711}}"#).unwrap();
        // The time only bounds how long a failure takes.
        let line = lines.recv_timeout(std::time::Duration::from_secs(60)).unwrap();
        assert_eq!(line, format!(r#"{{"user":"{user}","pin":0}}"#));
    }
    drop(feed);
    assert_eq!(editor.join().unwrap(), 2);
}
