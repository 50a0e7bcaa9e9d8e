//! The spans of errors in queries.

use std::str::FromStr;

use datapath::{
    Columns, Error, Filter, JsonPath, PojoPath, Predicate, Query, SearchPath, SelectionCriteria,
    SortKeys, TargetElements,
};
use proptest::prelude::*;

/// The query with its span between `«` and `»`.
fn marked(error: &Error) -> String {
    let (query, span) = error.query().zip(error.span()).unwrap_or_else(|| panic!("{error}"));
    format!("{}«{}»{}", &query[..span.start], &query[span.clone()], &query[span.end..])
}

fn fault<T: FromStr<Err = Error>>(text: &str) -> Option<Error> {
    text.parse::<T>().err()
}

#[track_caller]
fn check(parse: impl Fn(&str) -> Option<Error>, cases: &[&str]) {
    let found = cases.iter().map(|case| marked(&parse(&case.replace(['«', '»'], "")).expect(case)));
    assert_eq!(Vec::from_iter(found), cases);
}

#[test]
fn each_language_points_at_the_fault() {
    check(fault::<JsonPath>, &["$.é[«name»]", "$.a[1«»", "$[?match(@.a, «'('»)]"]);
    check(fault::<Predicate>, &["a > 1 «and» b", "a «=» 1"]);
    check(fault::<Columns>, &["a, n=b +«»", "n=1, «n»=2", "n=1, a«..b»"]);
    check(fault::<SortKeys>, &["a desc, b«..c» asc"]);
    check(fault::<SearchPath>, &["a«[x]».b", "é«..b».c", "«»"]);
    check(fault::<TargetElements>, &["a, b«..c»", r#"a.b,«["a.b"]»"#]);
    check(fault::<Filter>, &["a=1;«b»;c=2", "a=1; b~= «(»", "a=1;b«..c»=2", "a=1;«b=>2»"]);
    check(fault::<SelectionCriteria>, &["a||b=1«»", "a||||b«..c»"]);
    check(
        fault::<Query>,
        &["a||b=1;c=x,«y*z»", "a||||||partial-regex,«odd»", r#""a"||"b=1;«c»"||"d""#, "«»||a=1"],
    );
    check(fault::<PojoPath>, &["a.«1x».b", "a.«».b"]);
    check(|text| PojoPath::from_shorthand(text).err(), &[".a.«1x»", "a[0].b«[*]».c"]);
    check(|text| Query::builder("a").filter(text).build().err(), &["b=«x*y»"]);
    check(|path| datapath::pojo::get(&[[1]], path).err(), &["0.«x».y"]);
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(2000))]

    #[test]
    fn every_error_has_a_span_in_the_text(
        text in r#"([$.@?*,;=~<'"\\ é1a()\[\]]|\|\||key=|a\.b|\$\[\?|match\(| or ){0,10}"#,
    ) {
        let errors = [
            fault::<JsonPath>, fault::<Predicate>, fault::<Columns>, fault::<SortKeys>,
            fault::<SearchPath>, fault::<TargetElements>, fault::<Filter>, fault::<PojoPath>,
            fault::<SelectionCriteria>, fault::<Query>,
            |text: &str| PojoPath::from_shorthand(text).err(),
            |text: &str| JsonPath::from_shorthand(text).err(),
        ];
        for error in errors.iter().filter_map(|parse| parse(&text)) {
            prop_assert_eq!(&marked(&error).replace(['«', '»'], ""), &text, "{}", error);
        }
    }
}
