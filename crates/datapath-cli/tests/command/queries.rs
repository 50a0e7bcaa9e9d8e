//! A query means what was typed, or is refused.

use crate::support::{Run, folder, run, run_in};

fn typed(command: &str, input: &str) -> Run {
    let words = shlex::split(command).unwrap();
    run(&words.iter().map(String::as_str).collect::<Vec<_>>(), input)
}

/// Each command prints these lines, joined by blanks, and no message.
#[track_caller]
fn check(input: &str, cases: &[(&str, &str)]) {
    for (command, lines) in cases {
        let run = typed(command, input);
        assert_eq!((&*run.out.trim_end().replace('\n', " "), &*run.err), (*lines, ""), "{command}");
    }
}

#[track_caller]
fn refuse(command: &str, input: &str, pieces: &[&str]) {
    let run = typed(command, input);
    run.fails_with(pieces);
    assert_eq!(run.out, "", "{command}");
}

#[test]
fn a_value_is_read_as_people_write_it() {
    let rows = r#"{"id":1,"to":"Oslo","n":12.0,"t":["a","b"],"s":"Smith, John","h":"09","p":0.75}
        {"id":2,"to":"O'Hare","n":12,"t":["b"],"s":"[ERROR]","h":"15","p":0.25}
        {"id":3,"to":" a*;b ","n":"12.0","t":[],"s":"Pride or Prejudice","h":" 7","p":null}"#;
    for (filter, ids) in [
        (r#"to!="Oslo""#, "2 3"),
        ("to='Oslo'", "1"),
        ("to=“Oslo”", "1"),
        ("to=='O'Hare'", "2"),
        ("to=O'Hare", "2"),
        (r#"to="Oslo", 'O'Hare'"#, "1 2"),
        (r#"to=" a*;b ";id>0"#, "3"),
        (r#"to="O*""#, ""),
        (r#"to=["O*", "Oslo"]"#, "1"),
        (r#"to=*"*;"*"#, "3"),
        ("to~='^O'", "1 2"),
        (" to = Oslo ; id > 0 ; ", "1"),
        ("to != Oslo, O'Hare", "3"),
        (r#""to"=Oslo"#, "1"),
        ("s=Pride or Prejudice", "3"),
        ("s=Smith, John", "1"),
        ("s=[ERROR]", "2"),
        (r#"s=["x", "a=b"]"#, ""),
        ("s!=[ERROR]", "1 3"),
        ("s=[Pride or Prejudice, x]", "3"),
        ("n=12", "1 2"),
        ("n!=1.2e1", "3"),
        ("n=12.0", "1 2 3"),
        (r#"n="12""#, "2"),
        ("t=a;t=b", "1"),
        ("h<12", "1 3"),
        ("h>=09", "1 2"),
        ("p>.5", "1"),
        ("p<+.5", "2"),
    ] {
        let found = run(&["find", ".", "-f", filter, "-s", "id", "--tsv"], rows);
        let lines: Vec<_> = found.out.lines().skip(1).collect();
        assert_eq!((&*lines.join(" "), &*found.err), (ids, ""), "{filter}");
    }
    check(
        "<r><i><n>12.0</n></i><i><n>13</n></i></r>",
        &[("find r.i -f n=12 -c", "1"), ("find r.i -f 'n>\"12\"' -c", "2")],
    );
    check(r#"{"a":{"b":1}}"#, &[("find . -f key=a.b=1 -c", "1")]);
    check(
        r#"{"a":1} {"env":"canary"} 7"#,
        &[("find . -m -f env!=canary", r#"{"a":1} 7"#), ("find . -m -f env=canary -c", "1")],
    );
    refuse("find . -f 'dn=cn=a,dc=b'", "{}", &["bad-filter", r#"dn="cn=a,dc=b""#]);
    refuse("find . -f 'n=1,000'", "{}", &["bad-filter", "n=1000"]);
    check(r#"{"n":404}"#, &[("find . -f n=200,404 -c", "1")]);
}

#[test]
fn a_filter_is_judged_on_the_whole_input() {
    let vessels = r#"{"vessel":{"name":"T"}} {"id":1}"#;
    refuse("find . -f vesel.name=T", vessels, &["path-not-found", "`vessel`"]);
    refuse(
        "find . -f 'd>=2024'",
        r#"{"d":"2024-05-01"} {"d":null}"#,
        &["filter-not-applicable", r#"d>="2024""#],
    );
    refuse(
        "find . -f 't>2024-05-01'",
        r#"{"t":1714521600}"#,
        &["filter-not-applicable", "1714521600"],
    );
    check(vessels, &[("find . -f vessel.name=X -c", "0"), ("find . -f other.name=T -cm", "0")]);
    check(r#"{"d":"n/a"} {"d":3}"#, &[("find . -f 'd>5' -c", "0")]);
    check(r#"{"d":null} {"d":""}"#, &[("find . -f 'd>5' -c", "0")]);
    check("[]", &[("find . -f a.b=1 -c", "0")]);

    let dir = folder(&[("a", br#"{"id":1}"#), ("b", br#"{"v":{"n":1}}"#), ("c", br#"{"id":2}"#)]);
    for threads in ["1", "3"] {
        let find = |files: &[&str]| {
            run_in(
                dir.path(),
                &[&["find", ".", "-f", "v.n=1", "-cH", "-j", threads], files].concat(),
                "",
            )
        };
        find(&["a", "b", "c"]).prints("a:0\nb:1\nc:0\n");
        find(&["a", "c"]).fails_with(&["path-not-found"]);
    }
    run_in(dir.path(), &["find", ".", "a", "-f", "v.n!=1", "--range", "0..", "-c"], "")
        .prints("1\n");
}

#[test]
fn a_run_of_steps_also_names_the_member_with_the_dots() {
    let both = r#"{"log.level":"flat","log":{"level":"nested"}} {"log":{"at":1},"log.level":"flat"} {"log":"x","log.level":"flat"}"#;
    check(
        both,
        &[
            ("get log.level -r", "nested flat flat"),
            ("find . -f log.level=flat -c", "2"),
            ("find . -m -f '\"log\".level=flat' -c", "0"),
            (". -s log.level --tsv", "log.level nested flat flat"),
            (". --count-by log.level --tsv", "log.level\tcount flat\t2 nested\t1"),
        ],
    );
    check(
        r#"{"x":{"a.b":{"c.d.e":[{"f.g":1}]}}}"#,
        &[
            ("get x.a.b.c.d.e.0.f.g", "1"),
            (". -s 'x.a.b.c.d.e[*].f.g'", r#"{"x.a.b.c.d.e[*].f.g":[1]}"#),
            ("set x.a.b.new 2", r#"{"x":{"a.b":{"c.d.e":[{"f.g":1}],"new":2}}}"#),
            ("remove x.a.b.c.d.e", r#"{"x":{"a.b":{}}}"#),
        ],
    );
    check(
        r#"{"a.b":1,"a":{}}"#,
        &[("set a.b 9", r#"{"a.b":9,"a":{}}"#), ("set '\"a\".b' 9", r#"{"a.b":1,"a":{"b":9}}"#)],
    );
    check(
        "<p><o><m.c.s>8</m.c.s></o></p>",
        &[
            ("get p.o.m.c.s", "8"),
            ("set p.o.m.c.s 17", "<p><o><m.c.s>17</m.c.s></o></p>"),
            ("find p.o -f m.c.s=8 -c", "1"),
        ],
    );

    // An object beyond the lookahead is taken as it comes.
    let wide: String = (0..90_000).map(|id| format!("\"a.{id}\":0,")).collect();
    run(&["get", "a.b"], format!("{{{wide}\"a.b\":1}}")).prints("1\n");
    run(&["get", "a.b"], format!("{{\"a\":{{\"b\":2}},{wide}\"a.b\":1}}")).prints("2\n");
    run(&["set", "a.b", "9", "--create"], format!("{{{wide}\"a.b\":1}}"))
        .prints(&format!("{{{wide}\"a.b\":9}}"));
    run(&["set", "a.b", "9"], format!("{{\"a\":{{}},{wide}\"a.b\":1}}"))
        .fails_with(&["duplicate-key", "`a.b`"]);
}

#[test]
fn brackets_mean_the_same_in_every_command() {
    check(
        r#"{"a":[{"b":[5,6]},{"b":[7]}],"env":{"HOME":"x"}}"#,
        &[
            ("get 'a[0].b[1]'", "6"),
            ("get 'a[-1].b'", "[7]"),
            ("get 'a[*].b[0]'", "5 7"),
            ("get \"env['HOME']\"", "\"x\""),
            (
                "set \"env['a.b']\" y",
                r#"{"a":[{"b":[5,6]},{"b":[7]}],"env":{"HOME":"x","a.b":"y"}}"#,
            ),
            ("set 'a[*].b' 0", r#"{"a":[{"b":0},{"b":0}],"env":{"HOME":"x"}}"#),
            ("remove 'a[0]'", r#"{"a":[{"b":[7]}],"env":{"HOME":"x"}}"#),
        ],
    );
    check(r#"[{"a[0]":1}]"#, &[("get '[0].\"a[0]\"'", "1")]);
}

#[test]
fn an_array_stands_for_its_entries_where_their_members_are_read() {
    let rows = r#"[{"id":1,"pw":"x"},{"id":2,"pw":"y"}]"#;
    check(
        rows,
        &[
            (". -s id", r#"{"id":1} {"id":2}"#),
            (". -w @.id==1 -c", "1"),
            (". --count-by pw -n 1", r#"{"pw":"x","count":1}"#),
            (". -w 'length(@)==2' -c", "1"),
            (". -w '$[0].id==1' -c", "1"),
            (". -w @.id==1 --remove", r#"[{"id":2,"pw":"y"}]"#),
        ],
    );
    check(
        &format!(r#"{{"g":[{{"u":{rows}}}],"m":[[{rows},3]]}}"#),
        &[
            ("'$..u' -s id", r#"{"id":1} {"id":2}"#),
            ("find 'g[*].u' -s id", r#"{"id":1} {"id":2}"#),
            ("'$.m[*]' -s id", r#"[[{"id":1},{"id":2}],3]"#),
            ("find m -s id --result", r#"{"m":[[[{"id":1},{"id":2}],3]]}"#),
            ("'$.m[0]' -s '[1]'", r#"{"[1]":3}"#),
        ],
    );
    check("<r><u id='1' pw='x'/><u id='2' pw='y'/></r>", &[(".r.u -s id", r#"{"id":1} {"id":2}"#)]);
    check(r#"{"a":1,"b":2,"c":{"d":3}}"#, &[(". -s b,c.d,a", r#"{"b":2,"c.d":3,"a":1}"#)]);
    refuse(". -w @.id==1 --remove", r#"{"id":1}"#, &["the root cannot be removed"]);
}

#[test]
fn a_condition_on_a_scalar_is_not_taken_for_one_on_its_root() {
    for line in [r#"{"level":"info","t":1}"#, r#"{"t":1,"level":"info"}"#] {
        refuse(".t -w '@.level!=\"error\"'", line, &["`$.level`", "$.level!=\"error\""]);
        check(line, &[(".t -w '$.level==\"info\"'", "1"), ("'$.*' -w @.level -c", "0")]);
    }
    check(r#"{"t":null,"level":1} {"t":{"level":2},"level":1}"#, &[(".t -w @.level==2 -c", "1")]);
}

#[test]
fn patterns_take_the_usual_classes() {
    check(
        r#"["a1","B c","Müller"]"#,
        &[
            (r#"'$[?search(@,"\\d")]'"#, r#""a1""#),
            (r#"'$[?match(@,"(?i)b\\sC")]'"#, r#""B c""#),
            (r#"'$[?match(@,"[\\w]+")]' -c"#, "2"),
            (r#"'$[?search(@,"\\bc")]' -c"#, "1"),
        ],
    );
    refuse(r#"'$[?search(@,"(?:a)")]'"#, "[]", &["bad-regex", "(a)"]);
}

#[test]
fn an_edit_is_refused_if_its_condition_holds_only_by_accident() {
    let users = r#"{"u":[{"role":"admin","id":"1","off":false,"t":["1"]},{"role":"guest","id":"2","x":1,"t":[]}]}"#;
    for condition in [
        "@.rol!='admin'",
        "@.id!=1",
        "@.off",
        "!match(@.rol,'a.*')",
        "!(@.id>1)",
        "!@.t[?@==1]",
        "@.role=='guest' && @.y!=1",
    ] {
        for command in
            [format!("\"$.u[?{condition}]\" --remove"), format!(".u -w \"{condition}\" --set 0")]
        {
            refuse(&command, users, &["filter-not-applicable", "--force"]);
            assert_eq!(typed(&format!("{command} --force"), users).status, 0, "{command}");
        }
    }
    for condition in
        ["@.x!=1", "@.y==null || @.x", "@.y=='z' || @.role=='admin'", "@.off==false", "!@.x"]
    {
        let run = typed(&format!("\"$.u[?{condition}]\" --remove"), users);
        assert_eq!(
            (run.status, run.out.matches("role").count(), &*run.err),
            (0, 1, ""),
            "{condition}"
        );
    }
    assert_eq!(typed("'$.u[?@.y!=1].absent' --remove", users).status, 1);
    refuse("'$.r.u[?@.rol!=\"a\"]' --remove", "<r><u role='a'/></r>", &["--force"]);
    refuse("'$[?@.a!=1]' --remove", "[[2],3]", &["--force"]);

    // Output waits until a late record settles the doubt, and is lost if none does.
    let log = "{\"pw\":1}\n".repeat(200_000);
    let command = [".pw", "-w", "$.role!='admin'", "--set", "0"];
    run(&command, log.clone() + r#"{"pw":1,"role":"admin"}"#)
        .prints(&(log.replace('1', "0") + r#"{"pw":1,"role":"admin"}"#));
    refuse(".pw -w \"$.role!='admin'\" --set 0", &log, &["line 1,", "`$.role`"]);

    let dir = folder(&[("a", br#"[{"r":"x"},{"r":"y"}]"#), ("b", br#"[{"q":"x"}]"#)]);
    run_in(dir.path(), &["$[?@.r!='x']", "a", "b", "--remove", "-i"], "").fails_with(&["b: "]);
    let read = |name| std::fs::read_to_string(dir.path().join(name)).unwrap();
    assert_eq!([read("a"), read("b")], [r#"[{"r":"x"}]"#, r#"[{"q":"x"}]"#]);
}

#[test]
fn options_may_come_first() {
    check(
        r#"{"v":"1","w":2}"#,
        &[
            ("-r .v", "1"),
            ("-rn 1 .v", "1"),
            ("-s .  -n1 --color never .w", "2"),
            ("-r get v", "1"),
            ("-q -f v=1 find . -c", "1"),
        ],
    );
}
