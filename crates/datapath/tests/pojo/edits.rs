//! Changing documents.

use datapath::pojo::Edit;
use datapath::{Document, ErrorKind, PojoPath, ReadOptions};

use crate::support::{LENIENT, edited, json, removing, setting};

#[track_caller]
fn check(edit: &Edit, text: &str, expected: &str) {
    assert_eq!(edited(edit, text, ReadOptions::new()), expected);
}

#[test]
fn only_the_value_changes() {
    let text = "// head\r\n{ \"a\" /*1*/ : /*2*/ [1.50, {\"b\": \"\\u00e9\"} ] , \"z\":1E3,}\t";
    check(&setting("a.1.b", "-0"), text, &text.replace("\"\\u00e9\"", "-0"));
    check(
        &setting("a", "[ 1,2 ]"),
        text,
        &text.replace("[1.50, {\"b\": \"\\u00e9\"} ]", "[ 1,2 ]"),
    );
    check(&Edit::set("z".parse().unwrap(), "\"\n"), text, &text.replace("1E3", r#""\"\n""#));
}

#[test]
fn a_new_child_follows_its_neighbours_and_removing_it_restores_the_text() {
    for (path, before, after) in [
        ("n", r#"{"a":1}"#, r#"{"a":1,"n":9}"#),
        ("n", r#"{ "a" : 1 }"#, r#"{ "a" : 1, "n" : 9 }"#),
        ("n", r#"{"a": 1,"b": 2,}"#, r#"{"a": 1,"b": 2,"n": 9,}"#),
        ("n", "{\n\t\"a\": 1\n}", "{\n\t\"a\": 1,\n\t\"n\": 9\n}"),
        ("n", "{\r\n  \"a\": 1 // one \r\n}", "{\r\n  \"a\": 1, // one \r\n  \"n\": 9\r\n}"),
        ("n", "{\n  \"a\": 1,\n  // end\n}", "{\n  \"a\": 1,\n  // end\n  \"n\": 9,\n}"),
        ("n", "{ \"a\": 1\n, \"b\": 2\n}", "{ \"a\": 1\n, \"b\": 2\n, \"n\": 9\n}"),
        ("n", "{\"a\": 1,\n \"b\": 2}", "{\"a\": 1,\n \"b\": 2,\n \"n\": 9}"),
        ("n", "{}", r#"{"n":9}"#),
        ("a.n", r#"{"a": {}}"#, r#"{"a": {"n": 9}}"#),
        ("a.n", "{\n    \"a\": {}\n}", "{\n    \"a\": {\n        \"n\": 9\n    }\n}"),
        ("a.n", "{\n \"a\": {\n  // none\n }\n}", "{\n \"a\": {\n  // none\n  \"n\": 9\n }\n}"),
        ("a.0", "{\n  \"a\": []\n}", "{\n  \"a\": [9]\n}"),
        ("a.1", "{\n  \"a\": [1]\n}", "{\n  \"a\": [1, 9]\n}"),
        ("2", "[\n  1,\n  2\n]", "[\n  1,\n  2,\n  9\n]"),
    ] {
        check(&setting(path, "9"), before, after);
        check(&removing(path), after, before);
    }
    check(&setting("4", "9"), "[1, 2]", "[1, 2, null, null, 9]");
    check(&setting(r#""a\"""#, "9"), "{}", r#"{"a\"":9}"#);
}

#[test]
fn removing_takes_one_comma_and_leaves_every_comment() {
    for (path, before, after) in [
        ("0", "[1, 2, 3]", "[2, 3]"),
        ("1", "[1, 2, 3]", "[1, 3]"),
        ("0", "[ 1, ]", "[]"),
        ("1", "[1, 2,\n 3]", "[1,\n 3]"),
        ("0", "[ 1\n, 2\n, 3\n]", "[ 2\n, 3\n]"),
        ("1", "[ 1\n, 2\n, 3\n]", "[ 1\n, 3\n]"),
        ("0", "[\n  1,\n\n  2\n]", "[\n\n  2\n]"),
        (
            "1",
            "[\n  1, // a, b\n  // on two\n  [2,\n 2] // two\n]",
            "[\n  1 // a, b\n  // on two\n  // two\n]",
        ),
        ("1", "[1, // one\n  2]", "[1 // one\n]"),
        ("0", "[/*a*/ 1 /*b*/, 2]", "[/*a*/ /*b*/ 2]"),
        ("b", "{\"a\": 1}\n", "{\"a\": 1}\n"),
        ("a.b.c", "{\"a\": null}", "{\"a\": null}"),
    ] {
        check(&removing(path), before, after);
    }
}

#[test]
fn a_value_of_several_lines_takes_the_layout_of_its_place() {
    let lines = setting("a", " {\n  \"b\": [1, \"x, y\"]\n}\n");
    check(
        &lines,
        "{\r\n   \"a\": 0\r\n}",
        "{\r\n   \"a\": {\r\n     \"b\": [1, \"x, y\"]\r\n   }\r\n}",
    );
    check(
        &lines,
        "{\"a\":0}\n{\"a\": 0}\n",
        "{\"a\":{\"b\":[1,\"x, y\"]}}\n{\"a\": {\"b\": [1, \"x, y\"]}}\n",
    );
    check(
        &setting("a.0", "{\n  \"b\": 1\n}"),
        "{\n  \"a\": [0]\n}",
        "{\n  \"a\": [{\n    \"b\": 1\n  }]\n}",
    );
    let value = Edit::set("a".parse().unwrap(), json(r#"{"b": [1]}"#));
    check(&value, "{\n\t\"a\": 0\n}", "{\n\t\"a\": {\n\t\t\"b\": [\n\t\t\t1\n\t\t]\n\t}\n}");
}

#[test]
fn parents_are_created_on_request() {
    let edit = setting("a.b.1", "9");
    check(&edit.clone().create(true), r#"{"a":null}"#, r#"{"a":{"b":[null,9]}}"#);
    check(
        &edit.create(true),
        "{\n \"z\": 0\n}",
        "{\n \"z\": 0,\n \"a\": {\n  \"b\": [null, 9]\n }\n}",
    );
    for (edit, text, message) in [
        (
            setting("sever.a", "1"),
            "{\"server\": {}\n}",
            "segment-is-null: line 2, column 1: in the path `sever.a`, at `sever`: the object that ends here has no such member (it has `server`); did you mean `server`?",
        ),
        (
            setting("a.b", "1"),
            r#"{"a": null}"#,
            "segment-is-null: line 1, column 7: in the path `a.b`, at `a`: this is null",
        ),
        (setting("1.b", "1"), "[0]", "index-out-of-bounds"),
        (
            setting("a.b", "1").create(true),
            r#"{"a": 1}"#,
            "unknown-property: line 1, column 7: in the path `a.b`, at `b`: a number has no",
        ),
        (setting("a.2000000000", "1"), r#"{"a": []}"#, "growth-limit"),
        (setting("a.2000000000.b", "1").create(true), "{}", "growth-limit"),
        (setting("1", "1").growth_limit(1), "[]", "growth-limit"),
        (setting("a.@toString", "1"), "{}", "unsupported"),
        (removing("@type"), "{}", "unknown-function"),
        (removing("a"), " <a/>", "unsupported"),
        (removing("a"), "", "bad-document"),
    ] {
        let error = edited(&edit, text, ReadOptions::new());
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn no_repeated_member_is_left_to_win() {
    let text = r#"{"a": 1, "a": 2, "b": 3, "a": 4}"#;
    check(&setting("a", "9"), text, r#"{"a": 9, "a": 9, "b": 3, "a": 9}"#);
    check(&removing("a"), text, r#"{"b": 3}"#);
    check(&removing("a"), r#"{"a": 1, "a": 2}"#, "{}");
    check(&setting("a.b", "9"), r#"{"a": 1, "a": {}}"#, r#"{"a": 1, "a": {"b": 9}}"#);
    let stale = Document::from_text(r#"{"a": {"b": 1}, "a": {}} {"a": {"b": 1}}"#);
    assert_eq!(removing("a.b").apply(stale, std::io::sink()).unwrap(), 1);
}

#[test]
fn lenient_documents_keep_their_spelling() {
    for (edit, before, after) in [
        (setting("a", "9"), "{a = b; 'c' => d} # e", "{a = 9; 'c' => d} # e"),
        (setting("n", "9"), "{a = b; c = d}", "{a = b; c = d; \"n\" = 9}"),
        (setting("1", "9"), "[a,,b]", "[a,9,b]"),
        (setting("2", "9"), "[a,,]", "[a,,9,]"),
        (removing("2"), "[a,,b]", "[a,,]"),
        (removing("1"), "[a,,b]", "[a,b]"),
    ] {
        assert_eq!(edited(&edit, before, LENIENT), after);
    }
}

#[test]
fn a_large_document_streams_and_a_late_error_leaves_the_output_incomplete() {
    let rows = "[\"é\", {\"n\": 1}], ".repeat(40_000);
    let text = format!("{{\"old\": [{rows}0], \"rows\": [{rows}0]}}\n");
    let limited = |edit: Edit, text: &str| {
        let (mut out, options) = (Vec::new(), ReadOptions::new().max_record(64));
        let outcome = edit.apply(Document::from_text(text).with_options(options), &mut out);
        (outcome.is_ok(), String::from_utf8(out).unwrap())
    };
    assert!(limited(removing("old"), &text) == (true, format!("{{\"rows\": [{rows}0]}}\n")));
    assert!(limited(setting("rows.40001", "1"), &text) == (true, text.replace("0]}", "0, 1]}")));
    let (is_ok, out) = limited(setting("old", "1"), &format!("{text}]"));
    assert!(!is_ok && !out.is_empty() && out.parse::<datapath::Value>().is_err());
    assert_eq!(limited(setting("a", "1"), "{\"a\": 0}\n]"), (false, String::new()));
}

#[test]
fn the_longest_path_fits_the_stack() {
    let (path, deep) =
        (format!("0{}", ".0".repeat(511)), format!("{}1{}", "[".repeat(512), "]".repeat(512)));
    assert_eq!(setting(&path, "1").create(true).apply_to_text("[]").unwrap(), deep);
    assert_eq!(setting(&path, "2").apply_to_text(&deep).unwrap(), deep.replace('1', "2"));
}

#[test]
fn an_index_in_brackets_never_adds_a_member() {
    let shorthand = |path| PojoPath::from_shorthand(path).unwrap();
    for (path, text) in [
        ("a[0]", r#"{"a":{}}"#),
        ("[0]", "{}"),
        (".a.[0].b", r#"{"a":{"b":1}}"#),
        ("['é'].0[0]", r#"{"é":[{}]}"#),
    ] {
        let mut value = json(text);
        let edit = |creates| Edit::set(shorthand(path), 1).create(creates).apply_to_text(text);
        let in_value = datapath::pojo::set(&mut value, &shorthand(path), 1).unwrap_err();
        for error in [edit(false).unwrap_err(), edit(true).unwrap_err(), in_value] {
            assert_eq!(error.kind(), ErrorKind::Access, "{path}");
            assert!(error.message().contains("`[0]` is an entry of an array"), "{error}");
        }
        assert_eq!(value, json(text));
    }
    for (path, before, after) in [
        ("a.0", r#"{"a":{}}"#, r#"{"a":{"0":1}}"#),
        ("a['0']", r#"{"a":{}}"#, r#"{"a":{"0":1}}"#),
        ("[0].0", "[{}]", r#"[{"0":1}]"#),
        ("a[0]", r#"{"a":[]}"#, r#"{"a":[1]}"#),
        ("a[0][0]", "{}", r#"{"a":[[1]]}"#),
    ] {
        check(&Edit::set(shorthand(path), 1).create(true), before, after);
        let mut value = json(before);
        datapath::pojo::set(&mut value, &shorthand(path), 1).unwrap();
        assert_eq!(value, json(after));
    }
}
