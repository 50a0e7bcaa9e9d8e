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
        ("@.frae>10 || @.fare<7", "@.fare>10 || @.fare<7", "1 2"),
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

    check("warning", "query '$.a.b' --set 2", r#"{"a.b":1}"#, r#"["a.b"]"#, r#"{"a.b":2}"#);
    check("warning", "query .a.b --set 2 --create", r#"{"a.b":1}"#, "a.b", r#"{"a.b":2}"#);
}

#[test]
fn a_path_that_misses_is_respelled() {
    let flat = r#"{"x":{"log":{"at":1},"log.level":{"n":"e"}}}"#;
    check(
        "error",
        "find x.log.level.n",
        r#"{"x":{"log.level":{"n":"e"}}}"#,
        r#"x["log.level"].n"#,
        "\"e\"",
    );
    check("warning", "find x.log.level.n -m", flat, r#"x["log.level"].n"#, "\"e\"");
    check("warning", "query .x.log.level.n", flat, r#"$.x["log.level"].n"#, "\"e\"");
    check("warning", "query '$[*].a.b'", r#"[{"a.b":1}]"#, r#"$[*]["a.b"]"#, "1");
    let nested = r#"{"a":[{"b":[5,6]},{"b":[7]}]}"#;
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
        let is_query_to_get = path.starts_with("a[");
        for command in [&["find", path][..], &["find", path, "-m"], &["get", path]] {
            if is_query_to_get && command[0] == "get" {
                run(command, json).prints(&format!("{wanted}\n"));
                continue;
            }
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
        (vec!["query", ".", "-m"], "find", r#"{"a":1}"#),
        (vec!["query", ".", "--ignore-missing-key"], "find", r#"{"a":1}"#),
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

#[test]
fn a_filter_in_another_language_is_respelled() {
    for (filter, advice, ids) in [
        ("id=1 or id=2", "id=1,2", "1 2"),
        ("zip=10||zip=30", "zip=10,30", "1 3"),
        ("id=3 or to='Oslo' and fare>10", r#"--where @.id==3 || @.to=="Oslo" && @.fare>10"#, "1 3"),
        ("id>0 && id<3", "id>0;id<3", "1 2"),
        ("qty=12;to='Oslo' AND id=1", "qty=12;to='Oslo';id=1", "1"),
        ("id=2,to=Bergen", "id=2;to=Bergen", "2"),
        ("id=1,id=2", "id=1,2", "1 2"),
        ("id!==1", "id!=1", "2 3"),
        ("id<>1", "id!=1", "2 3"),
        ("to===Oslo", "to==Oslo", "1"),
        ("fare=>7", "fare>=7", "1 3"),
        ("fare=<7", "fare<=7", "2 3"),
        ("to=~^B", "to~=^B", "2"),
        ("fare<1,000", "fare<1000", "1 2 3"),
        ("fare>6,5", "fare>6.5", "1 3"),
        ("to>1", r#"to>"1""#, "1 2 3"),
        (r#"fare>"7""#, "fare>7", "1"),
    ] {
        let command = format!("find . -m -s id -f {}", shlex::try_quote(filter).unwrap());
        let wanted: Vec<_> = ids.split(' ').map(|id| format!("{{\"id\":{id}}}")).collect();
        check("error", &command, ROWS, advice, &wanted.join("\n"));
    }
    assert_eq!(advised(&run(&["find", ".", "-f", "tags.0=a"], ROWS)), ["tags[0]"]);
}

#[test]
fn a_write_of_what_is_syntax_elsewhere_is_refused_and_respelled() {
    check("error", "set $.b 2 --create", r#"{"a":1}"#, "--set 2", r#"{"a":1,"b":2}"#);
    check("error", "set a.*.b 2 --create", r#"{"a":{"x":{}}}"#, "$.a", r#"{"a":{"x":{"b":2}}}"#);
    check("error", "set a.* 2", r#"{"a":{"x":{}}}"#, "$.a.*", r#"{"a":{"x":2}}"#);
    check("error", "set /a/b~1c 2", r#"{"a":{}}"#, "a.b/c", r#"{"a":{"b/c":2}}"#);
    check("error", "set 'a[]' 9", r#"{"a":[1,2]}"#, "--append", r#"{"a":[1,2,9]}"#);
    for meant in [r#""*""#, r#""$".b"#, "a.$.b", "$schema", "paths./users"] {
        assert_eq!(run(&["set", meant, "2", "--create"], "{}").err, "", "{meant}");
    }
    run(&["set", "*", "2"], r#"{"*":1}"#).prints(r#"{"*":2}"#);
}

#[test]
fn the_four_hints_come_from_a_sample_and_quiet_turns_them_off() {
    for (arguments, hint) in [
        (&["find", ".", "-m", "-f", "frae>10"][..], "the nearest name is `fare`"),
        (&["find", ".", "-m", "-f", "log.ta=1"], "the nearest name is `at`"),
        (&[".", "-s", "{id,TO}"], "the nearest name is `id`"),
        (&[".", "-w", "@.zip>15"], "has numbers in quotes"),
        (&[".", "-w", "@.id!='1'"], "but has numbers;"),
        (&[".tags.length"], "a member called `length`"),
        (&["$[?@.to=='Oslo']"], "`. --where \"@.to=='Oslo'\"`"),
    ] {
        let loud = run(arguments, ROWS);
        assert!(loud.err.starts_with("warning") && loud.err.contains(hint), "{loud:?}");
        let quiet = run(&[arguments, &["--quiet"]].concat(), ROWS);
        assert_eq!(quiet, Run { err: String::new(), ..loud });
    }
    for arguments in
        [&[".", "-s", "id,absent"][..], &[".", "-w", "!@.absent"], &[".", "-s", "log.level"]]
    {
        assert_eq!(run(arguments, ROWS).err, "", "{arguments:?}");
    }
    run(&[".a.length"], r#"{"a":{"length":2}}"#).prints("2\n");
    let err = run(&["find", ".", "-s", "name"], "{\"nam\u{9b}\":1}").err;
    assert!(err.starts_with("warning") && !err.contains('\u{9b}'), "{err:?}");
}
