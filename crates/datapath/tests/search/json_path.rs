//! JSONPath: beside an independent implementation, and where the RFC leaves the choice to us.

use datapath::{
    Document, ErrorKind, JsonPath, Output, PushSearch, ReadOptions, Remedy, Search, Value,
    WarningKind,
};
use serde_json::Value as Json;

use crate::random::{self, pick};
use crate::support::drip;

fn path(text: &str) -> JsonPath {
    text.parse().unwrap()
}

/// Each match's path and value.
fn streamed(
    search: impl Into<Search>,
    document: Document<'_, impl std::io::Read>,
) -> Vec<(String, Json)> {
    let mut matches = search.into().stream(document);
    std::iter::from_fn(|| {
        matches
            .next_match()
            .unwrap()
            .map(|found| (found.path().to_pointer(), found.to_typed().unwrap()))
    })
    .collect()
}

/// What is printed, joined by blanks, and last the error.
fn printed(search: impl Into<Search>, json: &str, options: ReadOptions) -> String {
    let search = search.into();
    let [whole, drops] = [usize::MAX, 1].map(|step| {
        let mut out = Vec::new();
        let outcome =
            search.printer().print(drip(json.as_bytes(), step).with_options(options), &mut out);
        let error = outcome.err().map(|error| format!("{}: {error}", error.kind()));
        String::from_utf8(out)
            .unwrap()
            .lines()
            .chain(error.as_deref())
            .collect::<Vec<_>>()
            .join(" ")
    });
    assert_eq!(whole, drops);
    whole
}

fn found(expression: &str, json: &str) -> String {
    printed(path(expression), json, ReadOptions::new())
}

/// Holds every way to run `expression` equal to serde_json_path, and tells how many matches it has.
fn check(expression: &str, json: &str, step: usize) -> usize {
    let (ours, tree) = (path(expression), serde_json::from_str::<Json>(json).unwrap());
    let with_node = |pointer: String| (pointer.clone(), tree.pointer(&pointer).unwrap().clone());
    let expected =
        Vec::from_iter(random::found_by_peer(expression, json).into_iter().map(with_node));
    let case = format!("{expression} on {}", &json[..json.floor_char_boundary(2000)]);
    assert!(streamed(&ours, drip(json.as_bytes(), step)) == expected, "streaming {case}");
    let in_memory = ours.select_with_paths(&tree).unwrap().into_iter();
    assert!(
        in_memory
            .map(|(path, node)| (path.to_pointer(), node.clone()))
            .eq(expected.iter().cloned()),
        "{case}"
    );

    let mut out = Vec::new();
    ours.printer().print(Document::from_text(json), &mut out).unwrap();
    let lines = serde_json::Deserializer::from_slice(&out).into_iter::<Json>().map(Result::unwrap);
    assert!(lines.eq(expected.iter().map(|(_, node)| node.clone())), "printing {case}");
    let count = ours.printer().output(Output::Nothing).print(Document::from_text(json), Vec::new());
    assert_eq!(count.unwrap(), expected.len() as u64, "{case}");

    let mut matches = Search::from(&ours).in_document_order(true).stream(Document::from_text(json));
    let (offsets, mut pointers): (Vec<_>, Vec<_>) = std::iter::from_fn(|| {
        matches
            .next_match()
            .unwrap()
            .map(|found| (found.position().offset(), found.path().to_pointer()))
    })
    .unzip();
    let mut expected: Vec<_> = expected.into_iter().map(|(pointer, _)| pointer).collect();
    pointers.sort();
    expected.sort();
    assert!(offsets.is_sorted() && pointers == expected, "document order of {case}");
    expected.len()
}

#[test]
fn random_expressions_give_what_serde_json_path_gives() {
    let with_matches = random::cases(2500).filter(|random| {
        let random = &mut random.clone();
        check(&random::json_path(random), &random::json(random, 4), pick(random, &[1, 3, 20, 1000]))
            > 0
    });
    assert!(with_matches.count() > 400);
}

#[test]
fn so_they_do_on_documents_of_many_windows() {
    let matches = random::cases(12).map(|mut random| {
        let expression = std::iter::repeat_with(|| random::json_path(&mut random));
        // The peer evaluates a query from the root anew for each value, which takes too long here.
        let expression = expression.take(100).find(|text| !text[1..].contains('$')).unwrap();
        let expression = expression.replacen('$', pick(&mut random, &["$", "$..c", "$.*"]), 1);
        check(&expression, &random::long_json(&mut random, 400_000), 70_000)
    });
    assert!(matches.sum::<usize>() > 0);
}

