//! What the derive must accept, and how it refuses a field.

use std::collections::HashMap;
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;

use datapath::{Document, JsonPath, Pojo};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::support::{assign, json_of};

/// The library's file, as the workspace's tests are built with it. Cargo names that file while it
/// finds an example up to date, where a project of its own would compile the library again.
fn built_library() -> PathBuf {
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    let built = Command::new(env!("CARGO"))
        .args(["build", "--locked", "--message-format=json", "--example=large_file"])
        .env_remove("RUSTFLAGS")
        .env_remove("CARGO_BUILD_TARGET")
        .current_dir(folders.find(|folder| folder.join("Cargo.lock").exists()).unwrap())
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let files: JsonPath = "$[?@.target.name == 'datapath'].filenames[*]".parse().unwrap();
    let messages = String::from_utf8(built.stdout).unwrap();
    let messages = format!("[{}]", Vec::from_iter(messages.lines()).join(","));
    let mut files = files.stream(Document::from_text(&messages)).typed::<PathBuf>().flatten();
    files.find(|file| file.extension() == Some("rmeta".as_ref())).unwrap()
}

/// Only the messages that are ours are compared, since the rest differs between compilers.
#[test]
#[cfg_attr(wine, ignore = "it runs cargo")]
fn a_field_of_the_wrong_type_gets_one_error() {
    let source = "pub struct Handle;
        #[derive(datapath::Pojo)]
        pub struct Config {
            handles: Vec<Handle>,
            #[pojo(text)] spare: Option<Handle>,
        }";
    let (library, project) = (built_library(), tempfile::tempdir().unwrap());
    fs::write(project.path().join("lib.rs"), source).unwrap();

    let output = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["lib.rs", "--edition=2024", "--crate-type=lib", "--emit=metadata"])
        .args(["--color=never", "--error-format=short"])
        .arg(format!("--extern=datapath={}", library.display()))
        .arg(format!("-Ldependency={}", library.parent().unwrap().display()))
        .current_dir(&project)
        .output();
    let printed = String::from_utf8(output.unwrap().stderr).unwrap();
    let errors: Vec<_> = printed.lines().filter(|line| line.starts_with("lib.rs:")).collect();
    let [first, second] = errors[..] else { panic!("{printed}") };
    assert!(
        first.starts_with("lib.rs:4:") && first.contains("paths cannot reach into `Handle`"),
        "{first}"
    );
    assert!(
        second.starts_with("lib.rs:5:") && second.contains("`#[pojo(text)]` cannot show"),
        "{second}"
    );
}

mod only_reads {
    use super::*;

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<u8, D::Error> {
        u8::deserialize(from)
    }
}

fn sorted<T: Serialize, S: Serializer>(map: &HashMap<u8, T>, to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(map.iter().collect::<std::collections::BTreeMap<_, _>>())
}

fn displayed<T: Display, S: Serializer>(value: &T, to: S) -> Result<S::Ok, S::Error> {
    to.collect_str(value)
}

fn is_null<T: Serialize>(value: &T) -> bool {
    serde_json::to_value(value).is_ok_and(|json| json.is_null())
}

fn parsed<T: FromStr>() -> Option<T> {
    "1".parse().ok()
}

