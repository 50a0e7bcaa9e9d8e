//! The search rules on structs and other typed values.

use std::collections::BTreeMap;

use datapath::pojo::Pojo;
use datapath::{Flags, Query, Searchable, Value};
use indexmap::IndexMap;

use crate::support::harbour;

/// Any JSON, as a derived type that is not JSON to the search.
#[derive(Pojo)]
#[serde(untagged)]
enum Typed {
    Null,
    Flag(bool),
    Number(datapath::Number),
    Text(String),
    List(Vec<Typed>),
    Members(IndexMap<String, Typed>),
}

fn typed(value: &Value) -> Typed {
    match value {
        Value::Null => Typed::Null,
        Value::Bool(flag) => Typed::Flag(*flag),
        Value::Number(number) => Typed::Number(number.clone()),
        Value::String(text) => Typed::Text(text.clone()),
        Value::Array(entries) => Typed::List(entries.iter().map(typed).collect()),
        Value::Object(members) => Typed::Members(
            members.iter().map(|(name, value)| (name.into(), typed(value))).collect(),
        ),
    }
}

fn search(query: &str, root: &(impl Searchable + ?Sized)) -> String {
    let result = query.parse::<Query>().unwrap().search(root);
    result.map_or_else(|error| error.kind().to_string(), |result| result.to_string())
}

#[test]
fn every_search_case_passes_on_a_derived_type() {
    let cases =
        include_str!("../search/cases.jsonl").lines().map(|line| line.parse::<Value>().unwrap());
    let passed = cases.map(|case| {
        let text = |name| case.get(name).and_then(Value::as_str).unwrap_or_default();
        let flags = case.get("flags").and_then(Value::as_array).unwrap_or_default().iter();
        let flags = flags.map(|flag| flag.as_str().unwrap().parse::<Flags>().unwrap()).collect();
        let query =
            Query::builder(text("path")).filter(text("filter")).select(text("select")).flags(flags);
        let result = query.build().and_then(|query| query.search(&typed(case.get("doc").unwrap())));
        let found =
            result.map_or_else(|error| error.kind().to_string(), |result| result.to_string());
        assert_eq!(
            found,
            case.get("expect").map_or(text("error").into(), Value::to_string),
            "{}",
            text("id")
        );
    });
    assert_eq!(passed.count(), 193);
}

#[test]
fn a_struct_gives_what_its_json_gives() {
    let (root, mut answers) = (harbour(), std::collections::BTreeSet::new());
    let json = Value::from_serialize(&root).unwrap();
    for path in [
        ".",
        "name",
        "pilot",
        "pilot.name",
        "ships",
        "ships[0]",
        "ships.name",
        "ships[*].crew[-1]",
        "berths.7",
        "berths.07",
        "signals[1]",
        "tides",
        "extra.a[1]",
        "class",
        "name.bytes",
    ] {
        for filter in ["", "name=T*", "crew=2", "crew[0]<2", ".>1", "depth>=12;tides=0.5"] {
            for select in ["", "name", "crew[1],name", "extra.a[0]"] {
                for flags in ["", "ignore-missing-key,ignore-missing-path,ignore-missing-target"] {
                    let query = format!("{path}||{filter}||{select}||{flags}");
                    let answer = search(&query, &root as &dyn Pojo);
                    assert_eq!(answer, search(&query, &json), "{query}");
                    answers.insert(answer);
                }
            }
        }
    }
    assert!(answers.len() > 15);
}

#[test]
fn computed_properties_are_members_and_failures_are_not_hidden() {
    #[derive(Pojo)]
    #[pojo(computed(get = Self::factors), computed(get = Self::next))]
    struct Count {
        n: u32,
    }
    impl Count {
        fn factors(&self) -> BTreeMap<u8, Vec<u32>> {
            [(2, vec![self.n % 2])].into()
        }
        fn next(&self) -> Self {
            Self { n: self.n + 1 }
        }
    }
    let counts = [Count { n: 1 }, Count { n: 2 }];
    assert_eq!(
        search(".||next.factors.2=1||n,factors", &counts),
        r#"{"anonymousArray":[{"n":2,"factors":{"2":[0]}}]}"#
    );

    struct Broken;
    impl serde::Serialize for Broken {
        fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            Err(serde::ser::Error::custom("broken"))
        }
    }
    impl<'de> serde::Deserialize<'de> for Broken {
        fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
            Ok(Self)
        }
    }
    #[derive(Pojo)]
    struct Holder {
        #[pojo(serde)]
        part: Broken,
    }
    assert_eq!(search(".||part=1", &Holder { part: Broken }), "conversion");
    assert_eq!(search("[0]", &counts), "limit-exceeded");
}
