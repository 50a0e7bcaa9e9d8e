//! Paths take the names that serde reads and writes.

use std::collections::BTreeMap;

use datapath::pojo::{Navigator, PathContext, Pojo, Type};
use serde::Serialize;

use crate::support::{assign, get, json, json_of, refusal, remove, set};

#[derive(Pojo, Serialize, Default)]
struct Service {
    #[serde(rename(deserialize = "title"), alias = "label")]
    name: String,
    #[serde(flatten)]
    rest: BTreeMap<String, u8>,
    #[serde(flatten)]
    net: Net,
}

#[derive(Pojo, Serialize, Default)]
struct Net {
    port: u16,
    #[serde(flatten)]
    tls: Option<Tls>,
}

#[derive(Pojo, Serialize, Default)]
struct Tls {
    certificate: String,
}

#[test]
fn a_flattened_field_answers_to_its_flat_name_and_to_its_own_path() {
    let mut service = Service::default();
    assert_eq!([get(&service, "certificate"), get(&service, "other")], ["none"; 2]);
    assign(&mut service, &["port=80", "certificate=a.pem", "other=1", "7=2", "rest.more=3"]);
    let paths = [
        "port",
        "net.port",
        "certificate",
        "net.certificate",
        "net.tls.certificate",
        "rest.other",
        "more",
        "class.simpleName",
    ];
    assert_eq!(
        paths.map(|path| get(&service, path)),
        ["80", "80", "a.pem", "a.pem", "a.pem", "1", "3", "Service"]
    );
    assert_eq!(remove(&mut service, "more"), "3");
    let expected = r#"{"name":"","7":2,"other":1,"port":80,"certificate":"a.pem"}"#;
    assert_eq!(json_of(&service), expected);

    let nested = r#"{"rest":{"7":2,"other":1},"net":{"port":80,"tls":{"certificate":"a.pem"}}}"#;
    for source in [expected, nested] {
        assert_eq!(json_of(&(&json(source) as &dyn Pojo).convert::<Service>().unwrap()), expected);
    }
    let declared =
        Navigator::new().get_type(Type::of::<Service>(), "port", true, &PathContext::new());
    assert_eq!(declared.unwrap(), Some(Type::of::<u16>()));
    let error = datapath::pojo::get(&service.net, "certficate").unwrap_err().to_string();
    assert!(error.ends_with("did you mean `certificate`?"), "{error}");
}

#[test]
fn aliases_and_deserialized_names_are_accepted() {
    #[derive(Pojo, Serialize)]
    #[serde(rename_all(deserialize = "lowercase"))]
    enum Level {
        #[serde(alias = "warning")]
        Warn,
    }
    let mut service = Service::default();
    assert_eq!(
        set(&mut service, "title", "a") + &set(&mut service, "label", "b") + &get(&service, "name"),
        "ab"
    );
    let mut both = (Vec::<Service>::new(), Vec::<Level>::new());
    assign(&mut both, &[r#"0.0={"title": "c"}"#, "1=Warn,warn,warning"]);
    assert_eq!(json_of(&both), r#"[[{"name":"c","port":0}],["Warn","Warn","Warn"]]"#);
    assert_eq!(
        refusal(&mut both, "0.0", r#"{"name": "a", "label": "b"}"#),
        "`name` is given twice"
    );
}

#[test]
fn tags_and_contents_are_segments() {
    #[derive(Pojo, Serialize)]
    #[serde(tag = "t", content = "c")]
    enum Store {
        Memory,
        Disk {
            path: String,
        },
        Count(u8),
        #[serde(untagged)]
        Sizes(Vec<u8>),
    }
    #[derive(Pojo, Serialize)]
    #[serde(tag = "type")]
    struct Tagged {
        a: u8,
    }

    let mut stores = vec![Store::Memory];
    assign(&mut stores, &["0.t=Disk", "0.c.path=p", "1=Count", "1.c=7", "2=Memory", "3=[1]"]);
    assert_eq!(
        ["0.t", "0.path", "0.Disk.path", "1.c"].map(|path| get(&stores, path)),
        ["Disk", "p", "p", "7"]
    );
    let expected = r#"[{"t":"Disk","c":{"path":"p"}},{"t":"Count","c":7},{"t":"Memory"},[1]]"#;
    for source in [expected, r#"[{"Disk":{"path":"p"}},{"Count":7},"Memory",[1]]"#] {
        assert_eq!(
            json_of(&(&json(source) as &dyn Pojo).convert::<Vec<Store>>().unwrap()),
            expected
        );
    }

    let mut tagged = [Tagged { a: 1 }];
    assign(&mut tagged, &[r#"0={"type": "Tagged", "a": 2}"#]);
    assert_eq!(
        get(&tagged, "0.type") + &get(&tagged, "0.a") + &set(&mut tagged, "0.type", "x"),
        "Tagged2access"
    );
}
