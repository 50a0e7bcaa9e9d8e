//! Reading and editing a text by a `PojoPath`, against the same done to its value.

use datapath::pojo::Edit;
use datapath::{Document, ErrorKind, Map, PojoPath, ReadOptions, Value};

use crate::Case;
use crate::documents::shown;

const VALUES: [&str; 4] = ["7", "\"é\\n\"", "{\"k\":[1,{}],\"l\":null}", "[\n  true,\n  []\n]"];

/// A segment's text, and its number if it is an index.
type Segment = (String, Option<usize>);

pub fn check(case: &Case<'_>, path: &PojoPath, bytes: &[u8], options: ReadOptions) {
    let slice = |bytes| Document::from_slice(bytes).with_options(options);
    let chunked = || Document::from_reader(case.chunks(bytes)).with_options(options);
    let whole = || Document::from_reader(bytes).with_options(options);
    let (json, removes) = (case.pick(6, &VALUES), case.flag(7, 0));
    let fresh: Value = json.parse().unwrap();
    let edit = match (removes, case.flag(7, 1)) {
        (true, _) => Edit::remove(path.clone()),
        (false, true) => Edit::set(path.clone(), fresh.clone()),
        (false, false) => Edit::set_json(path.clone(), json).unwrap(),
    };
    let edit = edit.create(case.flag(7, 2));

    let (mut edited, mut edited_in_chunks) = (Vec::new(), Vec::new());
    let outcome = shown(edit.apply(slice(bytes), &mut edited));
    assert_eq!(outcome, shown(edit.apply(chunked(), &mut edited_in_chunks)));
    let found = shown(path.read(whole()));
    assert_eq!(found, shown(path.read(chunked())));

    let prefixes: Vec<_> = std::iter::successors(Some(path.clone()), PojoPath::parent).collect();
    let Ok(mut model) = whole().into_value() else { return };
    if prefixes.iter().any(|prefix| prefix.function().is_some()) {
        return;
    }
    let segments: Vec<Segment> =
        prefixes.iter().rev().map(|prefix| (prefix.segment().into(), prefix.index())).collect();
    let before = segments.iter().try_fold(&model, child).cloned();
    if let Ok(found) = found {
        let not_null = |value: &Value| !value.is_null();
        assert_eq!(found.filter(not_null), before.clone().filter(not_null), "{path}");
    }

    let Ok(changed) = outcome else { return };
    assert_eq!(edited, edited_in_chunks);
    assert_eq!(changed, u64::from(!removes || before.is_some()), "{path}");
    store(&mut model, &segments, (!removes).then_some(&fresh));
    match slice(&edited).into_value() {
        Err(error) if error.kind() == ErrorKind::LimitExceeded => return,
        value => assert_eq!(shown(value.map(|value| value.to_string())), Ok(model.to_string())),
    }
    if !removes {
        assert_eq!(shown(path.read(slice(&edited))), Ok(Some(fresh)), "{path}");
    }
}

fn child<'v>(parent: &'v Value, (name, index): &Segment) -> Option<&'v Value> {
    parent.get(name).or_else(|| parent.as_array()?.get((*index)?))
}

/// Stores `fresh`, creating its parents, or without it removes what is there.
fn store(place: &mut Value, segments: &[Segment], fresh: Option<&Value>) {
    let [segment @ (name, index), rest @ ..] = segments else {
        return *place = fresh.expect("the parent removes").clone();
    };
    if fresh.is_none() && child(place, segment).is_none() {
        return;
    }
    if place.is_null() {
        *place = if index.is_some() { Value::Array(Vec::new()) } else { Map::new().into() };
    }
    let removes = fresh.is_none() && rest.is_empty();
    match (place, *index) {
        (Value::Object(members), _) if removes => drop(members.remove(name)),
        (Value::Array(entries), Some(index)) if removes => drop(entries.remove(index)),
        (Value::Object(members), _) => {
            if !members.contains_key(name) {
                members.insert(name, Value::Null);
            }
            store(members.get_mut(name).unwrap(), rest, fresh);
        }
        (Value::Array(entries), Some(index)) => {
            entries.resize(entries.len().max(index + 1), Value::Null);
            store(&mut entries[index], rest, fresh);
        }
        (other, _) => panic!("the edit went through {other}"),
    }
}