#[test]
fn a_negative_index_works_in_every_part_of_a_filter() {
    let json = "[[1], [], [1, 2], 2]";
    assert_eq!(found("$[?count(@[-1]) == 1]", json), "[1] [1,2]");
    assert_eq!(found("$[?value(@[-2]) == 1]", json), "[1,2]");
    assert_eq!(found("$[?@[-1] == $[-1]]", json), "[1,2]");
}

#[test]
fn each_repeated_member_is_selected_and_in_a_filter_the_last_counts() {
    let json = r#"{"a": 1, "b": {"k": 1, "k": 2}, "a": 2}"#;
    assert_eq!(found("$.a", json), "1 2");
    assert_eq!(found("$['b', 'a']", json), r#"{"k":2} 1 2"#);
    assert_eq!(found("$[?@.k == 2].k", json), "1 2");
    assert_eq!(found("$[?@.k == 1 || count(@.*) == 2 || length(@) == 2]", json), "");
}

#[test]
fn numbers_compare_exactly_and_keep_their_spelling() {
    let json =
        "[1.50, 9007199254740992, 9007199254740993, 1e400, -0, 0.1000000000000000000001, NaN]";
    assert_eq!(found("$[?@ == 15e-1 || @ == 9007199254740993]", json), "1.50 9007199254740993");
    assert_eq!(found("$[?@ > 1e399 || @ == 0]", json), "1e400 -0");
    assert_eq!(found("$[?@ > 0.1 && @ < 1]", json), "0.1000000000000000000001");
    assert_eq!(found("$[?@ != @]", json), "NaN");
}

#[test]
fn comparisons_that_the_peer_gets_wrong_follow_the_rfc() {
    let json =
        r#"[[1, 2], [2, 1], {"a": true, "b": false}, {"a": [1], "b": [1.0]}, {"a": 2, "b": 1}]"#;
    assert_eq!(found("$[?@[-1] == 2]", json), "[1,2]");
    assert_eq!(found("$[?@.a > @.b].a", json), "2");
    assert_eq!(found("$[?@.a == @.b].b", json), "[1.0]");
    assert_eq!(
        found("$[?@ == $[0]]", r#"[{"n": 1}, {"n": 1.0}, {"n": 2}]"#),
        r#"{"n":1} {"n":1.0}"#
    );
    assert_eq!(found("$[?@.a <= @.b]", json), r#"[1,2] [2,1] {"a":[1],"b":[1.0]}"#);
    assert_eq!(found("$[?1 < @[0] || 2 <= @.a]", json), r#"[2,1] {"a":2,"b":1}"#);
}

#[test]
fn each_top_value_is_a_root() {
    let lines = "{\"most\": 1, \"n\": [1, 2]}\n{\"most\": 5, \"n\": [4, 6]}\n7";
    assert_eq!(found("$.n[?@ <= $.most]", lines), "1 4");
    let search = Search::from(path("$.n[*]")).with_predicate("@ > $.most".parse().unwrap());
    assert_eq!(
        printed(search.with_predicate("@ != 2".parse().unwrap()), lines, ReadOptions::new()),
        "6"
    );
}

#[test]
fn only_what_the_expression_needs_is_held_and_the_error_names_it() {
    let rows = vec![r#"{"n": 1, "pad": "xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx"}"#; 40].join(",");
    let json = format!(r#"{{"rows": [{rows}], "n": 2}}"#);
    let limited = |search: Search| printed(search, &json, ReadOptions::new().max_record(200));
    for (expression, matches) in [
        ("$.rows[*].n", 40),
        ("$.rows[1:-1:2].n", 19),
        ("$.rows[-3:].n", 3),
        ("$.rows[0, 1, 2, 3, 4, 5].n", 6),
        ("$.rows..n", 40),
        ("$.rows[?@.n == 1].n", 40),
        ("$[?!@.n][*].n", 40),
    ] {
        assert_eq!(limited(path(expression).into()), vec!["1"; matches].join(" "), "{expression}");
    }
    for (expression, holder) in [
        ("$.rows[-5].n", "for `[-5]`"),
        ("$.rows[::-1].n", "for `[::-1]`"),
        ("$[?@[0]]", "for `[?@[0]]`"),
        ("$.rows[?@.n == $.n]", "for the `$` inside a filter"),
        ("$..n", "since `..n` could still give an earlier one"),
        ("$['n', 'rows'][*].n", "since `['n', 'rows']` could"),
    ] {
        let error = limited(path(expression).into());
        assert!(
            error.starts_with("limit-exceeded: line 1") && error.contains(holder),
            "{expression}: {error}"
        );
    }
    assert_eq!(limited(Search::from(path("$..n")).in_document_order(true)), "1 ".repeat(40) + "2");
}

#[test]
fn a_match_comes_as_soon_as_nothing_can_precede_it() {
    for (expression, start, expected) in [
        ("$[:-1]", "[1, 2, [", "1 2"),
        ("$[1, 0]", "[1, 2, 3,", "2 1"),
        ("$..a", r#"[{"b": {"a": 1}, "a": 2}, {"b": {"a": 3},"#, "2 1"),
    ] {
        let mut search = PushSearch::new(path(expression), ReadOptions::new());
        search.feed(start.as_bytes());
        let given: Vec<_> =
            std::iter::from_fn(|| search.next_match().unwrap().map(|found| found.to_string()))
                .collect();
        assert_eq!(given.join(" "), expected, "{expression}");
    }
}

#[test]
fn habits_from_other_dialects_get_a_spelling_that_parses() {
    for (typed, character, meant) in [
        ("$[?@.a=1]", 7, "$[?@.a==1]"),
        ("$[?@.a===1 and @.b!==2 OR @.c<>3]", 7, "$[?@.a==1 && @.b!=2 || @.c!=3]"),
        ("$[?(@.a =~ /^x\\.y/)]", 9, r"$[?(search(@.a, '^x\\.y'))]"),
        ("$[?@.tags.length() > 2]", 17, "$[?length(@.tags) > 2]"),
        ("$.a[(@.length-1)]", 5, "$.a[-1]"),
        ("$[?level==error]", 4, "$[?@.level=='error']"),
        ("$[?not .ok == True]", 4, "$[?! (@.ok == true)]"),
        ("$[?@.day > 2026-01-05]", 12, "$[?@.day > '2026-01-05']"),
        ("$.é.a-b", 4, "$.é['a-b']"),
        ("$..@type", 4, "$..['@type']"),
        ("$.s:Body.0", 4, "$['s:Body'][0]"),
        ("$[a,b]", 3, "$['a','b']"),
        ("$.a[@.b]", 5, "$.a[?@.b]"),
        ("a[].\"b c\"", 1, "$.a[*]['b c']"),
        ("$.a[0", 6, "$.a[0]"),
        ("$.a?.b", 4, "$.a.b"),
    ] {
        let error = typed.parse::<JsonPath>().unwrap_err();
        assert_eq!(
            (error.kind(), error.remedy()),
            (ErrorKind::BadPath, Some(&Remedy::Respell(meant.into()))),
            "{error}"
        );
        assert!(error.message().contains(&format!("at character {character}:")), "{error}");
        path(meant);
    }
}

#[test]
fn what_is_valid_but_unlikely_gets_a_warning_with_a_spelling_that_finds_it() {
    let json = r#"[{"tags": [1, 2], "id": "a7"}]"#;
    let warnings = |text: &str| {
        let (search, monitor) = (Search::from(path(text)), datapath::Monitor::new());
        search.stream(Document::from_text(json).with_monitor(&monitor)).for_each(drop);
        search.warnings_after([&monitor])
    };
    for (typed, kind) in [
        ("$[?@.tags.length > 1].id", WarningKind::LengthAsMember),
        ("$[?@.id.length == 2].id", WarningKind::LengthAsMember),
    ] {
        let drawn = warnings(typed);
        let [warning] = &*drawn else { panic!("{typed}") };
        let Some(Remedy::Respell(meant)) = warning.remedy() else { panic!("{warning}") };
        assert_eq!(
            (warning.kind(), &*found(typed, json), &*found(meant, json)),
            (kind, "", "\"a7\"")
        );
        assert_eq!(warnings(meant), []);
    }
}

#[test]
fn the_shorthand_is_stored_as_plain_json_path() {
    for (short, plain) in [
        (".", "$"),
        (".[]", "$[*]"),
        (".a.[0].\"b c\"[].d-e", "$.a[0]['b c'][*]['d-e']"),
        ("..dev-deps[?@.run-on == 1]", "$..['dev-deps'][?@['run-on'] == 1]"),
        ("$['a']", "$['a']"),
    ] {
        let parsed = JsonPath::from_shorthand(short).unwrap();
        assert_eq!(serde_json::to_value(&parsed).unwrap(), plain);
        assert_eq!(serde_json::from_value::<JsonPath>(plain.into()).unwrap(), parsed);
    }
    assert!(JsonPath::from_shorthand("$.a-b").is_err() && ".a".parse::<JsonPath>().is_err());
    // The repairs of this one leave no text at all.
    assert_eq!(JsonPath::from_shorthand(". .").unwrap_err().kind(), ErrorKind::BadPath);
    for piped in [".a | .b", ". | keys", ".|length"] {
        assert!(JsonPath::from_shorthand(piped).unwrap_err().message().contains("no pipes"));
    }
}

#[test]
fn patterns_are_i_regexp_with_the_usual_classes() {
    let matching = |pattern: &str| {
        let json = format!(
            r#"{{"p": {}, "s": ["a", "ab", "a\nb", "-", "&", "é", "aaa"]}}"#,
            Value::from(pattern)
        );
        found("$.s[?match(@, $.p)]", &json).replace('"', "")
    };
    for (pattern, expected) in [
        ("a.?b?", "a ab"),
        (r"a\nb", r"a\nb"),
        ("[&&-]", "- &"),
        (r"\p{Ll}", "a é"),
        ("(a|b){2,}", "ab aaa"),
        ("[^a-z-]", "& é"),
        (r"\w", "a é"),
        ("(?i)A", "a"),
    ] {
        assert_eq!(matching(pattern), expected, "{pattern}");
    }
    for invalid in [
        r"\z",
        "a(?i)",
        "a+?",
        "a{2,1}",
        "[b-a]|a",
        "[]|a",
        "(a",
        r"\p{Latin}",
        "[[:alpha:]]",
        "a{,3}",
    ] {
        assert_eq!(matching(invalid), "", "{invalid}");
    }
}

#[test]
fn expressions_that_ask_too_much_meet_a_named_limit() {
    let kind = |text: String| text.parse::<JsonPath>().unwrap_err().kind();
    assert_eq!(
        kind(format!("$[?{}@{}]", "(".repeat(20_000), ")".repeat(20_000))),
        ErrorKind::LimitExceeded
    );
    assert_eq!(kind(format!("${}", "[?@".repeat(10_000))), ErrorKind::LimitExceeded);
    assert_eq!(kind(format!("$[?{}", "length(".repeat(5000))), ErrorKind::LimitExceeded);
    assert_eq!(kind(format!("${}", ".a".repeat(40_000))), ErrorKind::LimitExceeded);
    assert_eq!(kind("$[?match(@, '((a{999}){999}){999}')]".into()), ErrorKind::BadRegex);

    let deep = format!("{}1{}", "[".repeat(900), "]".repeat(900));
    let value: Value = deep.parse().unwrap();
    for expression in ["..*".repeat(12), "[0,0]".repeat(60), "..[?@..[?@..[?@..x]]]".into()] {
        let path = path(&format!("${expression}"));
        let streamed =
            path.printer().output(Output::Nothing).print(Document::from_text(&deep), Vec::new());
        assert_eq!(streamed.unwrap_err().kind(), ErrorKind::LimitExceeded, "{expression}");
        assert_eq!(
            path.select(&value).unwrap_err().kind(),
            ErrorKind::LimitExceeded,
            "{expression}"
        );
    }
    assert_eq!(path("$..*").select(&value).unwrap().len(), 900);
    assert_eq!(
        path(&format!("${}", "[*]".repeat(JsonPath::MAX_NESTING))).select(&value).unwrap().len(),
        1
    );
    assert_eq!(found(&format!("${}", "[0]".repeat(900)), &deep), "1");
}

#[test]
fn many_costly_records_share_one_limit() {
    let record = format!("{}1{}\n", "[".repeat(60), "]".repeat(60));
    let (path, many) = (path("$[?@..[?@..[?@..[?@..x]]]]"), record.repeat(1000));
    let count = |text| path.printer().print(Document::from_text(text), Vec::new());
    assert_eq!(count(&record).unwrap(), 0);
    assert_eq!(count(&many).unwrap_err().kind(), ErrorKind::LimitExceeded);
}

#[test]
fn a_large_pattern_is_refused_on_long_text_only_where_it_is_slow() {
    let mut random = fastrand::Rng::with_seed(1);
    let text: String = (0..200_000).map(|_| if random.bool() { 'a' } else { 'b' }).collect();
    let text = Value::from(vec![Value::from(text + "c")]);
    let search = |pattern| {
        path(&format!("$[?search(@, '{pattern}')]")).select(&text).map(|found| found.len())
    };
    assert_eq!(search("a[ab]{3000}x").unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert_eq!(search("x[ab]{3000}|c$").unwrap(), 1);
    assert_eq!(search("x[ab]{3000}|^c").unwrap(), 0);
}

#[test]
#[cfg(feature = "derive")]
fn a_struct_lends_its_fields() {
    #[derive(datapath::Pojo)]
    struct Stop {
        town: String,
        km: Option<u32>,
    }
    let stops =
        vec![Stop { town: "Alder".into(), km: None }, Stop { town: "Birch".into(), km: Some(18) }];
    let matches = datapath::pojo::select_with_paths(&stops, &path("$[?@.km > 10].town")).unwrap();
    let [(place, town)] = &*matches else { panic!("{matches:?}") };
    assert_eq!(place.as_str(), "$[1]['town']");
    assert!(std::ptr::eq(town.downcast_ref::<String>().unwrap(), &stops[1].town));
}

#[test]
fn a_respelling_that_loses_the_first_dot_is_plain_json_path() {
    let error = JsonPath::from_shorthand("./a[].b").unwrap_err();
    assert_eq!(error.remedy(), Some(&datapath::Remedy::Respell("$['/a'][*].b".into())));
}

#[test]
fn a_descent_finds_a_name_in_any_spelling_in_a_container_of_any_size() {
    for name in [r#""id":"#, r#""\u0069d" :"#, "'id':", "id:", "id=>"] {
        for filler in 0..60 {
            // A value that spells the name is no member.
            let others = r#""id","#.repeat(filler);
            let json = format!(
                r#"{{"id":0,"a":{{"b":["id"],"c":{{}}}},"d":[{others}[{{{name}1}}]],"e":{{{name}2}}}}"#
            );
            let lenient = ReadOptions::new().dialect(datapath::Dialect::Lenient);
            assert_eq!(printed(path("$..id"), &json, lenient), "0 1 2", "{json}");
        }
    }
    assert_eq!(found("$..['id',0]", r#"{"id":0,"a":{"b":[3,4]}}"#), "0 3");
}

#[test]
fn a_descent_tells_a_name_from_those_that_start_like_it() {
    let names = [
        ("", r#""""#),
        ("a", r#""a""#),
        ("a", r#""\u0061""#),
        ("ab", r#""ab""#),
        ("ab", r#""a\u0062""#),
        ("abc", r#""ab\u0063""#),
        ("a\"", r#""a\"""#),
        ("\"", r#""\"""#),
        ("\\", r#""\\""#),
        ("/", r#""\/""#),
        ("é", r#""é""#),
        ("é", r#""\u00e9""#),
        ("è", r#""è""#),
    ];
    for (wanted, _) in names {
        let expression = format!("$..[{}]", Json::from(wanted));
        for (name, spelling) in names {
            let json = format!(r#"{{"x":{{"y":0,"z":{{{spelling}:1}},{spelling} :2}}}}"#);
            let expected = if name == wanted { "2 1" } else { "" };
            assert_eq!(found(&expression, &json), expected, "{expression} on {json}");
        }
    }
}

#[test]
fn a_second_descent_searches_what_the_first_has_passed() {
    let json = r#"{"a":[[{"b":1},{"c":{"b":2}}],[{"b":3}]],"d":0}"#;
    assert_eq!(found("$..a[::-1]..b", json), "3 1 2");
    let json = r#"{"a":[{"c":{"b":1}},{"c":{"b":2}}]}"#;
    assert_eq!(found("$..a[::-1]..b", json), "2 1");
}

#[test]
fn descents_to_a_name_give_what_serde_json_path_gives() {
    let with_matches = random::cases(1500).filter(|random| {
        let random = &mut random.clone();
        let start = pick(random, &["$", "$", "$.*", "$..c[::-1]", "$[::-1]"]);
        let rest = pick(random, &["", "", ".b", ".a.c", "[0]", "..b"]);
        let json = random::json(random, 6);
        check(&format!("{start}..a{rest}"), &json, pick(random, &[1, 20, 100, 100_000])) > 0
    });
    assert!(with_matches.count() > 200);
}

#[test]
fn a_descent_meets_its_limit_at_the_same_match_wherever_the_window_ends() {
    let json = r#"[{"x":{"y":[{"a":"one"}]},"z":{"a":"a much longer one"},"a":3},{"x":{"a":4}}]"#;
    let outcomes = Vec::from_iter(
        (1..400).map(|limit| printed(path("$..a"), json, ReadOptions::new().max_record(limit))),
    );
    assert!(outcomes.iter().any(|outcome| outcome.contains("wait")), "{outcomes:?}");
    assert_eq!(outcomes[398], r#"3 "one" "a much longer one" 4"#);
}
