//! What the released commit wrote must still open, mean the same and print the same.
//!
//! Each row of `stored_queries.jsonl` has what a build of commit aadfed2 or 9580ed7 printed, so none
//! may change. One whose spelling gave a wrong result has its present meaning under `now`.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use datapath::{
    Context, Document, Encoding, Filter, Flags, JsonPath, Map, Number, PojoPath, Predicate, Query,
    Search, SearchPath, SelectionCriteria, TargetElements, Value,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// What the stored queries and paths are tried on.
const SHOP: &str = r#"{
    "teas": [
        {"name": "assam", "grams": 100, "price": 4.50, "tags": ["black", "malty"], "from": {"land": "IN", "metres": 60}, "code": "a.*", "a.b": 1, "note": "a;b"},
        {"name": "sencha", "grams": 50, "price": 12, "tags": ["green"], "from": {"land": "JP", "metres": 300}, "code": "\\d+", "a.b": 2, "note": "a||b"},
        {"name": "Grüner", "grams": 50, "price": 1e1, "tags": [], "from": {"land": "DE"}, "code": "b", "a.b": 3, "note": "x=y", "null": true}
    ],
    "grid": [[1, 2], [3, 4]],
    "owner": {"name": "shop", "a||b": 5, "@type": "firm", "1a": 6, "": 7, "q\"t": 8, "größe": 9, "0": 10},
    "null": "named null", "$": {"teas": "no JSONPath"}, "*": "no wildcard", "a b": 11
}"#;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Row {
    r#type: String,
    /// The text that the value was parsed from, unless it was built.
    parsed_from: Option<String>,
    printed: String,
    /// As JSON, if the type has serde.
    serialized: Option<String>,
    meaning: String,
    now: Option<String>,
    /// Its text is an error when typed, and opens through serde alone.
    #[serde(default)]
    is_refused: bool,
}

fn all_rows() -> impl Iterator<Item = Row> {
    include_str!("stored_queries.jsonl").lines().map(|line| {
        let mut row: Row = serde_json::from_str(line).unwrap();
        assert_ne!(row.now.as_ref(), Some(&row.meaning));
        row.meaning = row.now.take().unwrap_or(row.meaning);
        row
    })
}

