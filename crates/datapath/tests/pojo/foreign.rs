//! A write inside a `#[pojo(serde)]` field loses nothing, or is refused.

use std::collections::{BTreeMap, HashMap};

use datapath::Pojo;
use serde::{Deserialize, Serialize, Serializer};

use crate::support::{assign, get, json_of, refusal, remove, set};

fn stars<S: Serializer>(_: &str, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str("***")
}

/// A `Holder` of a `Login` that has these traits, and these attributes on its password.
macro_rules! holder {
    ([$($traits:ident),*] $($attributes:tt)*) => {{
        #[derive(Serialize, Deserialize, $($traits),*)]
        struct Login {
            user: String,
            #[serde($($attributes)*)]
            password: String,
        }
        #[derive(Pojo)]
        struct Holder {
            #[pojo(serde)]
            logins: BTreeMap<u8, Vec<Login>>,
        }
        let login = Login { user: "ann".into(), password: "hunter2".into() };
        let mut holder = Holder { logins: [(1, vec![login])].into() };
        let outcome = set(&mut holder, "logins.1.0.user", "bob");
        assert_eq!(holder.logins[&1][0].password, "hunter2");
        outcome
    }};
}

#[test]
fn a_sibling_that_serde_does_not_write_is_never_lost() {
    let refused = [
        holder!([] skip),
        holder!([] serialize_with = "stars"),
        holder!([] default),
        holder!([] skip_serializing, default),
        holder!([] skip_serializing),
        holder!([Debug] skip_serializing, default),
        holder!([Debug] skip),
        holder!([Debug] serialize_with = "stars"),
        holder!([PartialEq] skip_serializing, default),
        holder!([PartialEq] skip),
        holder!([PartialEq] serialize_with = "stars"),
    ];
    assert_eq!(refused, ["access"; 11]);
    let stored =
        [holder!([Debug] default), holder!([Debug] alias = "pass"), holder!([PartialEq] default)];
    assert_eq!(stored, ["ann"; 3]);
}

#[derive(Serialize, Deserialize, Default, PartialEq)]
struct Login {
    user: String,
    #[serde(skip_serializing, default)]
    password: String,
    #[serde(skip_deserializing)]
    id: u8,
    #[serde(flatten)]
    more: More,
}

#[derive(Serialize, Deserialize, Default, PartialEq)]
struct More {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    port: Option<u16>,
}

#[derive(Pojo, Default)]
struct Holder {
    #[pojo(serde)]
    login: Login,
}

#[test]
fn a_name_that_serde_would_ignore_is_an_error() {
    let mut holder = Holder::default();
    let paths = ["login.usr", "login.usr.deep", "login.prot", "login.id"];
    assert_eq!(
        paths.map(|path| set(&mut holder, path, 1)),
        ["unknown-property", "unknown-property", "unknown-property", "access"]
    );
    assert_eq!(
        [set(&mut holder, "login.usr", ()), set(&mut holder, "login", r#"{"user": "a", "x": 1}"#)],
        ["unknown-property"; 2]
    );
    let error = datapath::pojo::set(&mut holder, "login.usr", "a").unwrap_err().to_string();
    assert!(error.ends_with("did you mean `user`?"), "{error}");
    assert!(refusal(&mut holder, "login.port", "70000").contains("expected u16"));

    assign(&mut holder, &["login.port=80", "login.user=7"]);
    assert_eq!(set(&mut holder, "login.port", ()), "80");
    assign(&mut holder, &["login.password=p"]);
    assert_eq!((&*holder.login.user, &*holder.login.password), ("7", "p"));
    assert_eq!(
        [set(&mut holder, "login.user", "b"), remove(&mut holder, "login.user")],
        ["access"; 2]
    );
    assign(&mut holder, &[r#"login={"user": "b", "password": "q"}"#]);
    assert_eq!(holder.login.password, "q");
}

#[test]
fn what_is_only_absent_or_unordered_is_no_loss() {
    #[derive(Serialize, Deserialize, Debug)]
    enum Pool {
        Sized {
            #[serde(default, skip_serializing_if = "Option::is_none")]
            most: Option<u8>,
            weights: HashMap<u8, u8>,
        },
    }
    #[derive(Pojo)]
    struct Newtype(#[pojo(serde)] Pool);

    let mut pool =
        Newtype(Pool::Sized { most: None, weights: (0..20).map(|key| (key, 0)).collect() });
    assign(&mut pool, &["Sized.weights.3=1", "Sized.most=4"]);
    assert_eq!(get(&pool, "Sized.weights.3") + &get(&pool, "Sized.most"), "14");
    assert!(json_of(&pool).starts_with(r#"{"Sized":{"most":4,"#));
}
