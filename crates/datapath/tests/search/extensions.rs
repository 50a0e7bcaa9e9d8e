use datapath::Query;

use crate::support::search_every_way;

#[track_caller]
fn check(json: &str, cases: &[(&str, &str)]) {
    for (query, expected) in cases {
        assert_eq!(search_every_way(json, &query.parse::<Query>().unwrap()), *expected, "{query}");
    }
}

#[test]
fn a_dot_is_the_value_itself() {
    check(
        "[1,2,3]",
        &[
            (".", r#"{"anonymousArray":[1,2,3]}"#),
            (".||.>1;anonymousArray<3", r#"{"anonymousArray":[2]}"#),
        ],
    );
    check(
        r#"{"a":1}"#,
        &[(".", r#"{"root":{"a":1}}"#), (".||a=2", "{}"), (r#".||.=*"a"*||a"#, r#"{"a":1}"#)],
    );
    check("7", &[(".||root=7", r#"{"root":7}"#), (".||x=7", "filter-not-applicable")]);
    check(
        "[[1,2],[3]]",
        &[
            (".||.=3", r#"{"anonymousArray":[[3]]}"#),
            (".||[*]<2", r#"{"anonymousArray":[[1,2]]}"#),
            (".||[0]=1", "filter-not-applicable"),
        ],
    );
}

#[test]
fn indexes_chain_and_count_from_the_end() {
    check(
        r#"{"g":[[1,2],[3,{"v":4}]],"s":5}"#,
        &[
            ("g[0][1]", r#"{"g":2}"#),
            ("g[-1][-1].v", r#"{"v":4}"#),
            ("g[-2]", r#"{"g":[1,2]}"#),
            ("g[-3]", "path-not-found"),
            ("g[99999999999999999999999]", "path-not-found"),
            ("g[-99999999999999999999999]", "path-not-found"),
            ("s[-1][0]", r#"{"s":5}"#),
            ("s[-2]", "path-not-found"),
            ("[-1]", "path-not-found"),
            (".||||g[-1][0]", r#"{"g[-1][0]":3}"#),
        ],
    );
}

#[test]
fn a_star_visits_every_entry() {
    check(
        r#"{"a":[{"b":[1,2]},{"b":[]},7,{"c":0}],"one":{"b":3},"none":[]}"#,
        &[
            ("a[*].b", "path-not-found"),
            ("a[*].b||||||ignore-missing-path", r#"{"b":[[1,2],[]]}"#),
            ("a[*].b[*]||||||ignore-missing-path", r#"{"b":[1,2]}"#),
            ("one[*].b", r#"{"b":[3]}"#),
            ("none[*].b", r#"{"b":[]}"#),
            ("gone[*]||||||ignore-missing-path", "{}"),
            ("[*].one.b", r#"{"b":[3]}"#),
            // The walk's error at the last entry outranks the filter's at the first.
            ("a[*].b||x=1", "path-not-found"),
            (".||a[*].c=0||one", "path-not-found"),
            (".||a[*].c=0||one||ignore-missing-path", r#"{"one":{"b":3}}"#),
            (
                ".||||a[*].b[*],none[*]||ignore-missing-target",
                r#"{"root":{"a[*].b[*]":[1,2],"none[*]":[]}}"#,
            ),
        ],
    );
}

#[test]
fn quoted_names_hold_anything() {
    check(
        r#"{"a.b":{"x,y":{"c":1},"n<":2,"p;q":3,"":4,"\"":5,"l||r":6}}"#,
        &[
            (r#"["a.b"]["x,y"].c"#, r#"{"c":1}"#),
            (r#"["a\u002eb"].[""]"#, r#"{"":4}"#),
            (r#"["a.b"]||["n<"]=2;["p;q"]>2||["x,y"],["\""]"#, r#"{"a.b":{"x,y":{"c":1},"\"":5}}"#),
            (r#"["a.b"]||["l||r"]=6||["x,y"].c"#, r#"{"c":1}"#),
            (r#".||["no"]=1"#, "filter-not-applicable"),
        ],
    );
}

#[test]
fn names_match_through_escapes() {
    check(
        r#"{"\u0061b":{"\ud83d\ude00":1,"a\\b":2,"a\/":"\u00e9"},"a":0}"#,
        &[
            ("ab.😀", r#"{"😀":1}"#),
            (r"ab.a\b", r#"{"a\\b":2}"#),
            ("ab||a/=é||a/", r#"{"a/":"é"}"#),
            (r#"ab||.=*"a/":"é"*||😀"#, r#"{"😀":1}"#),
        ],
    );
    check(r#"{"a":"b"}"#, &[(r#"a":"b"#, "path-not-found")]);
}

#[test]
fn numbers_compare_exactly_at_any_length() {
    let holds = |number: &str, clause: &str| {
        search_every_way(number, &format!(".||.{clause}").parse().unwrap()) != "{}"
    };
    for (low, high) in [
        ("9007199254740992", "9007199254740993"),
        ("0.1", "0.10000000000000000000000000000000000001"),
        ("-1e400", "-1e399"),
        ("-1e-400", "0"),
        ("99.9", "1E2"),
        (
            "10e99999999999999999999999999999999999999999",
            "2e100000000000000000000000000000000000000000",
        ),
    ] {
        assert!(
            holds(low, &format!("<{high}")) && holds(high, &format!(">{low}")),
            "{low} < {high}"
        );
        assert!(
            !holds(low, &format!(">={high}")) && !holds(low, &format!("=={high}")),
            "{low} < {high}"
        );
    }
    for (one, same) in [("1.50", "15e-1"), ("-0.0", "0"), ("0.001e3", "1"), ("0e9", "0")] {
        assert!(
            holds(one, &format!("=={same}"))
                && holds(one, &format!("<={same}"))
                && holds(one, &format!("={same}"))
                && !holds(one, &format!("='{same}'"))
        );
    }
    assert!(
        holds("Infinity", ">1e999")
            && holds("-Infinity", "<0")
            && !holds("NaN", ">=0")
            && !holds("NaN", "<0")
    );
}

#[test]
fn operators() {
    check(
        r#"{"v":[3,"10","b","é",null,"a;b","a*,c","3.0"]}"#,
        &[
            ("v||v>5", r#"{"v":["10"]}"#),
            ("v||v>1;v<5", r#"{"v":[3,"3.0"]}"#),
            ("v||v==3", r#"{"v":[3]}"#),
            ("v||v>=b", r#"{"v":["b","é"]}"#),
            (r#"v||v<"2""#, r#"{"v":["10"]}"#),
            (r#"v||v=="a;b";v~=^a"#, r#"{"v":["a;b"]}"#),
            ("v||v==a*,c", r#"{"v":["a*,c"]}"#),
            ("v||v!=a*,3*,null;v!=b", r#"{"v":["10","é"]}"#),
            (r"v||v~=^\d+$", r#"{"v":[3,"10"]}"#),
        ],
    );
    check(
        r#"[{"t":[1,9],"o":{"k":1}},{"t":[]},{"t":[4]}]"#,
        &[
            (".||t!=9||t", r#"{"anonymousArray":[{"t":[]},{"t":[4]}]}"#),
            (".||t>8;t<2||t", r#"{"t":[1,9]}"#),
            (".||o.k!=1||t", r#"{"anonymousArray":[{"t":[]},{"t":[4]}]}"#),
            (".||o=*||t||ignore-missing-key", r#"{"t":[1,9]}"#),
            (".||key=o.k=1||t", r#"{"t":[1,9]}"#),
        ],
    );
}

#[test]
fn patterns_from_the_document_are_bounded() {
    let query: Query = "p||p=ab1||||value-is-regex".parse().unwrap();
    let search =
        |pattern: &str| search_every_way(&serde_json::json!({ "p": pattern }).to_string(), &query);
    for bad in [
        "(?=a)ab1",
        r"(a)\1",
        "((a{999}){999}){999}",
        "a)(b",
        &"(?i)\\p{Any}".repeat(500),
        &format!("(?i){}", r"\d?".repeat(65)),
        &format!("(?i)[a{}]", "&&a".repeat(40)),
        &"a".repeat(70_000),
    ] {
        assert_eq!(search(bad), "bad-regex", "{bad}");
    }
    let few_classes = format!("(?i)[a{}]B1", "&&a".repeat(20));
    for good in [r"[\w]+\d", r"(?x) a b 1 # to the end", r"\D\D[^\D]", "a|ab1", &few_classes] {
        assert_ne!(search(good), "{}", "{good}");
        assert!(search(good).starts_with('{'), "{good}");
    }
}

#[test]
fn a_nested_key_or_target_that_is_missing_gets_the_nearest_name() {
    let record: datapath::Value = r#"{"user":{"name":"Ada"}}"#.parse().unwrap();
    for query in [".||user.naem=Ada", ".||||user.naem"] {
        let error = query.parse::<Query>().unwrap().search(&record).unwrap_err();
        assert!(error.message().ends_with("has no member `naem` (it has `name`)"), "{error}");
        assert_eq!(error.remedy(), Some(&datapath::Remedy::UseName("name".into())));
    }
}

#[test]
fn a_repeated_member_keeps_its_first_place_and_last_value() {
    check(
        r#"{"o":{"x":0},"o":[{"a":1,"b":2,"\u0061":3}]}"#,
        &[
            ("o", r#"{"o":[{"a":3,"b":2}]}"#),
            ("o||a=3||b,a", r#"{"o":[{"b":2,"a":3}]}"#),
            ("o[0].b", r#"{"b":2}"#),
            ("o.x", "unexpected-array"),
        ],
    );
}

#[test]
fn the_first_clause_to_fail_gives_the_error() {
    let value: datapath::Value = r#"{"a":{"b":1},"c":[{"d":1}],"p":"("}"#.parse().unwrap();
    for (filter, kind) in [
        ("a.x=1;c.d=1;p=1", "path-not-found"),
        ("c.d=1;p=1;a.x=1", "unexpected-array"),
        ("p=1;a.x=1;c.d=1", "bad-regex"),
    ] {
        let query: Query = format!(".||{filter}||||value-is-regex").parse().unwrap();
        assert_eq!(search_every_way(&value.to_string(), &query), kind, "{filter}");
    }
}

#[test]
fn each_perl_class_from_the_document_is_ascii_and_keeps_its_negation() {
    for (class, members, others) in
        [('d', "7", "a ٧"), ('w', "a7_", "- é"), ('s', " \t", "a\u{a0}")]
    {
        let negated = class.to_ascii_uppercase();
        let subjects =
            members.chars().map(|c| (c, class)).chain(others.chars().map(|c| (c, negated)));
        for (subject, matching) in subjects {
            for (open, close) in [("", ""), ("[", "]")] {
                let json = format!(r#"["{open}\\{class}{close}", "{open}\\{negated}{close}"]"#);
                let query: Query = format!(".||.='{subject}'||||value-is-regex").parse().unwrap();
                let expected = format!(r#"{{"anonymousArray":["{open}\\{matching}{close}"]}}"#);
                assert_eq!(search_every_way(&json, &query), expected, "{subject:?}");
            }
        }
    }
}