fn rows(type_name: &str) -> Vec<Row> {
    let rows: Vec<_> = all_rows().filter(|row| row.r#type == type_name).collect();
    assert!(!rows.is_empty(), "no row is a {type_name}");
    rows
}

/// What a value does, as text. Errors count by their kind, since their wording is free.
trait Meaning {
    fn meaning(&self) -> String;
}

fn outcome(result: datapath::Result<impl Display>) -> String {
    result.map_or_else(|error| format!("error {}", error.kind()), |found| found.to_string())
}

fn search(criteria: impl Into<SelectionCriteria>, flags: Flags) -> String {
    outcome(
        Query::new(criteria, flags)
            .and_then(|query| query.search_document(Document::from_text(SHOP))),
    )
}

fn teas() -> SelectionCriteria {
    SelectionCriteria::new(SearchPath::member("teas"))
}

impl Meaning for Query {
    fn meaning(&self) -> String {
        format!(
            "{} {}",
            self.flags().meaning(),
            outcome(self.search_document(Document::from_text(SHOP)))
        )
    }
}

impl Meaning for SelectionCriteria {
    fn meaning(&self) -> String {
        search(self.clone(), Flags::NONE)
    }
}

impl Meaning for SearchPath {
    fn meaning(&self) -> String {
        search(self.clone(), Flags::NONE)
    }
}

impl Meaning for Filter {
    fn meaning(&self) -> String {
        let names = teas().with_filter(self.clone()).with_selection("name".parse().unwrap());
        format!("{:?} {}", self.keys().collect::<Vec<_>>(), search(names, Flags::NONE))
    }
}

impl Meaning for TargetElements {
    fn meaning(&self) -> String {
        let found = search(teas().with_selection(self.clone()), Flags::NONE);
        format!("{:?} {found}", self.names().collect::<Vec<_>>())
    }
}

impl Meaning for Flags {
    fn meaning(&self) -> String {
        let letters = [
            (Flags::VALUE_IS_REGEX, 'r'),
            (Flags::PARTIAL_REGEX, 'a'),
            (Flags::IGNORE_MISSING_PATH, 'p'),
            (Flags::IGNORE_MISSING_TARGET, 't'),
            (Flags::IGNORE_MISSING_KEY, 'k'),
        ];
        letters
            .iter()
            .map(|&(flag, letter)| if self.contains(flag) { letter } else { '-' })
            .collect()
    }
}

impl Meaning for PojoPath {
    fn meaning(&self) -> String {
        let read = self.read(Document::from_text(SHOP));
        outcome(read.map(|value| value.map_or("nothing".into(), |value| value.to_string())))
    }
}

/// The matches, joined by blanks.
fn printed(search: Search) -> String {
    let mut out = Vec::new();
    let count = search.printer().print(Document::from_text(SHOP), &mut out);
    outcome(count.map(|_| String::from_utf8(out).unwrap().trim_end().replace('\n', " ")))
}

fn each_tea() -> Search {
    "$.teas[*]".parse::<JsonPath>().unwrap().into()
}

impl Meaning for Value {
    fn meaning(&self) -> String {
        self.kind().to_string()
    }
}

impl Meaning for Context {
    fn meaning(&self) -> String {
        self.string_representation().into()
    }
}

impl Meaning for Number {
    fn meaning(&self) -> String {
        format!("{:?} {:?}", self.as_i128(), self.as_f64())
    }
}

impl Meaning for Encoding {
    fn meaning(&self) -> String {
        format!("{:02x?}", self.bom().map(|bom| bom.bytes()))
    }
}

fn check_text<T: FromStr<Err: Debug> + Display + Meaning>(type_name: &str) {
    for row in rows(type_name) {
        for text in row.parsed_from.iter().chain([&row.printed]) {
            if row.is_refused {
                assert!(text.parse::<T>().is_err(), "`{text}`");
                continue;
            }
            let value: T = text.parse().unwrap_or_else(|error| panic!("`{text}`: {error:?}"));
            assert_eq!(
                (&value.to_string(), &value.meaning()),
                (&row.printed, &row.meaning),
                "`{text}`"
            );
        }
    }
}

/// Returns each row with the value that its JSON opens as.
fn check_serde<T: Serialize + DeserializeOwned>(rows: Vec<Row>) -> Vec<(Row, T)> {
    let open = |row: Row| {
        let json = row.serialized.as_deref().unwrap();
        let value: T =
            serde_json::from_str(json).unwrap_or_else(|error| panic!("`{json}`: {error}"));
        assert_eq!(serde_json::to_string(&value).unwrap(), json);
        (row, value)
    };
    rows.into_iter().map(open).collect()
}

fn check<T>(type_name: &str)
where
    T: FromStr<Err: Debug> + Display + Serialize + DeserializeOwned + Meaning,
{
    check_text::<T>(type_name);
    let (refused, typed): (Vec<_>, _) = rows(type_name).into_iter().partition(|row| row.is_refused);
    for row in refused {
        let value: T = serde_json::from_str(&row.serialized.unwrap()).unwrap();
        assert_eq!(value.meaning(), row.meaning, "`{}`", row.printed);
    }
    for (row, value) in check_serde::<T>(typed) {
        assert_eq!((value.to_string(), value.meaning()), (row.printed, row.meaning));
    }
}

#[test]
fn queries_and_criteria() {
    check::<Query>("Query");
    check::<SelectionCriteria>("SelectionCriteria");
}

#[test]
fn parts_of_queries() {
    check::<SearchPath>("SearchPath");
    check::<Filter>("Filter");
    check::<TargetElements>("TargetElements");
    check::<Flags>("Flags");
}

/// Some of these open only through serde.
#[test]
fn json_paths_conditions_and_their_selections() {
    for (row, path) in check_serde::<JsonPath>(rows("JsonPath")) {
        assert_eq!((path.to_string(), printed(path.into())), (row.printed, row.meaning));
    }
    for (row, test) in check_serde::<Predicate>(rows("Predicate")) {
        let names = each_tea().with_predicate(test.clone()).with_selection("name".parse().unwrap());
        assert_eq!((test.to_string(), printed(names)), (row.printed, row.meaning));
    }
    for (row, targets) in check_serde::<TargetElements>(rows("selection of a JsonPath")) {
        assert_eq!(
            (targets.to_string(), printed(each_tea().with_selection(targets))),
            (row.printed, row.meaning)
        );
    }
}

#[test]
fn a_filter_that_is_refused_now_opens_with_quotes() {
    for row in rows("refused Filter") {
        assert!(row.printed.parse::<Filter>().is_err(), "{}", row.printed);
        let filter: Filter = serde_json::from_str(row.serialized.as_deref().unwrap()).unwrap();
        let query: Query =
            serde_json::from_value(format!("teas||{}||name", row.printed).into()).unwrap();
        assert_eq!(query.criteria().filter(), Some(&filter));
        assert_eq!(printed(query.into()), row.meaning, "{filter}");
    }
}

#[test]
fn pojo_paths() {
    check::<PojoPath>("PojoPath");
}

/// Serde stores a number's value and not its spelling, so these may print otherwise after it.
#[test]
fn values() {
    check_text::<Value>("Value");
    check_text::<Context>("Context");
    check_text::<Number>("Number");
    check_serde::<Value>(rows("Value"));
    check_serde::<Context>(rows("Context"));
    check_serde::<Number>(rows("Number"));
    let objects: Vec<_> =
        rows("Value").into_iter().filter(|row| row.printed.starts_with('{')).collect();
    assert!(!check_serde::<Map>(objects).is_empty());
}

#[test]
fn encodings() {
    check_text::<Encoding>("Encoding");
}

#[test]
#[cfg(feature = "legacy")]
fn legacy_encodings() {
    check_text::<Encoding>("legacy Encoding");
}
