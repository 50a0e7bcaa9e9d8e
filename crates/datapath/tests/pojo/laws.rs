//! Properties that hold for any value and path.

use datapath::pojo::{self, Edit, Mode, Navigator, PathContext, Pojo};
use datapath::{Document, PojoPath, ReadOptions, Value};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{Drip, LENIENT, edit_bytes, get_in, harbour, json_of, set_in, shown};

fn values() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        (0..99).prop_map(Value::from),
        "[a-bé,\"]{0,3}".prop_map(Value::from)
    ];
    leaf.prop_recursive(3, 16, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
            prop::collection::vec((select(&["a", "b", "0"][..]), inner), 0..4)
                .prop_map(|members| Value::Object(members.into_iter().collect())),
        ]
    })
}

fn paths(segments: &'static [&str]) -> impl Strategy<Value = String> {
    prop::collection::vec(select(segments), 1..4).prop_map(|segments| segments.join("."))
}

const JSON: &[&str] = &["a", "b", "0", "1", "3"];
const MODES: &[Mode] = &[Mode::ReturnIfNull, Mode::FailIfNull, Mode::CreateIfNull];
const TYPED: &[&str] = &[
    "pilot.deputy.deputy.name.bytes.0",
    "ships.0.crew.1.@toString",
    "ships.1.crew.3",
    "ships.4.name.class.name",
    "berths.7.0.name.bytes.9",
    "berths.9.1.crew.0",
    "tides.2.x",
    "signals.1.bytes.0",
    "ships.0.nothing.x",
];

/// `value` as text, with blanks, comments and trailing commas of `random`'s choosing.
fn scatter(value: &Value, is_lenient: bool, random: &mut fastrand::Rng, out: &mut String) {
    let gap = |random: &mut fastrand::Rng| {
        *random
            .choice(&["", "", " ", "\n  ", "\r\n\t", "\r", "/*,*/", " // ]\n", "\n/* \n */ "])
            .unwrap()
    };
    let (brackets, children): (_, Vec<_>) = match value {
        Value::Array(entries) => (['[', ']'], entries.iter().map(|entry| (None, entry)).collect()),
        Value::Object(members) => {
            (['{', '}'], members.iter().map(|(name, value)| (Some(name), value)).collect())
        }
        scalar => return *out += &scalar.to_string(),
    };
    out.push(brackets[0]);
    for (at, (name, child)) in children.iter().enumerate() {
        *out += gap(random);
        if let Some(name) = name {
            let is_stale = random.u8(..8) == 0;
            *out += &(if is_stale { format!("\"{name}\":{{\"a\":[7]}},") } else { String::new() });
            *out += &format!(
                "\"{name}\"{}{}{}",
                gap(random),
                if is_lenient { "=>" } else { ":" },
                gap(random)
            );
        }
        let is_omitted = is_lenient && name.is_none() && child.is_null();
        if !is_omitted {
            scatter(child, is_lenient, random, out);
        }
        *out += gap(random);
        *out += if at + 1 < children.len() || is_omitted || random.bool() { "," } else { "" };
    }
    *out += gap(random);
    out.push(brackets[1]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn getting_is_transitive_in_json(root in values(), first in paths(JSON), second in paths(JSON), mode in select(&MODES[..2])) {
        let (navigator, context) = (Navigator::new(), PathContext::new());
        let stepwise = navigator.get(&root, &first, mode, &context).map(|middle| {
            shown(navigator.get(middle.as_deref().unwrap_or(&()), &second, mode, &context))
        });
        let whole = shown(navigator.get(&root, &format!("{first}.{second}"), mode, &context));
        prop_assert_eq!(whole, stepwise.unwrap_or_else(|error| error.kind().to_string()));
    }

    #[test]
    fn getting_is_transitive_in_structs(path in select(TYPED), cut in 0..5usize, mode in select(MODES)) {
        let dots: Vec<_> = path.match_indices('.').collect();
        let (first, second) = (&path[..dots[cut % dots.len()].0], &path[dots[cut % dots.len()].0 + 1..]);
        let mut root = harbour();
        let (found, whole) = (get_in(&mut root, first, mode), get_in(&mut harbour(), path, mode));
        // A copy stands for the value in the middle, in which the second get may create.
        let stepwise = match pojo::get_as::<Box<dyn Pojo>>(&root, first) {
            Ok(Some(mut middle)) => get_in(&mut middle, second, mode),
            _ if found == "none" => get_in(&mut (), second, mode),
            _ => found,
        };
        prop_assert!(whole == stepwise || (whole == "access" && first.contains("bytes")), "{whole} {stepwise}");
    }

    #[test]
    fn a_get_sees_what_was_set(mut root in values(), path in paths(JSON), value in values()) {
        let old = shown(pojo::get(&root, &path));
        if let Ok(replaced) = pojo::set(&mut root.clone(), &path, value.clone()) {
            prop_assert_eq!(shown(Ok(replaced)), old);
            pojo::set(&mut root, &path, value.clone()).unwrap();
            prop_assert_eq!(pojo::get_as::<Value>(&root, &path).unwrap().unwrap_or_default(), value);
        } else {
            set_in(&mut root, &path, Mode::CreateIfNull, value);
        }
    }

    #[test]
    fn a_get_sees_what_was_set_in_a_struct(berth: u16, ship in 0..4, place in 0..100, number: u8) {
        let (mut root, path) = (harbour(), format!("berths.{berth}.{ship}.crew.{place}"));
        pojo::set(&mut root, &path, number.to_string()).unwrap();
        prop_assert_eq!(pojo::get_as(&root, &path).unwrap(), Some(number));
    }

    #[test]
    fn a_document_behaves_as_its_value_does(
        root in values(), path in paths(JSON), value in prop::option::of(values()), creates: bool, is_lenient: bool, seed: u64,
    ) {
        let (mut text, options) = (String::new(), if is_lenient { LENIENT } else { ReadOptions::new() });
        scatter(&root, is_lenient, &mut fastrand::Rng::with_seed(seed), &mut text);
        let parsed: PojoPath = path.parse().unwrap();

        let read = parsed.read(Document::from_reader(Drip(text.as_bytes(), 3)).with_options(options));
        let read = read.map(|found| found.filter(|found| !found.is_null()));
        prop_assert_eq!(shown(read), shown(pojo::get_as::<Value>(&root, &path)));

        let (mut expected, mode) = (root.clone(), if creates { Mode::CreateIfNull } else { Mode::FailIfNull });
        let (edit, outcome) = match value {
            Some(value) => (
                Edit::set(parsed, value.clone()).create(creates),
                Navigator::new().set(&mut expected, &path, mode, &PathContext::new(), value),
            ),
            None => (Edit::remove(parsed), pojo::remove(&mut expected, &path)),
        };
        match (edit_bytes(&edit, text.as_bytes(), options), outcome) {
            (Ok(out), Ok(_)) => {
                let found = Document::from_slice(&out).with_options(options).into_value();
                let out = String::from_utf8(out).unwrap();
                prop_assert_eq!(found.ok().map(|found| json_of(&found)), Some(json_of(&expected)), "{:?} to {:?}", text, out);
            }
            (Err(ours), Err(theirs)) => prop_assert!(ours.starts_with(theirs.kind().as_str()), "{ours} {theirs}"),
            (ours, theirs) => prop_assert!(false, "{text}: {ours:?} {theirs:?}"),
        }
    }
}
