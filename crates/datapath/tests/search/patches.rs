//! Differences, JSON Patch, and changes to values in memory.

use datapath::pojo::Edit;
use datapath::{Document, ErrorKind, JsonPath, Patch, Value};
use fastrand::Rng;

use crate::random;

/// `value` with some of its parts replaced, dropped or added.
fn mutated(value: &Value, random: &mut Rng) -> Value {
    let new = |random: &mut Rng| random::json(random, 2).parse::<Value>().unwrap();
    match value {
        _ if random.u8(..12) == 0 => new(random),
        Value::Array(entries) => {
            let mut entries = Vec::from_iter(entries.iter().map(|it| mutated(it, random)));
            entries.retain(|_| random.u8(..6) > 0);
            (0..random.u8(..3))
                .for_each(|_| entries.insert(random.usize(..=entries.len()), new(random)));
            entries.into()
        }
        Value::Object(members) => {
            let mut members: datapath::Map =
                members.iter().rev().map(|(name, it)| (name, mutated(it, random))).collect();
            members.retain(|_, _| random.u8(..6) > 0);
            members.extend(
                random
                    .bool()
                    .then(|| (random::pick(random, &["a/b", "~0", "", "-", "0"]), new(random))),
            );
            Value::Object(members)
        }
        _ => value.clone(),
    }
}

#[test]
fn the_printed_patch_turns_one_value_into_the_other() {
    for mut random in random::cases(1500) {
        let text = random::json(&mut random, 4);
        let mut old: Value = text.parse().unwrap();
        let new = mutated(&old, &mut random);
        let patch: Patch = Patch::from_iter(old.diff(&new)).to_string().parse().unwrap();
        let edited: Value =
            Edit::patch(patch.clone()).apply_to_text(&text).unwrap().parse().unwrap();
        patch.apply(&mut old).unwrap();
        // serde_json is the judge of equality, apart from the spelling of numbers.
        let plain =
            |value: &Value| serde_json::from_str::<serde_json::Value>(&value.to_string()).ok();
        assert!(
            old == edited && (plain(&old) == plain(&new) || old.diff(&new).is_empty()),
            "{text} {patch} {edited}"
        );
    }
}

#[test]
fn a_difference_is_one_line_with_its_path() {
    let lines = |old: &str, new: &str| {
        let (old, new): (Value, Value) = (old.parse().unwrap(), new.parse().unwrap());
        Vec::from_iter(old.diff(&new).iter().map(ToString::to_string)).join("; ")
    };
    assert_eq!(lines(r#"{"a": 1e2, "b": [-0.0, NaN]}"#, r#"{"b": [0, NaN], "a": 100}"#), "");
    assert_eq!(lines("[1, 2, 3, 4]", "[0, 1, 3, 5]"), "+ $[0]: 0; - $[1]: 2; ~ $[3]: 4 -> 5");
    assert_eq!(
        lines(r#"{"a b": [{"n": 1}]}"#, r#"{"a b": [{"n": "1"}]}"#),
        r#"~ $["a b"][0].n: 1 -> "1""#
    );
    assert_eq!(
        lines("9007199254740992", "9007199254740993"),
        "~ $: 9007199254740992 -> 9007199254740993"
    );
}

#[test]
fn a_patch_applies_wholly_or_not_at_all() {
    let patch: Patch =
        r#"[{"op": "remove", "path": "/a"}, {"op": "remove", "path": "/b"}]"#.parse().unwrap();
    let mut value: Value = r#"{"a": 1}"#.parse().unwrap();
    assert_eq!(patch.apply(&mut value).unwrap_err().kind(), ErrorKind::PathNotFound);
    assert_eq!(value.to_string(), r#"{"a":1}"#);

    let sound = format!("{{\"a\": 1, \"b\": 2, \"c\": \"{}\"}}\n", "x".repeat(10_000));
    let (lines, mut out) = (sound.repeat(60) + "{}", Vec::new());
    assert!(Edit::patch(patch).apply(Document::from_text(&lines), &mut out).is_err());
    assert_eq!(out, b"");
}

#[test]
fn copies_cannot_multiply_a_value() {
    let patch = format!("[{}]", [r#"{"op": "copy", "from": "", "path": "/-"}"#; 60].join(","));
    let error = patch.parse::<Patch>().unwrap().apply(&mut Value::Array(Vec::new())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
}

#[test]
fn changes_in_memory_equal_those_of_the_text() {
    for mut random in random::cases(1500) {
        let value: Value = random::json(&mut random, 4).parse().unwrap();
        let path: JsonPath = random::json_path(&mut random).parse().unwrap();
        let on_text = |edit: Edit| {
            let mut out = Vec::new();
            let count = edit
                .force(true)
                .apply_and_count(Document::from_text(&value.to_string()), &mut out)
                .ok()?;
            Some((count as usize, Document::from_slice(&out).into_value().unwrap()))
        };
        let (mut updated, mut removed) = (value.clone(), value.clone());
        let updated =
            path.update(&mut updated, |it| *it = "new".into()).ok().map(|count| (count, updated));
        assert_eq!(updated, on_text(Edit::set_all(&path, "new")), "{path} {value}");
        let removed = path.remove(&mut removed).ok().map(|count| (count, removed));
        assert_eq!(removed, on_text(Edit::remove_all(&path)), "{path} {value}");
    }
}

#[test]
fn a_pointer_selects_what_it_points_at() {
    let value = serde_json::json!({"a": [{"0": 1, "01": 2, "~/": 3, "": 4, "'\\": 5}]});
    for pointer in [
        "",
        "/a/0/0",
        "/a/0/01",
        "/a/00",
        "/a/0/~0~1",
        "/a/0/",
        "/a/0/'\\",
        "/a/-",
        "/a/99999999999999999",
    ] {
        let path = JsonPath::from_pointer(pointer).unwrap();
        assert_eq!(
            path.select(&value).unwrap(),
            Vec::from_iter(value.pointer(pointer)),
            "{pointer}"
        );
    }
    for pointer in ["a", "/~2", "/~"] {
        assert_eq!(JsonPath::from_pointer(pointer).unwrap_err().kind(), ErrorKind::BadPath);
    }
}
