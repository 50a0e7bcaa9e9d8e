//! Each piece of advice is pasted into the command that drew it, and must give the wanted answer.

use crate::support::{Run, folder, run, run_in};

/// The words of the first thing in backticks after `help:`, as a shell splits them.
#[track_caller]
fn advised(run: &Run) -> Vec<String> {
    let help = run.err.split_once("help:").unwrap_or_else(|| panic!("no help in {run:?}")).1;
    shlex::split(help.split('`').nth(1).unwrap_or_else(|| panic!("{run:?}"))).unwrap()
}

fn run_words(words: &[String], input: &str) -> Run {
    run(&words.iter().map(String::as_str).collect::<Vec<_>>(), input)
}

/// `command` draws one message. Its advice takes the place of the path, of the last option or of
/// the whole command, and then `wanted` is printed without a word.
#[track_caller]
fn check(level: &str, command: &str, input: &str, advice: &str, wanted: &str) {
    let mut words = shlex::split(command).unwrap();
    let first = run_words(&words, input);
    assert!(first.err.starts_with(level) && first.err.lines().count() == 2, "{command}: {first:?}");
    assert_eq!(first.status == 2, level == "error", "{command}: {first:?}");
    let pasted = advised(&first);
    assert!(pasted.join(" ").contains(advice), "{command}: {first:?}");
    match &pasted[..] {
        [path] => words[1].clone_from(path),
        [program, rest @ ..] if program == "datapath" => words = rest.into(),
        _ => drop(words.splice(words.len() - 2.., pasted)),
    }
    let second = run_words(&words, input);
    assert_eq!((second.out.trim_end(), &*second.err), (wanted, ""), "{command}: {first:?}");
}

const ROWS: &str = r#"
{"id":1,"to":"Oslo","fare":12.5,"qty":12.0,"zip":"10","tags":["a"],"note":"x,y","log.level":"error"}
{"id":2,"to":"Bergen","fare":6.00,"qty":12,"zip":"20","tags":["b"],"note":"","log.level":"info","log":{"at":1}}
{"id":3,"to":"O'Hare","fare":7,"qty":3,"zip":"30","tags":[],"note":"z","log.level":"info"}"#;

