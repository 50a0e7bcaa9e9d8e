//! New values get serde's defaults.

use std::net::IpAddr;

use datapath::Pojo;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::support::{assign, json_of, refusal, set};

fn yes() -> bool {
    true
}

/// A value that a path creates, and one converted from JSON, are what serde reads from that JSON.
#[track_caller]
fn check<T: Pojo + Serialize + DeserializeOwned>(assignment: &str, json: &str) -> Vec<T> {
    let mut list = Vec::<T>::new();
    assign(&mut list, &[&format!("0.{assignment}"), &format!("1={json}")]);
    let expected = json_of(&serde_json::from_str::<T>(json).unwrap());
    assert_eq!([json_of(&list[0]), json_of(&list[1])], [&*expected; 2]);
    list
}

#[test]
fn fields_and_containers_take_serdes_defaults() {
    #[derive(Pojo, Serialize, Deserialize)]
    struct Bare {
        host: String,
        #[serde(default = "yes")]
        verify_tls: bool,
        #[serde(default)]
        retries: u8,
        #[serde(skip, default = "yes")]
        is_fresh: bool,
    }
    #[derive(Pojo, Serialize, Deserialize, Default)]
    struct Derived<T> {
        host: String,
        #[serde(default = "yes")]
        verify_tls: bool,
        #[serde(default)]
        retries: T,
    }
    #[derive(Pojo, Serialize, Deserialize)]
    #[serde(default = "Whole::usual")]
    struct Whole {
        host: String,
        port: u16,
        #[serde(default)]
        retries: u8,
        #[serde(skip)]
        is_fresh: bool,
    }
    #[derive(Pojo, Serialize, Deserialize, Default)]
    enum Choice {
        #[default]
        Off,
        On {
            host: String,
            #[serde(default = "yes")]
            verify_tls: bool,
        },
    }
    impl Whole {
        fn usual() -> Self {
            Self { host: String::new(), port: 80, retries: 3, is_fresh: true }
        }
    }

    let json = r#"{"host": "a"}"#;
    assert!(check::<Bare>("host=a", json).iter().all(|bare| bare.verify_tls && bare.is_fresh));
    assert!(check::<Derived<u8>>("host=a", json)[0].verify_tls);
    assert!(check::<Whole>("host=a", json).iter().all(|whole| whole.port == 80 && whole.is_fresh));
    check::<Choice>("On.host=a", r#"{"On": {"host": "a"}}"#);
}

#[test]
fn the_new_value_fills_a_field_that_has_no_default() {
    #[derive(Pojo)]
    struct Peer {
        address: IpAddr,
        #[serde(default = "yes")]
        verify_tls: bool,
    }
    #[derive(Pojo)]
    enum Route {
        Direct,
        Through { peer: Peer },
    }

    let mut root = (None::<Peer>, Route::Direct, Vec::<Route>::new());
    assert_eq!(
        refusal(&mut root, "0.verify_tls", "no"),
        "`IpAddr` has no default value, so `address` of `Peer` must be set first"
    );
    assert!(refusal(&mut root, "0.address", "x").starts_with("the text `x` does not fit `IpAddr`"));
    assert_eq!(set(&mut root, "0.address", "::1"), "none");
    assign(&mut root, &["1.Through.peer.address=::1", "2.0.Through.peer.address=::1"]);
    let peer = r#"{"address":"::1","verify_tls":true}"#;
    let route = format!(r#"{{"Through":{{"peer":{peer}}}}}"#);
    assert_eq!(json_of(&root), format!("[{peer},{route},[{route}]]"));
}

#[test]
fn a_typed_get_creates_only_if_the_value_converts() {
    let (navigator, context) =
        (datapath::pojo::Navigator::new(), datapath::pojo::PathContext::new());
    let mut harbour = crate::support::harbour();
    let error = navigator.get_or_create_as::<u8>(&mut harbour, "pilot.name", &context).unwrap_err();
    assert_eq!((error.kind(), &harbour.pilot), (datapath::ErrorKind::Conversion, &None));

    let count: String =
        navigator.get_or_create_as(&mut harbour, "berths.9.0.crew.1", &context).unwrap();
    assert_eq!((&*count, &*harbour.berths[&9][0].crew), ("0", &[0, 0][..]));
    assert!(navigator.as_map(&harbour, None).contains_key("berths.9").unwrap());
}
