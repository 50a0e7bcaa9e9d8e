//! What VALUE means to `set`, and to the edits of `query`.

/// The output, or the messages if the status is 2.
fn run(arguments: &[&str], input: &str) -> Result<String, String> {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_datapath"));
    let output = command.args(arguments).write_stdin(input).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    match output.status.code() {
        Some(0) if err.is_empty() => Ok(out),
        Some(2) if out.is_empty() => Err(err),
        status => panic!("{arguments:?}: {status:?}, {out}, {err}"),
    }
}

/// What both commands make of `{"a":OLD}`.
fn stored(value: &str, options: &[&str], old: &str) -> Result<String, String> {
    let input = format!("{{\"a\":{old}}}");
    let [set, query] = [&["set", "a", value][..], &[".a", "--set", value]]
        .map(|command| run(&[command, options].concat(), &input));
    assert_eq!(set, query);
    set.map(|json| json["{\"a\":".len()..json.len() - 1].into())
}

#[test]
fn the_old_value_decides_unless_an_option_does() {
    for (value, options, old, new) in [
        ("1.10", &[][..], r#""1.9""#, r#""1.10""#),
        ("1.10", &["--json"], r#""1.9""#, "1.10"),
        ("1.10", &["--force"], "2", "1.10"),
        ("False", &[], "true", "false"),
        ("False", &["--string"], "true", r#""False""#),
        ("[1,]", &[], "[]", "[1]"),
        ("[1,]", &["--json"], "0", "[1]"),
        ("{b:c}", &["--lenient"], "{}", r#"{"b":"c"}"#),
        ("[\"b", &["--string"], "[]", r#""[\"b""#),
    ] {
        assert_eq!(stored(value, options, old).as_deref(), Ok(new), "{value} {options:?}");
    }
}

#[test]
fn what_is_meant_as_json_and_is_none_is_refused() {
    for (value, options, old) in [
        (r#"{"x":1"#, &[][..], "0"),
        ("[1, 2", &[], "[]"),
        ("[1,]", &["--strict"], "[]"),
        ("ramp", &["--json"], r#""a""#),
        ("False", &["--json"], "true"),
    ] {
        let error = stored(value, options, old).unwrap_err();
        assert!(error.starts_with("error[bad-document]") && error.contains("--string"), "{error}");
    }
    assert!(run(&["set", "a", "1", "--json", "--string"], "{}").is_err());
}

#[test]
fn an_appended_value_is_read_alike() {
    let append = |arguments: &[&str]| run(&[&[".", "--append"], arguments].concat(), "[]");
    assert_eq!(append(&[r#"{"x":1,}"#]).unwrap(), r#"[{"x":1}]"#);
    assert_eq!(append(&["[WIP] ramp"]).unwrap(), r#"["[WIP] ramp"]"#);
    assert!(append(&[r#"{"x":1"#]).unwrap_err().contains("--string"));
    assert!(append(&["ramp", "--json"]).is_err());
}
