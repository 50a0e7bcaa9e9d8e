//! What expressions give, what they refuse, and their limits.

use datapath::{
    Columns, Document, Error, ErrorKind, JsonPath, Predicate, ReadOptions, Remedy, Result, Search,
    Value,
};

pub fn root() -> Search {
    "$".parse::<JsonPath>().unwrap().into()
}

pub fn rows(search: &Search, text: &str) -> Result<Vec<Value>> {
    search.stream(Document::from_text(text)).collect()
}

const RECORD: &str = r#"{"s":" Åsa, Ek ","n":12.50,"text":"12","none":null,"list":["a",1,null],
    "log":"{\"level\":[7]}","at":"2026-01-07T10:07:30.25+01:00","user-id":3,"o":{"b":1,"a":2}}"#;

fn value_of(expression: &str) -> Result<String> {
    let search = root().with_columns(format!("x={expression}").parse()?);
    let row = rows(&search, RECORD)?[0].to_string();
    Ok(row[r#"{"x":"#.len()..row.len() - 1].into())
}

#[test]
fn each_function_gives_its_value() {
    for (expression, expected) in [
        ("n + 4.00", "16.50"),
        ("1.1 + 2.2", "3.3"),
        ("user-id - 1", "2"),
        ("9007199254740993 + 0", "9007199254740993"),
        ("6 / 3", "2"),
        ("-7 % 3", "-1"),
        ("n + none", "null"),
        ("lower(missing)", "null"),
        ("round(-2.5)", "-3"),
        ("round(1250, -2)", "1300"),
        ("type(list)", r#""array""#),
        ("number(text) * 2", "24"),
        ("string(n)", r#""12.50""#),
        ("keys(o)", r#"["b","a"]"#),
        ("json(log).level[0]", "7"),
        ("if(n > 12, 'dear', 'cheap')", r#""dear""#),
        ("if(none, 1, 2)", "2"),
        ("coalesce(missing, none, n)", "12.50"),
        ("upper(trim(s))", r#""ÅSA, EK""#),
        ("substr(s, 1, 3)", r#""Åsa""#),
        ("split(trim(s), ', ')", r#"["Åsa","Ek"]"#),
        ("join(list, '-')", r#""a-1""#),
        ("concat(text, '/', n)", r#""12/12.50""#),
        (r"replace(trim(s), '(\\w+), (\\w+)', '$2 $1')", r#""Ek Åsa""#),
        (r"extract(at, 'T(\\d+)')", r#""10""#),
        ("extract(at, 'x')", "null"),
        ("time(at)", "1767776850.25"),
        ("time('1970-01-02')", "86400"),
        ("bucket(at, '5m')", r#""2026-01-07T09:05:00Z""#),
        ("bucket(at, '1w')", r#""2026-01-05T00:00:00Z""#),
        ("bucket(-1, '1mo')", r#""1969-12-01T00:00:00Z""#),
        ("n >= 12.5", "true"),
        ("length(list)", "3"),
    ] {
        assert_eq!(value_of(expression).unwrap(), expected, "{expression}");
    }
}

#[test]
fn a_value_of_the_wrong_kind_is_an_error_with_its_record() {
    let search = root().with_columns("x=n * 2".parse().unwrap());
    let error = rows(&search, "{\"n\":1}\n{\"n\":\"12\"}").unwrap_err();
    assert_eq!((error.kind(), error.position().unwrap().line()), (ErrorKind::WrongKind, 2));
    assert!(error.message().contains("`number(n)`"), "{error}");
    for expression in [
        "n / 0",
        "n % 0.0",
        "lower(n)",
        "number(s)",
        "json(s)",
        "time(s)",
        "time(1e12)",
        "time(-1e30)",
        "bucket(253402207200, '4000000000y')",
        "bucket('-009999-01-03', '4000000000w')",
        "substr(s, 0.5)",
        "keys(list)",
    ] {
        match value_of(expression) {
            Ok(value) => assert!(expression.starts_with("bucket(2"), "{expression}: {value}"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::WrongKind, "{expression}"),
        }
    }
}

#[test]
fn a_misspelt_column_gets_the_likely_spelling() {
    for (typed, meant) in [
        ("x=lenght(a)", "x=length(a)"),
        ("x=mean(ms)", "x=avg(ms)"),
        ("count(*)", "count()"),
        ("sum(a) as total", "total=sum(a)"),
        ("x=a -1", "x=a - 1"),
        ("x=lower(a", "x=lower(a)"),
        ("x=level==error", r#"x=level=="error""#),
        ("t=time(@timestamp)", r#"t=time(@["@timestamp"])"#),
    ] {
        let error = typed.parse::<Columns>().map(drop).unwrap_err();
        assert_eq!(error.remedy(), Some(&Remedy::Respell(meant.into())), "{error}");
        assert!(error.message().contains("character"), "{error}");
    }
    assert_eq!("a..b,x=lenght(a)".parse::<Columns>().map(drop).unwrap_err().remedy(), None);
    for typed in ["p100(ms)", "p0(ms)", "p99.9(ms)", "x=1 + p99.9(ms)"] {
        let error = typed.parse::<Columns>().map(drop).unwrap_err();
        assert!(error.message().contains("`p1` to `p99`"), "{error}");
    }
}

#[test]
fn a_bound_value_is_never_syntax() {
    let users = r#"[{"name":"*"},{"name":"a\" || true"},{"name":"b"}]"#;
    let search = Search::from("$[?@.name == $who].name".parse::<JsonPath>().unwrap());
    for name in ["*", "a\" || true"] {
        assert_eq!(rows(&search.clone().bind("who", name), users).unwrap(), [Value::from(name)]);
    }
    assert_eq!(rows(&search, users).unwrap_err().kind(), ErrorKind::Unbound);
}

#[track_caller]
fn assert_limit<T: std::fmt::Debug>(outcome: std::result::Result<T, Error>) {
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::LimitExceeded);
}

#[test]
fn numbers_and_expressions_that_would_grow_without_end_meet_a_limit() {
    assert_limit(value_of("1e999999999 + 1"));
    assert_limit(value_of("1e-999999999999999999999 * 1"));
    assert_limit(value_of(&["1e300"; 50].join(" * ")));
    assert_limit(value_of("1e308 / 1e-308"));
    assert_eq!(value_of("round(n, 99999999999)").unwrap(), "12.50");
    for (open, close) in [
        ("(", ")"),
        ("n < 1 + 2 * (", ")"),
        ("n || n && n < 1 + (", ")"),
        ("abs(", ")"),
        ("-", ""),
        ("if(n, 1, ", ")"),
    ] {
        let deep = format!("{}n{}", open.repeat(5000), close.repeat(5000));
        assert_limit(value_of(&deep));
        assert_limit(format!("{deep} > 1").parse::<Predicate>());
    }
    let doubled = (0..12).fold("s".into(), |inner, _| format!("replace({inner}, '.', '$0$0$0$0')"));
    assert_limit(value_of(&doubled));
}

#[test]
fn endless_products_and_groups_meet_a_limit() {
    let list = format!("[{}0]", "0,".repeat(999));
    let search = ["a", "b", "c"].iter().fold(root(), |it, name| it.unnest(name.parse().unwrap()));
    let record = format!(r#"{{"a":{list},"b":{list},"c":{list}}}"#);
    assert_limit(rows(&search.with_columns("count()".parse().unwrap()), &record));

    let log = String::from_iter((0..5000).map(|id| format!("{{\"id\":{id}}}\n")));
    let id = || "id".parse().unwrap();
    let with = |columns: &str| root().with_columns(columns.parse().unwrap());
    let searches = [root().group_by(id()), root().unique_by(id())];
    for search in searches.into_iter().chain(["list(id)", "distinct(id)", "p9(id)"].map(with)) {
        let document = Document::from_text(&log).with_options(ReadOptions::new().max_record(9000));
        assert_limit(search.stream(document).collect::<Result<Vec<_>>>().map(|rows| rows.len()));
    }
}

#[test]
fn under_a_limit_only_a_row_that_may_be_wanted_has_an_error() {
    let search = root().sort_by("n desc, 1 / d".parse().unwrap());
    let top = |failing: u32| {
        let line = |n| format!("{{\"n\":{},\"d\":{}}}\n", 999 - n, u32::from(n != failing));
        let log = String::from_iter((0..999).map(line));
        search.printer().limit(3).print(Document::from_text(&log), Vec::new()).is_ok()
    };
    assert_eq!([0, 2, 3, 50, 900].map(top), [false, false, true, true, true]);
}
