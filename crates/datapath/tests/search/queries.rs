use datapath::{
    ErrorKind, Filter, Flags, Query, SearchPath, SelectionCriteria, TargetElements, Value,
    parse_list,
};

#[test]
fn misspelt_parts_have_their_own_kind() {
    for path in [
        "", "..", ".a", "a..b", "a[]", "a[x]", "a.[0]", "a[0", "a[-0]", "a[+1]", "a[0]b", "[\"a]",
        "[\"a\"", "a[ 1]", "é[é",
    ] {
        assert_eq!(path.parse::<SearchPath>().unwrap_err().kind(), ErrorKind::BadPath, "{path}");
    }
    for filter in [";", "a", "=1", "<1", "a=1;b", "[\"a=b\"]", "a!b"] {
        assert_eq!(filter.parse::<Filter>().unwrap_err().kind(), ErrorKind::BadFilter, "{filter}");
    }
    assert_eq!("a~=(".parse::<Filter>().unwrap_err().kind(), ErrorKind::BadRegex);
    assert_eq!("a.b,[\"a.b\"]".parse::<TargetElements>().unwrap_err().kind(), ErrorKind::BadPath);
    for criteria in ["a", "a||b=1", "a||b=1||c||d", "NULL||||", "||||", "a..b||||", "a||b||"] {
        assert_eq!(
            criteria.parse::<SelectionCriteria>().unwrap_err().kind(),
            ErrorKind::BadCriteria,
            "{criteria}"
        );
    }
}

#[test]
fn a_misspelt_path_names_its_cause() {
    for (path, cause) in [
        ("", "the path is empty"),
        (".a", "without a dot"),
        ("a..b", "between two dots"),
        ("a.[0]", "follows its name"),
        ("a[0", "is not closed"),
        ("a[x]", "an index is a number"),
        ("a[0]b", "must follow `]`"),
        ("[\"a]", "a quoted name"),
    ] {
        let error = path.parse::<SearchPath>().unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn syntax_errors_come_in_the_order_of_the_parts() {
    let kind = |path, filter| {
        Query::builder(path).filter(filter).select("x..y").build().unwrap_err().kind()
    };
    assert_eq!(kind("a[", "no operator"), ErrorKind::BadPath);
    assert_eq!(kind("a", "k=a*b"), ErrorKind::BadFilter);
}

#[test]
fn quotes_make_a_string_only_around_the_whole_value() {
    let rows = r#"[{"a": "x"}, {"a": "\"x\""}, {"a": "\"x\"y"}]"#.parse::<Value>().unwrap();
    for (filter, place) in [
        (r#"a=="x""#, 0),
        (r#"a=="x";a!=z"#, 0),
        (r#"a="x""#, 0),
        (r#"a='"x"'"#, 1),
        (r#"a=="x"y"#, 2),
    ] {
        let found = Query::builder(".").filter(filter).build().unwrap().survivors(&rows).unwrap();
        assert_eq!(found, rows.as_array().unwrap()[place..=place], "{filter}");
    }
}

#[test]
fn queries_differ_if_any_part_or_flag_does() {
    let texts = ["a", "b", "a||k=1||", "a||||k", "a||||||value-is-regex"];
    for (one, other) in texts.into_iter().flat_map(|one| texts.map(|other| (one, other))) {
        let [left, right] = [one, other].map(|text| text.parse::<Query>().unwrap());
        assert_eq!(left == right, one == other, "{one} and {other}");
        assert_eq!(format!("{left:?}") == format!("{right:?}"), one == other, "{one} and {other}");
    }
}

#[test]
fn criteria_print_absent_parts_as_null() {
    for (text, printed) in [
        ("a||||", "a||NULL||NULL"),
        ("a||Null||b,c||||", "a||NULL||b,c"),
        ("a||k==\"x||y\"||null", "a||k==\"x||y\"||NULL"),
    ] {
        let criteria: SelectionCriteria = text.parse().unwrap();
        assert_eq!(criteria.to_string(), printed);
        assert_eq!(printed.parse::<SelectionCriteria>().unwrap(), criteria);
    }
    let named_null = SelectionCriteria::new("null".parse().unwrap());
    assert_eq!(
        named_null.to_string().parse::<SelectionCriteria>().unwrap().path().last_name(),
        Some("null")
    );
}

#[test]
fn whatever_can_be_built_parses_back() {
    let query = Query::builder("a[*]")
        .filter("k=a*b")
        .select("x.y")
        .flags(Flags::VALUE_IS_REGEX | Flags::IGNORE_MISSING_KEY)
        .build()
        .unwrap();
    let json = serde_json::to_string(&query).unwrap();
    assert_eq!(json, r#""a[*]||k=a*b||x.y||value-is-regex,ignore-missing-key""#);
    assert_eq!(serde_json::from_str::<Query>(&json).unwrap(), query);
    for (path, filter, selection) in [
        ("a", "name~=^a||b", ""),
        ("a", "k=x|", "b"),
        ("a|", "", "|b|"),
        ("a||b", "", ""),
        ("a", "k==\"x", "y\""),
        ("\"a\"", "k=\"", "\"\""),
    ] {
        for flags in [Flags::NONE, Flags::IGNORE_MISSING] {
            let query =
                Query::builder(path).filter(filter).select(selection).flags(flags).build().unwrap();
            assert_eq!(query.to_string().parse::<Query>().unwrap(), query);
            assert_eq!(
                &query.criteria().to_string().parse::<SelectionCriteria>().unwrap(),
                query.criteria()
            );
            assert_eq!(
                serde_json::from_value::<Query>(serde_json::to_value(&query).unwrap()).unwrap(),
                query
            );
        }
    }
    assert!(serde_json::from_str::<SearchPath>("\"a[\"").is_err());
}

#[test]
fn flags_come_from_the_keys_of_a_java_map() {
    let keys = [
        "ignoreIncompatibleSearchPathProvidedError",
        "ignoreIncompatibleTargetElementProvidedError",
        "ignoreMissingFilterKey",
        "x",
    ];
    assert_eq!(Flags::from_map_keys(keys), Flags::IGNORE_MISSING);
    assert_eq!(Flags::from_map_keys(["partialRegexMatch"]), Flags::PARTIAL_REGEX);
}

#[test]
fn the_list_rule() {
    let list = |text| parse_list(text).map(|items| items.join("|"));
    assert_eq!(list("[1.50, TRUE, 'a b']").as_deref(), Some("1.50|true|a b"));
    assert_eq!(parse_list("[]"), Some(Vec::new()));
    assert_eq!(list("[a,null]").as_deref(), Some("[a|null]"));
    assert_eq!(list("a,,b,,").as_deref(), Some("a||b"));
    assert_eq!((list(",a"), list("[[1]]"), list("")), (None, None, None));
}

#[test]
fn everything_can_cross_threads() {
    fn shareable<T: Send + Sync>() {}
    shareable::<(
        Query,
        datapath::Error,
        datapath::Value,
        datapath::SearchResult,
        datapath::Context,
        datapath::Printer<'_>,
    )>();
    shareable::<(datapath::Document<'_>, datapath::Matches<'_, std::fs::File>, datapath::Monitor)>(
    );
}
