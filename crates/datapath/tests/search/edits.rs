//! Edits of YAML and TOML, and the renames, merges and updates of every format.

use datapath::pojo::{Edit, EditValue};
use datapath::{Document, Format, JsonPath, ReadOptions, Search, Value};

use crate::edit_model::{Outcome, try_edit};
use crate::random;
use crate::support::drip;

fn path(text: &str) -> JsonPath {
    JsonPath::from_shorthand(text).unwrap()
}

fn typed(text: &str) -> EditValue {
    EditValue::from_text(text, ReadOptions::new()).unwrap()
}

/// An edit as the command spells it: a path, an option, and its value.
fn edit(command: &str) -> Edit {
    let mut words = command.splitn(3, ' ');
    let [at, option, value] = [(); 3].map(|()| words.next().unwrap_or_default());
    match option {
        "set" => Edit::set_all(path(at), typed(value)),
        "string" => Edit::set_all(path(at), EditValue::string(value)),
        "create" => Edit::set(at.parse().unwrap(), typed(value)).create(true),
        "attribute" => Edit::set_all(path(at), typed(value)).create(true).create_attributes(true),
        "element" => Edit::set_all(path(at), typed(value)).create(true).create_attributes(false),
        "append" => Edit::append_to_all(path(at), typed(value)),
        "remove" => Edit::remove_all(path(at)),
        "rename" => Edit::rename_all(path(at), value),
        "merge" => Edit::merge_all(path(at), value.parse::<Value>().unwrap()),
        "update" => Edit::update_all(path(at), value.parse().unwrap()),
        _ => Edit::patch(value.parse().unwrap()),
    }
}

