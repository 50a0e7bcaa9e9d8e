use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::io::{self, Read};

use datapath::pojo::{Edit, Mode, Navigator, PathContext, Pojo};
use datapath::{Dialect, Document, ReadOptions, Result, Value};
use serde::Serialize;

#[derive(Pojo, Serialize, Debug, Clone, Default, PartialEq)]
pub struct Harbour {
    pub name: String,
    pub depth: u8,
    pub pilot: Option<Box<Pilot>>,
    pub ships: Vec<Option<Ship>>,
    pub berths: BTreeMap<u16, Vec<Ship>>,
    pub signals: BTreeSet<String>,
    pub tides: [f64; 2],
    pub extra: Value,
}

#[derive(Pojo, Serialize, Debug, Clone, Default, PartialEq)]
pub struct Pilot {
    pub name: Option<String>,
    pub deputy: Option<Box<Pilot>>,
}

#[derive(Pojo, Serialize, Debug, Clone, Default, PartialEq)]
pub struct Ship {
    pub name: String,
    pub crew: Vec<u8>,
}

pub fn ship(name: &str) -> Ship {
    Ship { name: name.into(), crew: vec![1, 2] }
}

pub fn harbour() -> Harbour {
    Harbour {
        name: "Skarvik".into(),
        depth: 12,
        pilot: None,
        ships: vec![Some(ship("Tern")), None],
        berths: [(7, vec![ship("Auk")])].into(),
        signals: ["bell".into(), "horn".into()].into(),
        tides: [0.5, 2.0],
        extra: json(r#"{"a": [1, {"b": null}], "x.y": "dot"}"#),
    }
}

pub fn json(text: &str) -> Value {
    text.parse().unwrap()
}

pub fn json_of(value: &dyn Pojo) -> String {
    format!("{value:?}")
}

/// The value, `none`, or the error's kind.
pub fn shown<T: Display>(outcome: Result<Option<T>>) -> String {
    match outcome {
        Ok(Some(value)) => value.to_string(),
        Ok(None) => "none".into(),
        Err(error) => error.kind().to_string(),
    }
}

pub fn get(root: &dyn Pojo, path: &str) -> String {
    let parsed = path.parse().and_then(|path: datapath::PojoPath| datapath::pojo::get(root, &path));
    let found = shown(datapath::pojo::get(root, path));
    assert_eq!(found, shown(parsed), "{path}");
    found
}

pub fn get_in(root: &mut dyn Pojo, path: &str, mode: Mode) -> String {
    let (navigator, context) = (Navigator::new(), PathContext::new());
    match mode {
        Mode::CreateIfNull => shown(navigator.get_or_create(root, path, &context).map(Some)),
        _ => shown(navigator.get(root, path, mode, &context)),
    }
}

/// Also checks that a failure changes nothing.
#[track_caller]
pub fn set_in(root: &mut dyn Pojo, path: &str, mode: Mode, value: impl Pojo) -> String {
    let before = json_of(root);
    let outcome = Navigator::new().set(root, path, mode, &PathContext::new(), value);
    if let Err(error) = &outcome {
        assert_eq!((json_of(root), error.path()), (before, Some(path)), "{error}");
    }
    shown(outcome)
}

#[track_caller]
pub fn set(root: &mut dyn Pojo, path: &str, value: impl Pojo) -> String {
    set_in(root, path, Mode::CreateIfNull, value)
}

/// Why a set fails, without the path. It must change nothing that can be seen.
#[track_caller]
pub fn refusal(root: &mut dyn Pojo, path: &str, text: &str) -> String {
    let before = json_of(root);
    let error = datapath::pojo::set_text(root, path, text).unwrap_err();
    assert_eq!(json_of(root), before);
    error.message().split_once(": ").unwrap().1.to_owned()
}

/// Applies each `path=text`, all of which must succeed.
#[track_caller]
pub fn assign(root: &mut dyn Pojo, assignments: &[&str]) {
    for assignment in assignments {
        let (path, text) = assignment.split_once('=').unwrap();
        if let Err(error) = datapath::pojo::set_text(root, path, text) {
            panic!("{assignment}: {error}");
        }
    }
}

pub fn remove(root: &mut dyn Pojo, path: &str) -> String {
    shown(datapath::pojo::remove(root, path))
}

/// Gives at most so many bytes a read.
pub struct Drip<'a>(pub &'a [u8], pub usize);

impl Read for Drip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.1.min(buffer.len());
        self.0.read(&mut buffer[..length])
    }
}

pub const LENIENT: ReadOptions = ReadOptions::new().dialect(Dialect::Lenient);

/// Edits with reads of several sizes, which must all agree.
#[track_caller]
pub fn edit_bytes(edit: &Edit, bytes: &[u8], options: ReadOptions) -> Result<Vec<u8>, String> {
    let [whole, rest @ ..] = [usize::MAX, 1, 5].map(|step| {
        let mut out = Vec::new();
        let outcome =
            edit.apply(Document::from_reader(Drip(bytes, step)).with_options(options), &mut out);
        outcome.map(|_| out).map_err(|error| format!("{}: {error}", error.kind()))
    });
    rest.iter().for_each(|other| assert_eq!(other, &whole, "{edit:?}"));
    whole
}

#[track_caller]
pub fn edited(edit: &Edit, text: &str, options: ReadOptions) -> String {
    edit_bytes(edit, text.as_bytes(), options)
        .map_or_else(|error| error, |out| String::from_utf8(out).unwrap())
}

pub fn setting(path: &str, json: &str) -> Edit {
    Edit::set_json(path.parse().unwrap(), json).unwrap()
}

pub fn removing(path: &str) -> Edit {
    Edit::remove(path.parse().unwrap())
}