/// Each names a function that is missing, or that needs a bound which only serde's code has.
#[test]
fn serdes_attributes_never_stop_a_type_from_deriving() {
    #[derive(Pojo, Deserialize)]
    struct ReadOnly {
        #[serde(with = "only_reads")]
        a: u8,
        #[serde(skip_serializing_if = "missing")]
        b: u8,
    }
    #[derive(Pojo, Deserialize)]
    struct GenericReadOnly<T> {
        #[serde(with = "only_reads")]
        a: u8,
        b: T,
    }
    #[derive(Pojo, Serialize)]
    struct Inferred<T: Clone, U> {
        a: T,
        #[serde(serialize_with = "sorted")]
        b: HashMap<u8, T>,
        #[serde(skip_serializing_if = "is_null")]
        c: U,
    }
    #[derive(Pojo, Serialize, Deserialize)]
    #[serde(bound(
        serialize = "T: Display + Serialize",
        deserialize = "T: FromStr + Deserialize<'de>"
    ))]
    struct Bounded<T> {
        #[serde(serialize_with = "displayed")]
        a: T,
        #[serde(default = "parsed")]
        b: Option<T>,
    }
    #[derive(Pojo, Deserialize)]
    struct Defaults<T> {
        #[serde(default)]
        a: T,
        #[serde(default = "T::default")]
        b: T,
    }

    let mut root = (
        ReadOnly { a: 1, b: 2 },
        GenericReadOnly { a: 1, b: 2 },
        Inferred { a: 1, b: HashMap::new(), c: 2 },
        None::<Bounded<u8>>,
        None::<Defaults<u8>>,
    );
    assign(&mut root, &["3.b=1", "4.a=1"]);
    assert_eq!(json_of(&root), r#"[{"a":1,"b":2},{"a":1,"b":2},{"a":1},{"b":1},{"a":1,"b":0}]"#);
}

#[test]
fn a_default_function_is_called_only_if_it_exists() {
    fn port<T: From<u8>>() -> T {
        80.into()
    }
    use std::concat as warn;
    fn warn() -> Box<usize> {
        Box::new(warn!("warning").len())
    }
    fn label() -> Box<u8> {
        Box::new(7)
    }
    #[derive(Pojo, Serialize)]
    struct Fields {
        #[serde(default = "port")]
        port: u16,
        #[serde(default = "gone")]
        retries: u8,
        #[serde(skip, default = "label")]
        label: Box<dyn Display>,
        #[serde(skip, default = "warn")]
        level: Box<dyn Display>,
        #[serde(skip, default = "gone")]
        cache: Vec<u8>,
    }
    #[derive(Pojo, Serialize)]
    #[serde(default = "gone")]
    struct Whole {
        #[serde(default = "gone")]
        retries: u8,
        port: u16,
    }
    impl Default for Whole {
        fn default() -> Self {
            Self { retries: 3, port: 0 }
        }
    }

    let mut root = (None::<Fields>, None::<Whole>);
    assign(&mut root, &["0.retries=1", "1.port=2"]);
    assert_eq!(json_of(&root), r#"[{"port":80,"retries":1},{"retries":3,"port":2}]"#);
    let fields = root.0.unwrap();
    assert_eq!(format!("{} {} {:?}", fields.label, fields.level, fields.cache), "7 7 []");
}

#[test]
fn a_bound_that_gives_serialize_makes_a_generic_type_exact() {
    #[derive(Pojo, Serialize)]
    #[pojo(bound = "T: Pojo + Serialize + Display")]
    #[serde(bound = "T: Display")]
    struct Exact<T> {
        #[serde(serialize_with = "displayed")]
        a: T,
    }
    assert_eq!(json_of(&Exact { a: 1 }), r#"{"a":"1"}"#);
}

#[test]
fn types_that_stand_for_others_derive() {
    struct Far {
        a: u8,
    }
    #[derive(Pojo, Serialize, Deserialize)]
    #[serde(remote = "Far", default = "far")]
    struct Remote {
        #[serde(getter = "get")]
        a: u8,
    }
    #[derive(Pojo, Deserialize)]
    #[serde(field_identifier)]
    enum FieldName {
        A,
    }
    #[derive(Pojo, Deserialize)]
    #[serde(variant_identifier)]
    enum VariantName {
        B,
    }
    fn far() -> Far {
        Far { a: 1 }
    }
    fn get(far: &Far) -> u8 {
        far.a
    }
    impl From<Remote> for Far {
        fn from(remote: Remote) -> Self {
            Self { a: remote.a }
        }
    }
    assert_eq!(Remote::deserialize(&crate::support::json("{}")).map(|far| get(&far)).ok(), Some(1));
    assert_eq!(json_of(&(Remote { a: 1 }, FieldName::A, VariantName::B)), r#"[{"a":1},"A","B"]"#);
}