#[test]
fn a_filter_that_misses_is_respelled() {
    for (filter, advice, ids) in [
        (r#"to!="Oslo""#, "to!=Oslo", "2 3"),
        ("to='Oslo'", "to=Oslo", "1"),
        ("to=='Oslo'", "to==Oslo", "1"),
        ("to=“Oslo”", "to=Oslo", "1"),
        (r#"to="O'Hare""#, "to=O'Hare", "3"),
        (r#"to="Oslo","Bergen""#, "to=Oslo,Bergen", "1 2"),
        (r#"note="x,y""#, r#"note=["x,y"]"#, "1"),
        (r#"note="""#, "note=", "2"),
        ("to~='^B'", "to~=^B", "2"),
        ("to>'C'", "to>C", "1 3"),
        ("fare> 10", "fare>10", "1"),
        ("to=Oslo, Bergen", "to=Oslo,Bergen", "1 2"),
        ("id=1 or id=2", "--where @.id==1 || @.id==2", "1 2"),
        ("to=Oslo OR Bergen", "--where", "1 2"),
        ("zip=10||zip=30", r#"@.zip=="10""#, "1 3"),
        ("tags=b or to=O*;fare>6.5", "--where", "1 3"),
        ("id=3 or to='Oslo' and fare>10", "--where", "1 3"),
        ("id=3 or log.level=error", r#"@["log.level"]"#, "1 3"),
        ("id>0 && id<3", "id>0;id<3", "1 2"),
        ("to=Oslo and id=1", "to=Oslo;id=1", "1"),
        ("id=2,to=Bergen", "id=2;to=Bergen", "2"),
        ("id=1,id=2", "--where", "1 2"),
        ("id!==1", "@.id!=1", "2 3"),
        ("to===Oslo", "--where", "1"),
        ("fare=>7", "fare>=7", "1 3"),
        ("qty=12", "qty==12", "1 2"),
        ("fare=12.50", "fare==12.50", "1"),
        ("fare!=6", "--where @.fare!=6", "1 3"),
        ("fare=6,7", "--where", "2 3"),
        (r#"log.level="error""#, r#"["log.level"]=error"#, "1"),
        ("log.ta=1", "log.at=1", "2"),
        ("frae>10", "fare>10", "1"),
        (".id=1", "id=1", "1"),
        ("to = 'Oslo'", "to=Oslo", "1"),
        ("id>1; to=Bergen", "id>1;to=Bergen", "2"),
    ] {
        let command = format!("find . -m -s id -f {}", shlex::try_quote(filter).unwrap());
        let wanted: Vec<_> = ids.split(' ').map(|id| format!("{{\"id\":{id}}}")).collect();
        check("warning", &command, ROWS, advice, &wanted.join("\n"));
    }
    check("warning", "find a -f '.=1 or .=3'", r#"{"a":[1,2,3]}"#, "@==1", "1\n3");
    check("warning", "find a -f 'a!=1'", r#"{"a":[1.0,2]}"#, "@!=1", "2");
    check("warning", "find . -c -f a=1,3", r#"{"a":[1.0,2]}"#, "@.a[?", "1");
}

#[test]
fn another_spelling_of_an_integer_is_seen_wherever_it_stops_being_digits() {
    for (integer, spellings) in [
        ("0", &["-0", "0.0", "0e0"][..]),
        ("10", &["10.0", "1e1", "1E+1", "100e-1"]),
        ("100", &["100.0", "100E0"]),
        ("1000", &["1000.0", "1000e0", "1e3"]),
        ("123456789", &["123456789.0", "123456789E0"]),
    ] {
        let command = format!("find . -c -f n={integer}");
        // The first record shows that the key exists, so the later ones take the quick way.
        let input = |number| format!(r#"[{{"n":7}},{{"n":{integer}}},{{"n":{number}}}]"#);
        for spelling in spellings {
            check("warning", &command, &input(*spelling), &format!("n=={integer}"), "2");
        }
        let right = run_words(&shlex::split(&command).unwrap(), &input("1000000"));
        assert_eq!((&*right.out, &*right.err), ("1\n", ""), "{command}");
    }
}

#[test]
fn a_name_with_an_at_sign_is_explained_for_xml_and_respelled_for_json() {
    check("error", "query '$..@id'", r#"{"a":{"@id":1}}"#, "$..['@id']", "1");
    let xml = "<a><b id='1'/></a>";
    assert!(run(&["$..@id"], xml).err.contains("an XML attribute is named without `@`"));
    assert_eq!(run(&["$..id"], xml).out, "1\n");
}

#[test]
fn a_condition_that_misses_is_respelled() {
    for (condition, advice, ids) in [
        (r#"@.log.level=="error""#, r#"@["log.level"]=="error""#, "1"),
        ("@.frae>10 || @.frae<7", "@.fare>10 || @.fare<7", "1 2"),
        ("@.To!='Oslo'", "@.to!='Oslo'", "2 3"),
        ("@.log.ta", "@.log.at", "2"),
        ("length(@.tag)==0", "length(@.tags)==0", "3"),
    ] {
        let first = run(&["find", ".", "-s", "id", "-w", condition], ROWS);
        assert_eq!(advised(&first), [advice], "{first:?}");
        let second = run(&["find", ".", "-s", "id", "-w", advice], ROWS);
        let wanted: String = ids.split(' ').map(|id| format!("{{\"id\":{id}}}\n")).collect();
        assert_eq!((second.out, &*second.err), (wanted, ""));
    }
    let rows = r#"[{"keep":true},{"keep":false,"a.b":1}]"#;
    check("warning", "query '$[?@.kepe==true]'", rows, "@.keep", r#"{"keep":true}"#);
    check("warning", "query '$[?@.kepe!=true]' --remove", rows, "@.keep", r#"[{"keep":true}]"#);
    check("warning", "query '$.a.b' --set 2", r#"{"a.b":1}"#, r#"["a.b"]"#, r#"{"a.b":2}"#);
    check("warning", "query .a.b --set 2 --create", r#"{"a.b":1}"#, "a.b", r#"{"a.b":2}"#);
}

#[test]
fn a_set_that_adds_a_root_or_a_wildcard_gets_the_query() {
    check("warning", "set $.b 2 --create", r#"{"a":1}"#, "--set 2", r#"{"a":1,"b":2}"#);
    check("warning", "set a.*.b 2 --create", r#"{"a":{"x":{}}}"#, "$.a", r#"{"a":{"x":{"b":2}}}"#);
    for meant in ["*", r#""$".b"#, "a.$.b"] {
        assert_eq!(run(&["set", meant, "2", "--create"], "{}").err, "", "{meant}");
    }
}

#[test]
fn a_selection_that_misses_is_respelled() {
    let row = r#"{"id":1,"to":"x","user":{"name":"n"},"a.b":2}"#;
    for (options, advice, wanted) in [
        ("-s 'id, to'", "id,to", r#"{"id":1,"to":"x"}"#),
        ("-s '{id, to}'", "id,to", r#"{"id":1,"to":"x"}"#),
        ("-s .id,.user.name", "id,user.name", r#"{"user.name":"n","id":1}"#),
        ("-s ID", "id", r#"{"id":1}"#),
        ("-s usr.nmae", "user.name", r#"{"user.name":"n"}"#),
        ("-s a.b", r#"["a.b"]"#, r#"{"a.b":2}"#),
        ("--count-by a.b", r#"--count-by ["a.b"]"#, r#"{"a.b":2,"count":1}"#),
    ] {
        check("warning", &format!("find . -m {options}"), row, advice, wanted);
        check("warning", &format!("query . {options}"), row, advice, wanted);
    }
}

#[test]
fn a_selection_on_an_array_of_objects_gets_the_path_to_them() {
    let rows = r#"[{"a":1,"b":2},{"a":1}]"#;
    check("warning", "query . -s b", rows, "$[*]", "{\"b\":2}\n{}");
    check("warning", "query . --count-by a", rows, "$[*]", r#"{"a":1,"count":2}"#);
    check("warning", "query .r -s a", r#"{"r":[{"a":1,"b":2}]}"#, "$.r[*]", r#"{"a":1}"#);
    run(&["query", ".", "--count-by", "."], r#"[{"a":1}]"#)
        .prints("{\".\":[{\"a\":1}],\"count\":1}\n");
    run(&["query", ".", "-s", "a"], r#"[{"a":1}] {"a":2}"#).prints("[{\"a\":1}]\n{\"a\":2}\n");
}

#[test]
fn a_condition_on_an_array_of_objects_gets_the_path_to_them() {
    check("warning", "query . -w @.a==1", r#"[{"a":1},{"a":2}]"#, "$[*]", r#"{"a":1}"#);
    check("warning", "query .r -w @.a", r#"{"r":[{"a":1},{}]}"#, "$.r[*]", r#"{"a":1}"#);
    run(&["query", ".", "-w", "@.a==1"], r#"[{"a":1}] {"a":1}"#).prints("{\"a\":1}\n");
    run(&["query", ".", "-w", "@[0]==1"], "[1] [2]").prints("[1]\n");
}

#[test]
fn an_error_in_a_key_is_respelled() {
    check("error", "find . -c -f \"to = 'Oslo'\"", ROWS, "to=Oslo", "1");
    check("error", "find . -c -f .u.n=1", r#"{"u":{"n":1}}"#, "u.n=1", "1");
    check("error", "find . -c -f 'to=\"*s*\"'", ROWS, "to=*s*", "1");
    assert_eq!(advised(&run(&["find", ".", "-s", "log.level"], ROWS)), [r#"["log.level"]"#]);
    assert_eq!(advised(&run(&["find", ".", "-f", "log.level=x"], ROWS)), [r#"["log.level"]"#]);
    assert_eq!(advised(&run(&["find", ".", "-f", "tags.0=a"], ROWS)), ["tags[0]"]);
}

#[test]
fn a_path_that_misses_is_respelled() {
    let flat = r#"{"x":{"log":{"at":1},"log.level":{"n":"e"}}}"#;
    check("error", "find x.log.level.n", flat, r#"x["log.level"].n"#, "\"e\"");
    check("warning", "find x.log.level.n -m", flat, r#"x["log.level"].n"#, "\"e\"");
    check("warning", "query .x.log.level.n", flat, r#"$.x["log.level"].n"#, "\"e\"");
    check("warning", "query '$[*].a.b'", r#"[{"a.b":1}]"#, r#"$[*]["a.b"]"#, "1");
    check("warning", "get x.log.level.n", flat, r#"x."log.level".n"#, "\"e\"");
    check("warning", "get p.a.b", "<p><a.b>1</a.b></p>", r#"p."a.b""#, "1");
    check("warning", "remove a.b", r#"{"a.b":1}"#, r#""a.b""#, "{}");

    let nested = r#"{"a":[{"b":[5,6]},{"b":[7]}]}"#;
    check("warning", "get 'a[0].b[1]'", nested, "a.0.b.1", "6");
    check("warning", "get 'a[*].b[0]'", nested, "query $.a[*].b[0]", "5\n7");
    check("warning", "get 'a[-1].b'", nested, "query", "[7]");
    check("warning", "remove 'a[0]'", nested, "a.0", r#"{"a":[{"b":[7]}]}"#);
    check("error", "get '[0].b'", r#"[{"b":1}]"#, "0.b", "1");
    check("error", "find a.0.b.1", nested, "a[0].b[1]", "6");
}

#[test]
fn a_path_in_another_language_gets_its_query() {
    let json = r#"{"a":[{"b":1},{"b":2}],"p":{"x":{"v":3}}}"#;
    for (path, wanted) in [
        ("$.a[0].b", "1"),
        ("p.*.v", "3"),
        ("a.*.b", "1\n2"),
        ("..v", "3"),
        ("p..v", "3"),
        ("a[1:].b", "2"),
        ("a[?@.b>1].b", "2"),
        ("$['p'].x.v", "3"),
        (".a[] | select(.b > 1 and .b < 3) | .b", "2"),
        (".p | .x.v", "3"),
    ] {
        for command in [&["find", path][..], &["find", path, "-m"], &["get", path]] {
            let first = run(command, json);
            assert!(first.status != 0 && !first.err.contains("-m "), "{command:?}: {first:?}");
            let second = run_words(&advised(&first)[1..], json);
            assert_eq!(
                (second.out.trim_end(), &*second.err),
                (wanted, ""),
                "{command:?}: {first:?}"
            );
        }
    }
    let dir = folder(&[("my file", json.as_bytes())]);
    let first = run_in(dir.path(), &["find", "p.*", "my file", "-cm", "-s", "v"], "");
    assert_eq!(
        advised(&first),
        ["datapath", "query", "$.p.*", "my file", "--select", "v", "--count"]
    );
}

#[test]
fn the_spellings_of_jq_work() {
    let json = r#"{"a":[{"id":1}],"b c":{"d":2}}"#;
    for path in [".a[].id", "a[].id", ".a[0].id", ".a.[0].id"] {
        run(&["find", path], json).prints("1\n");
    }
    for command in ["find", "get"] {
        run(&[command, ".\"b c\".d"], json).prints("2\n");
        run(&[command, ".[0]"], "[3]").prints("3\n");
    }
    run(&["get", ".a[0].id"], json).prints("1\n");
    run(&["set", ".v", "2"], "{\"v\":1}").prints("{\"v\":2}");
}

#[test]
fn a_write_beside_the_member_that_was_meant_is_refused() {
    let array = r#"{"a":[1,2]}"#;
    check("error", "set 'a[0]' 9", array, "a.0", r#"{"a":[9,2]}"#);
    check("error", "set 'a[*]' 9", array, "--set", r#"{"a":[9,9]}"#);
    check("error", "set 'a[]' 9", array, "--append", r#"{"a":[1,2,9]}"#);
    check(
        "error",
        "set 'x.a[0].b' 9 --create",
        r#"{"x":{"a":[{}]}}"#,
        "x.a.0.b",
        r#"{"x":{"a":[{"b":9}]}}"#,
    );
    check("error", "set a.b 9 --create", r#"{"a.b":1}"#, r#""a.b""#, r#"{"a.b":9}"#);
    check(
        "error",
        "set p.a.b 9 --create",
        "<p><a.b>1</a.b></p>",
        r#"p."a.b""#,
        "<p><a.b>9</a.b></p>",
    );
    check("error", "set a.b 9", r#"{"a.b":1}"#, r#""a.b""#, r#"{"a.b":9}"#);

    run(&["set", "\"a[0]\"", "9"], array).prints(r#"{"a":[1,2],"a[0]":9}"#);
    run(&["set", "a[0]", "9"], r#"{"a":1}"#).prints(r#"{"a":1,"a[0]":9}"#);
    run(&["set", "\"a\".b", "9", "--create"], r#"{"a.b":1}"#).prints(r#"{"a.b":1,"a":{"b":9}}"#);
    // Only the object that would get the member counts.
    let records = "{\"a.b\":1,\"a\":{}}\n{}\n";
    run(&["set", "a.b", "9", "--create"], records)
        .prints("{\"a.b\":1,\"a\":{\"b\":9}}\n{\"a\":{\"b\":9}}\n");
    let wide: String = (0..30_000).map(|id| format!("\"a.{id}\":0,")).collect();
    run(&["set", "a.b", "9", "--create"], format!("{{{wide}\"a.b\":1}}")).fails_with(&["\"a.b\""]);
}

#[test]
fn what_has_matched_in_any_file_was_meant() {
    let dir = folder(&[("a", br#"{"t":"x"}"#), ("b", br#"{"t":"'x', y or z=1","u":0}"#)]);
    for threads in ["1", "2"] {
        let arguments = ["find", ".", "a", "b", "-f", "t=='x', y or z=1", "-s", "u", "-j", threads];
        run_in(dir.path(), &arguments, "").prints("{\"u\":0}\n");
    }
    let rows = "{\"a\":1}\n{\"b\":\" x\",\"c\":1}";
    for filter in ["a=1;b= x", "a=2", "b=War and Peace"] {
        assert_eq!(run(&["find", ".", "-m", "-f", filter], rows).err, "", "{filter}");
    }
    run(&["find", ".", "-m", "-f", "a=1", "-s", "c"], rows).prints("{}\n");
}

#[test]
fn quiet_turns_warnings_off_and_changes_nothing_else() {
    let loud = run(&["find", ".", "-f", "to!='Oslo'", "-c"], ROWS);
    assert!(loud.err.starts_with("warning"));
    run(&["find", ".", "-f", "to!='Oslo'", "-c", "--quiet"], ROWS).prints(&loud.out);
    assert_eq!(run(&["get", "-q", "a[0]"], r#"{"a":[1]}"#).err, "");
    run(&["get", "-q", "a"], "{").fails_with(&["bad-document"]);
}

#[test]
fn a_name_from_the_document_is_advised_without_its_control_characters() {
    let json = "{\"nam\u{9b}\":1,\"\\u001b[2J\":2}";
    for target in ["name", "other"] {
        let err = run(&["find", ".", "-s", target], json).err;
        assert!(err.starts_with("warning") && !err.contains(['\u{9b}', '\u{1b}']), "{err:?}");
    }
    check("warning", "find . -c -s name", json, "\\u009b", "1");
}

#[test]
fn a_stray_line_is_not_called_yaml() {
    for stray in ["note: retrying", "[INFO] up", "2027-01-01 12:00 up", "- x", "{\"a\":\"cut"] {
        let run = run(&["find", "."], format!("{{}}\n{stray}\n{{}}\n"));
        run.fails_with(&["line 2", "--skip-bad-lines"]);
        assert!(!run.err.contains("YAML"), "{run:?}");
    }
    run(&["find", "."], "note: starting\n{}\n").fails_with(&["line 1", "--skip-bad-lines"]);
    run(&["find", "."], "note: starting\nport: 80\n").fails_with(&["YAML"]);
}

#[test]
fn a_file_in_place_of_the_path_is_named() {
    let dir = folder(&[("a.json", b"{}")]);
    run_in(dir.path(), &["query", "a.json"], "").fails_with(&["`datapath query PATH a.json`"]);
    run_in(dir.path(), &["get", "a.json"], "").fails_with(&["`datapath get PATH a.json`"]);
}

#[test]
fn an_option_of_another_command_names_that_command() {
    for (mut words, owner, wanted) in [
        (vec!["query", ".", "-f", "a=1"], "find", r#"{"a":1}"#),
        (vec!["query", ".", "--filter=a=1"], "find", r#"{"a":1}"#),
        (vec!["find", ".a", "--set", "2"], "query", r#"{"a":2}"#),
    ] {
        let refused = run(&words, r#"{"a":1}"#);
        assert_eq!(refused.status, 2);
        assert!(refused.err.contains(&format!("option of `datapath {owner}`\n")), "{refused:?}");
        words[0] = owner;
        assert_eq!(run(&words, r#"{"a":1}"#).out.trim_end(), wanted);
    }
    assert!(!run(&["find", ".", "--nowhere"], "").err.contains("an option of"));
}
