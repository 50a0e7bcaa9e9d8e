//! Nothing that serde hides is printed, though a path that names it still reaches it.

use std::collections::BTreeMap;

use datapath::pojo::{self, Pojo};
use datapath::{Query, Value};
use serde::{Serialize, Serializer};

use crate::support::{assign, get, json_of, refusal};

const SECRET: &str = "hunter2";

#[derive(Pojo, Serialize)]
struct Account {
    user: String,
    #[serde(skip_serializing)]
    password: String,
    #[serde(serialize_with = "stars")]
    token: String,
    #[serde(skip_serializing)]
    keys: BTreeMap<String, u8>,
    #[serde(skip_serializing)]
    pin: u16,
    seal: Seal,
    by_seal: BTreeMap<Seal, u8>,
    #[serde(flatten)]
    flat: Generic<u8>,
    list: Vec<Option<Generic<u8>>>,
}

#[derive(Pojo, Serialize)]
struct Generic<T> {
    open: T,
    #[serde(skip_serializing)]
    answer: String,
    #[serde(serialize_with = "stars")]
    hint: String,
}

#[derive(Pojo, PartialEq, Eq, PartialOrd, Ord)]
struct Seal(String);

impl Serialize for Seal {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        stars(self, to)
    }
}

fn stars<T, S: Serializer>(_: &T, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str("***")
}

fn account() -> Account {
    let generic = || Generic { open: 1, answer: SECRET.into(), hint: SECRET.into() };
    Account {
        user: "ann".into(),
        password: SECRET.into(),
        token: SECRET.into(),
        keys: [(SECRET.into(), 1)].into(),
        pin: 0,
        seal: Seal(SECRET.into()),
        by_seal: [(Seal(SECRET.into()), 1)].into(),
        flat: generic(),
        list: vec![Some(generic())],
    }
}

const PATHS: [&str; 12] = [
    "password",
    "token",
    "keys",
    "seal",
    "seal.0",
    "by_seal",
    "answer",
    "hint",
    "flat",
    "flat.answer",
    "list",
    "list.0.hint",
];

#[track_caller]
fn assert_silent(printed: &str) {
    assert!(!printed.contains(SECRET), "{printed}");
}

#[test]
fn a_search_gives_what_it_gives_on_serdes_json() {
    let (account, json) = (account(), Value::from_serialize(&account()).unwrap());
    for path in PATHS.into_iter().chain([".", "list[0]", "list.answer", "pasword"]) {
        for rest in
            ["", "||password=hunter2", "||token=hunter*", "||.=*hunter*", "||||password,hint"]
        {
            let query: Query = format!("{path}{rest}").parse().unwrap();
            let printed = format!("{:?}", query.search(&account));
            assert_eq!(printed, format!("{:?}", query.search(&json)));
            assert!(!printed.contains(SECRET) || rest.contains(SECRET), "{printed}");
        }
    }
}

#[test]
fn json_text_and_listings_leave_it_out() {
    let accounts = [account()];
    assert_eq!(json_of(&accounts), serde_json::to_string(&accounts).unwrap());
    for path in ["0", "0.@toString", "0.seal", "0.seal.@toString", "0.by_seal", "0.flat", "0.list"]
    {
        assert_silent(&get(&accounts, path));
    }
    let as_map = pojo::get_as::<BTreeMap<String, Value>>(&accounts, "0").unwrap().unwrap();
    assert_silent(&format!("{as_map:?}"));
    let listed = pojo::paths(&accounts).unwrap();
    assert_silent(&format!("{listed:?}"));
    let value = |path| listed.iter().find(|info| info.path() == path).unwrap().value().cloned();
    assert_eq!(
        ["0.password", "0.token", "0.seal"].map(value),
        [None, Some("***".into()), Some("***".into())]
    );
}

#[test]
fn errors_leave_it_out() {
    #[derive(Pojo)]
    struct LookAlike {
        open: u8,
        answer: u8,
        hint: u8,
    }
    #[derive(Pojo)]
    enum Choice {
        One,
    }
    fn message<T: Pojo>(path: &str) -> String {
        pojo::get_as::<T>(&account(), path).err().unwrap().to_string()
    }

    for path in PATHS {
        for message in [
            message::<u8>,
            message::<Vec<bool>>,
            message::<BTreeMap<u8, bool>>,
            message::<LookAlike>,
            message::<Choice>,
        ] {
            assert_silent(&message(path));
        }
    }
    assert!(message::<u8>("user").contains("`ann`"));
    assert_eq!(
        refusal(&mut account(), "pin", SECRET),
        "the value does not fit `u16`; serde hides some of it, so no more is told"
    );
    assert_silent(&refusal(&mut account(), "keys.a", SECRET));
}

#[test]
fn a_path_that_names_it_reads_and_writes_it() {
    let mut account = account();
    assert_eq!(
        ["password", "token", "answer", "seal.0"].map(|path| get(&account, path)),
        [SECRET; 4]
    );
    assign(&mut account, &["password=a", "token=b", "answer=c", "seal=d"]);
    let copy = (&account as &dyn Pojo).convert::<Account>().unwrap();
    assert_eq!([copy.password, copy.token, copy.flat.answer, copy.seal.0], ["a", "b", "c", "d"]);
}