/// Each row has a text, an edit, and the result or `!` and a part of the error. Chunks and CRLF
/// change nothing.
#[track_caller]
fn check(format: Format, rows: &[(&str, &str, &str)]) {
    let options = ReadOptions::new().format(format);
    let mut failures = String::new();
    for &(text, command, expected) in rows {
        for (step, line_end) in [(usize::MAX, "\n"), (1, "\n"), (7, "\r\n")] {
            if line_end != "\n" && !text.contains('\n') {
                continue;
            }
            let (text, mut out) = (text.replace('\n', line_end), Vec::new());
            let outcome =
                edit(command).apply(drip(text.as_bytes(), step).with_options(options), &mut out);
            let found = outcome.map(|_| String::from_utf8(out).unwrap());
            let is_right = match (&found, expected.strip_prefix('!')) {
                (Ok(found), None) => *found == expected.replace('\n', line_end),
                (Err(error), Some(part)) => error.to_string().contains(part),
                _ => false,
            };
            if !is_right {
                failures += &format!("{command} on {text:?}: {found:?}\n");
                break;
            }
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[test]
fn a_yaml_value_follows_the_one_that_it_replaces() {
    check(
        Format::Yaml,
        &[
            ("a: 'x' # c\n", ".a set it's", "a: 'it''s' # c\n"),
            ("a: \"x\"\n", ".a set y z", "a: \"y z\"\n"),
            ("a: x\n", ".a set 1.10", "a: \"1.10\"\n"),
            ("a: x\n", ".a set b: #c", "a: \"b: #c\"\n"),
            ("a: yes\n", ".a set no", "a: no\n"),
            ("a: yes\n", ".a string no", "a: \"no\"\n"),
            ("a: 0644\n", ".a set 0755", "a: 0755\n"),
            ("a: 0644\n", ".a set 420", "a: 420\n"),
            ("a: 2026-01-01\n", ".a set 2027-02-03", "a: 2027-02-03\n"),
            ("a: x # c\nb: 1\n", ".a set \"1\\n2\\n\"", "a: | # c\n  1\n  2\nb: 1\n"),
            ("a: x\n   # c\n", ".a set \"1\\n2\\n\"", "a: \"1\\n2\\n\"\n   # c\n"),
            ("a: >- # c\n  x\n\n  y\n\nb: 1\n", ".a set z", "a: z # c\n\nb: 1\n"),
            ("a:\nb: 1\n", ".a set 5", "a: 5\nb: 1\n"),
            (
                "a: # c\n    x: 1\nb: 1",
                ".a set [1, {\"k\": 2}]",
                "a: # c\n    - 1\n    - k: 2\nb: 1",
            ),
            ("a: [1, 2]\n", ".a set [\"x, y\"]", "a: [\"x, y\"]\n"),
            ("- &n !T 1\n", ".[0] set {\"k\": 2}", "- &n !T\n  k: 2\n"),
            ("--- 1\n...\n", ". set {\"k\": 2}", "---\nk: 2\n...\n"),
            ("a: !!int 1\n", ".a set x", "!line 1, column 10: the change cannot be written"),
            (" :  : \n---\nb\n", "$[''] remove", " {}\n---\nb\n"),
            // Each member of a repeated name is a match of its own, as in JSON.
            ("a: 1\na: 2\n", ".a set 3", "a: 3\na: 3\n"),
            ("a: 1\nb: 0\na: 2\n", ".a remove", "b: 0\n"),
            ("a: 1\na: 2\n", ".a rename b", "b: 1\nb: 2\n"),
            ("a: 1\na: 2\n", "$[?@==1] remove", "a: 2\n"),
            ("a: 1\na: 2\n", "$[?@==2] set 3", "a: 1\na: 3\n"),
            ("a: {x: 1}\na: {y: 2}\n", ".a.y set 3", "a: {x: 1}\na: {y: 3}\n"),
            ("a: {x: 1}\na: {y: 2}\n", "a.z create 3", "a: {x: 1, z: 3}\na: {y: 2, z: 3}\n"),
            ("a: [1]\na: [2]\n", ".a append 3", "a: [1, 3]\na: [2, 3]\n"),
            ("a: {x: 1}\na: {y: 2}\n", ". merge {\"a\": {\"y\": 3}}", "a: {x: 1}\na: {y: 3}\n"),
            ("a: 1\nb: 0\na: 2\n", ". merge {\"a\": null}", "b: 0\n"),
            (
                "a: &m {x: 1, x: 2}\nb: {<<: *m}\n",
                ".b[?@==2] set 3",
                "a: &m {x: 1, x: 2}\nb: {<<: *m, x: 3}\n",
            ),
        ],
    );
}

#[test]
fn yaml_entries_come_and_go_with_their_lines() {
    check(
        Format::Yaml,
        &[
            (
                "a:\n  x: 1\n    # of x\n\n# of b\nb: 2\n",
                "a.y create 2",
                "a:\n  x: 1\n    # of x\n  y: 2\n\n# of b\nb: 2\n",
            ),
            ("a:\n    x: 1", "b.c.d create 2", "a:\n    x: 1\nb:\n    c:\n        d: 2"),
            ("a: |+\n  x\n\nb: 1\n", ".b remove", "a: |+\n  x\n\n"),
            ("a:\n- 'x'\n", ".a append y", "a:\n- 'x'\n- 'y'\n"),
            ("- {k: 1}\n", ". append {\"k\": 2}", "- {k: 1}\n- {k: 2}\n"),
            ("a: []\n", ".a append x", "a: [x]\n"),
            ("a: { x: 1, y: 2 }\n", ".a.y remove", "a: { x: 1 }\n"),
            ("- x: 1 # own\n  y: 2\n", ".[0].x remove", "- y: 2\n"),
            ("- x: 1\n  # stays\n  y: 2\n", ".[0].x remove", "-\n  # stays\n  y: 2\n"),
            ("- x: 1\n", ".[0].x remove", "- {}\n"),
            ("a: # c\n- 1\n- 2\n", ".a[] remove", "a: [] # c\n"),
            ("\"a\": 1 # c\nb: 2\n", ".a rename c", "\"c\": 1 # c\nb: 2\n"),
            ("a: 1\n", ".a rename on", "\"on\": 1\n"),
            (
                "a: 1 # c\nb: {x: 1}\n",
                ". merge {\"a\": null, \"b\": {\"y\": [2]}, \"c\": 3}",
                "b: {x: 1, y: [2]}\nc: 3\n",
            ),
            (
                "- a\n# of c\n- c\n",
                ". patch [{\"op\": \"add\", \"path\": \"/1\", \"value\": \"b\"}]",
                "- a\n- b\n# of c\n- c\n",
            ),
            (
                "n: 1\n---\nm: 1\n--- # c\nn: 2.50\n",
                ".n update @ * 2",
                "n: 2\n---\nm: 1\n--- # c\nn: 5.00\n",
            ),
        ],
    );
}

#[test]
fn an_edit_reaches_aliases_only_from_their_anchor() {
    let text = "a: &k\n  x: 1\nb: *k\nc:\n  <<: *k\n  z: 2\n";
    check(
        Format::Yaml,
        &[
            (text, ".a.x set 5", &text.replace("x: 1", "x: 5")),
            (text, "$..x set 5", &text.replace("x: 1", "x: 5")),
            (text, "$..x rename y", &text.replace("x: 1", "y: 1")),
            (text, ".b set 5", &text.replace("b: *k", "b: 5")),
            (text, ".c.x set 5", &format!("{text}  x: 5\n")),
            (text, ".b.x set 5", "!line 3, column 4: this is shared with `$.a`"),
            (text, ".c.x remove", "!shared with `$.a.x`"),
            (text, ".a remove", "!line 3, column 4: the anchor at `$.a` must stay"),
            ("a: [&k 1]\nb: *k\n", ".a set 2", "!the anchor at `$.a[0]` must stay"),
            ("a: &k {x: 1}\nb: {<<: *k, x: 2}\n", ".b.x remove", "!would inherit one"),
        ],
    );
}

#[test]
fn toml_keeps_its_tables_quotes_and_comments() {
    check(
        Format::Toml,
        &[
            ("a = 'x' # c\n", ".a set y\\z", "a = 'y\\z' # c\n"),
            ("a = 'x'\n", ".a set it's", "a = \"it's\"\n"),
            ("a = \"\"\"\nx\n\"\"\"\n", ".a set \"y\\nz\\n\"", "a = \"\"\"\ny\nz\n\"\"\"\n"),
            ("a = 0x10\n", ".a set 16", "a = 0x10\n"),
            ("a = 2026-01-01\n", ".a string 2027-01-01", "a = \"2027-01-01\"\n"),
            ("a = 1\n", ".a set null", "!`$.a` is null"),
            (
                "[t]\n  ab   = 1\n  cdef = 2 # c\n\n# u\n[u]\n",
                "t.g create 3",
                "[t]\n  ab   = 1\n  cdef = 2 # c\n  g    = 3\n\n# u\n[u]\n",
            ),
            ("# t\n[t]\n", "a create 1", "a = 1\n\n# t\n[t]\n"),
            ("[t]\na=1", "u.v.w create 2", "[t]\na=1\n\n[u.v]\nw = 2"),
            ("[t.u]\n", "t.a create 1", "[t.u]\n\n[t]\na = 1\n"),
            ("", "t.a create 1", "[t]\na = 1\n"),
            ("a.b = 1\nc = 2\n", "a.d.e create 3", "a.b = 1\na.d.e = 3\nc = 2\n"),
            ("[d]\na = { v = 1 }\n", "d.b.v create 2", "[d]\na = { v = 1 }\nb = { v = 2 }\n"),
            (
                "[[p]]\nn = 1\n[p.q]\n\n[z]\n",
                ".p append {\"n\": 2}",
                "[[p]]\nn = 1\n[p.q]\n\n[[p]]\nn = 2\n\n[z]\n",
            ),
            ("[[p]]\n\n[[p]]\n", "p.0.q.r create 1", "[[p]]\n\n[p.q]\nr = 1\n\n[[p]]\n"),
            ("[[p]]\n", ".p[0] set 1", "p = [1]\n"),
            ("[[p]]\n", ".p append 1", "!holds only tables"),
            ("a = [\n  1, # one\n  2, # two\n]\n", ".a[0] remove", "a = [\n  2, # two\n]\n"),
            ("a = [1, 2, 3]\n", ".a[1:] remove", "a = [1]\n"),
            ("[a]\nx = 1\n\n[b]\ny = 1\n\n[a.c]\n", ".a remove", "[b]\ny = 1\n"),
            ("a.b = 1 # c\n", ".a.b remove", "a = {} # c\n"),
            ("[[a.b]]\nx = 1\n", ".a.b remove", "[a]\n"),
            ("[[p]]\nx = 1\n", ".p[0] remove", "p = []\n"),
            ("[a]\nx = 1\n[a.b]\n[c]\n", ".a rename d e", "[\"d e\"]\nx = 1\n[\"d e\".b]\n[c]\n"),
            ("[a]\nx = 1 # c\ny = 2\n", ".a set {\"x\": 1, \"z\": 3}", "[a]\nx = 1 # c\nz = 3\n"),
            ("a = { m# c\n=\n1 }\n", ".a.m set 2", "a = { m# c\n=\n2 }\n"),
            ("a = { m\n= 1 }\n", "a.n create 2", "a = { m\n= 1, n = 2 }\n"),
            ("a = 1\n", ". set 1", "!a document of TOML is an object"),
        ],
    );
}

#[test]
fn json_is_renamed_merged_updated_and_patched_in_place() {
    check(
        Format::Json,
        &[
            (
                "{\"a\": {\"a\": 1}, \"b\": 2}",
                "$..a rename c\"",
                "{\"c\\\"\": {\"c\\\"\": 1}, \"b\": 2}",
            ),
            ("{\"a\": 1, \"b\": 2}", ".a rename b", "!`a` cannot be renamed"),
            ("{\"b\": 1, \"a\": 2}", ".a rename b", "!`a` cannot be renamed"),
            ("{\"a\": 1, \"b\": 2}", ".* rename c", "!cannot be renamed"),
            ("{\"a\": 1}", ".a rename a", "{\"a\": 1}"),
            ("[1]", ".[0] rename a", "!no member of an object"),
            ("{\"a\": 1} 2", ". rename a", "!no member of an object"),
            (
                "{\n  \"a\": 1, // c\n  \"b\": 2\n}",
                ". merge {\"b\": null, \"c\": {\"d\": null}, \"e\": 1}",
                "{\n  \"a\": 1, // c\n  \"c\": {},\n  \"e\": 1\n}",
            ),
            ("{\"a\": 1, \"a\": 2}", ". merge {\"a\": null}", "{}"),
            ("[{\"n\": 2, \"m\": 3}]", ".[] update n * m + $[0].n", "[8]"),
            (
                "{\"a\": \"x\", \"b\": \"\\u0059\"}",
                ".* update upper(@)",
                "{\"a\": \"X\", \"b\": \"\\u0059\"}",
            ),
            ("{\"a\": 1}", ".* update key()", "{\"a\": \"a\"}"),
            ("[{\"n\": 2}]", ".[] update m + 1", "!the expression has no value"),
            ("[1, null]", ".[] update if(@ == 1, null, 2)", "[null, 2]"),
            ("[\"x\"]", ".[] update @ + 1", "!line 1, column 2"),
            (
                "[1, 3]",
                ". patch [{\"op\": \"add\", \"path\": \"/0\", \"value\": 0}, {\"op\": \"add\", \"path\": \"/2\", \"value\": 2}]",
                "[0, 1, 2, 3]",
            ),
            (
                "[1]",
                ". patch [{\"op\": \"test\", \"path\": \"/0\", \"value\": 2}]",
                "!in operation 1 of the patch: the value at `/0` is `1`",
            ),
        ],
    );
}

#[test]
fn xml_gains_attributes_and_elements() {
    check(
        Format::Xml,
        &[
            ("<a><b x='1' /></a>", "a.b.y create <'", "<a><b x='1' y='&lt;&apos;' /></a>"),
            ("<a><b x='1'/></a>", ".a.b.y element 2", "<a><b x='1'><y>2</y></b></a>"),
            ("<a><b xmlns='u'/></a>", "a.b.y create 2", "<a><b xmlns='u'><y>2</y></b></a>"),
            (
                "<a>\n<b>t</b><b><c/></b></a>",
                ".a.b.y attribute é",
                "<a>\n<b y=\"é\">t</b><b y=\"é\"><c/></b></a>",
            ),
            ("<a\n  x='1'><c/></a>", ".a.y attribute 2", "<a\n  x='1'\n  y='2'><c/></a>"),
            (
                "<a xmlns:p='u'>\n <p:b>1</p:b>\n <p:b>2</p:b>\n <c/>\n</a>",
                ".a.b[0] append 3",
                "<a xmlns:p='u'>\n <p:b>1</p:b>\n <p:b>2</p:b>\n <p:b>3</p:b>\n <c/>\n</a>",
            ),
            (
                "<a>\n  <b i='1'>\n    <t>x</t>\n  </b>\n</a>",
                ".a.b append {\"i\": 2, \"t\": [\"y\", \"z\"]}",
                "<a>\n  <b i='1'>\n    <t>x</t>\n  </b>\n  <b i='2'>\n    <t>y</t>\n    <t>z</t>\n  </b>\n</a>",
            ),
            ("<a><b/></a>", ".a.b append {\"c d\": 1}", "!is no XML name"),
            ("<a/>", ".a append 1", "!second top element"),
            ("<a x='1'/>", ".a.x append 1", "!only an element can repeat"),
            ("<a><b>t</b></a>", ".a.b set {\"c\": 1}", "<a><b><c>1</c></b></a>"),
            (
                "<a><b x='1'><b/><b>t</b ></b></a>",
                "$..b rename c",
                "<a><c x='1'><c/><c>t</c ></c></a>",
            ),
            ("<a x='1' y='2'/>", ".a.x rename z", "<a z='1' y='2'/>"),
            ("<a><b/><c/></a>", ".a.b rename c", "!cannot be renamed"),
            ("<a n='1'><n>2.50</n></a>", "$..n update @ + 1", "<a n='2'><n>3.50</n></a>"),
            (
                "<a x='1'>\n  <b>1</b>\n  <c/>\n</a>",
                ".a merge {\"x\": 2, \"b\": [3, 4], \"c\": null, \"d\": 5}",
                "<a x='2'>\n  <b>3</b>\n  <b>4</b>\n  <d>5</d>\n</a>",
            ),
            (
                "<a>\n <b>1</b>\n <b>3</b>\n</a>",
                ". patch [{\"op\": \"add\", \"path\": \"/a/b/1\", \"value\": 2}]",
                "<a>\n <b>1</b>\n <b>2</b>\n <b>3</b>\n</a>",
            ),
        ],
    );
}

#[test]
fn random_edits_equal_those_of_a_tree() {
    let seeds = [
        (Format::Yaml, include_str!("edited.yaml"), 500),
        (Format::Toml, include_str!("edited.toml"), 500),
    ];
    for (format, text, count) in seeds {
        let mut made = 0;
        for mut random in random::cases(count) {
            let text = match random.u8(..3) {
                0 => text.replace('\n', "\r\n"),
                1 => text.trim_end().into(),
                _ => text.into(),
            };
            match try_edit(&text, ReadOptions::new().format(format), &mut |bound| {
                random.usize(..bound)
            }) {
                Outcome::Made => made += 1,
                Outcome::Refused(error) => assert!(error.position().is_some(), "{error}"),
                Outcome::Wrong(why) => panic!("{why}"),
                Outcome::NotTried => panic!("{text}"),
            }
        }
        assert!(made > count * 2 / 3, "{made}");
    }
}

#[test]
fn the_encoding_and_its_mark_stay() {
    let utf16 = |text: &str| {
        Vec::from_iter(
            "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes),
        )
    };
    for (format, old, new) in
        [(Format::Yaml, "a: ø\n", "a: å\n"), (Format::Toml, "a = 'ø'", "a = 'å'")]
    {
        let (old, mut out) = (utf16(old), Vec::new());
        let document = Document::from_slice(&old).with_options(ReadOptions::new().format(format));
        edit(".a set å").apply(document, &mut out).unwrap();
        assert_eq!(out, utf16(new));
    }
}

#[test]
fn a_stream_of_yaml_is_held_a_document_at_a_time() {
    let (text, mut out) = ("---\nn: 1\n".repeat(500), Vec::new());
    let options = ReadOptions::new().format(Format::Yaml).max_record(64);
    let bound = Search::from(path(".n")).bind("by", 2);
    let update = Edit::update_all(bound, "@ + $by".parse().unwrap());
    assert_eq!(
        update.apply_and_count(Document::from_text(&text).with_options(options), &mut out).unwrap(),
        500
    );
    assert_eq!(out, text.replace('1', "3").as_bytes());
}

#[test]
fn what_waits_behind_a_new_element_is_limited() {
    let text = format!("<a><b/>{}</a>", "<c/>".repeat(100_000));
    let apply = |max_record| {
        let (document, mut out) = (drip(text.as_bytes(), 4096), Vec::new());
        edit(".a.b append é")
            .apply(document.with_options(ReadOptions::new().max_record(max_record)), &mut out)
            .map(|_| out)
    };
    assert_eq!(apply(1 << 20).unwrap(), text.replace("<b/>", "<b/><b>é</b>").as_bytes());
    assert_eq!(apply(1 << 16).unwrap_err().kind(), datapath::ErrorKind::LimitExceeded);
}
