//! Sets of searches, typed matches on every core, functions, and searches of values in memory.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use datapath::{Document, ErrorKind, JsonPath, Query, Result, Search, SearchSet, Value};
use fastrand::Rng;

use crate::random;
use crate::support::drip;

fn path(text: &str) -> Search {
    text.parse::<JsonPath>().unwrap().into()
}

fn any_search(random: &mut Rng) -> Search {
    let search = path(&random::json_path(random));
    match random.u8(..8) {
        0 => search.with_selection("a,b.c".parse().unwrap()),
        1 => search.with_columns("kind=type(@)".parse().unwrap()),
        2 => search.count_by("kind=type(@)".parse().unwrap()),
        3 => random::pick(random, &["a", ".", "b||a=*", "a.b"]).parse::<Query>().unwrap().into(),
        _ => search,
    }
}

#[test]
fn a_set_gives_what_each_search_gives_alone_in_one_order() {
    let mut matches = 0;
    for mut random in random::cases(700) {
        let random = &mut random;
        let mut text = match random.u8(..4) {
            0 if cfg!(feature = "xml") => {
                format!("<a>{}{}</a>", random::xml(random, 3), random::xml(random, 3))
            }
            _ => Vec::from_iter((0..random.u8(1..4)).map(|_| random::json(random, 4))).join("\n"),
        }
        .into_bytes();
        if random.u8(..8) == 0 {
            text.truncate(random.usize(..text.len()));
        }
        let searches = Vec::from_iter((0..random.u8(1..5)).map(|_| any_search(random)));
        let show =
            |found: &datapath::Match<'_>| format!("{} {} {found}", found.path(), found.position());
        let [whole, drops] = [usize::MAX, random.usize(1..9)].map(|step| {
            let (mut set, mut seen) =
                (SearchSet::from_iter(&searches).stream(drip(&text, step)), Vec::new());
            loop {
                match set.next_match() {
                    Ok(Some((number, found))) => seen.push((number, show(&found))),
                    end => {
                        break (
                            seen,
                            end.map(drop)
                                .err()
                                .map(|error| (error.to_string(), set.latest_search())),
                        );
                    }
                }
            }
        });
        let case = format!("{searches:?} on {}", text.escape_ascii());
        assert!(
            whole == drops || whole.1.as_ref().is_some_and(|(_, search)| search.is_some()),
            "{case}"
        );
        for (seen, failure) in [whole, drops] {
            for (number, search) in searches.iter().enumerate() {
                let (mut alone, mut expected) =
                    (search.stream(Document::from_slice(&text)), Vec::new());
                let error = loop {
                    match alone.next_match() {
                        Ok(Some(found)) => expected.push(show(&found)),
                        end => break end.err().map(|error| error.to_string()),
                    }
                };
                let own =
                    Vec::from_iter(seen.iter().filter(|it| it.0 == number).map(|it| it.1.clone()));
                matches += own.len();
                match &failure {
                    Some((_, Some(other))) if *other != number => {
                        assert!(expected.starts_with(&own), "{case}")
                    }
                    _ => assert_eq!(
                        (own, failure.clone().map(|it| it.0)),
                        (expected, error),
                        "{case}"
                    ),
                }
            }
        }
    }
    assert!(matches > 2000, "{matches}");
}

#[test]
fn typed_matches_on_threads_are_the_iterators() {
    for (mut random, case) in random::cases(6).zip(0..) {
        let records = (0..9000)
            .map(|n| format!("{{\"n\":{n},\"s\":\"{}\"}}", "},{\\\"".repeat(random.usize(..60))));
        let (mut text, search) = match case % 3 {
            0 => (Vec::from_iter(records).join("\n"), path("$.n")),
            1 if cfg!(feature = "xml") => (
                format!(
                    "<r>{}</r>",
                    String::from_iter(
                        records.zip(0..).map(|(it, n)| format!("<e n='{n}'>{it}</e>"))
                    )
                ),
                path("$.r.e.n"),
            ),
            _ => (format!("[{}]", Vec::from_iter(records).join(",")), path("$[*].n")),
        };
        if case >= 3 {
            text = text.replace("8000", "8.5");
        }
        let (mut expected, taken) = (Vec::new(), Mutex::new(Vec::new()));
        let mut one_by_one = search.stream(Document::from_text(&text)).typed::<u32>().zip(0..);
        let ending = one_by_one.try_for_each(|(n, number)| n.map(|n| expected.push((number, n))));
        let take = |number, n| {
            taken.lock().unwrap().push((number, n));
            Result::<()>::Ok(())
        };
        let outcome = search.for_each(Document::from_text(&text), 3, take);
        let mut taken = taken.into_inner().unwrap();
        taken.sort_unstable();
        assert!(taken == expected && taken.len() >= 8000, "{case}");
        assert_eq!(
            outcome.map_err(|it| it.to_string()),
            ending.map(|()| 9000).map_err(|it| it.to_string())
        );
    }
}

/// A document without end, so that only a stop ends the search.
fn endless() -> Document<'static, impl std::io::Read + Send> {
    struct Ones;
    impl std::io::Read for Ones {
        fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
            let length = room.len() / 8 * 8;
            room.chunks_exact_mut(8).for_each(|line| line.copy_from_slice(b"{\"n\":1}\n"));
            Ok(length)
        }
    }
    Document::from_reader(Ones)
}

#[test]
fn the_closures_first_error_or_its_panic_ends_the_search() {
    let fail = |number, _: Value| {
        if number >= 5000 { Err(std::io::Error::other(format!("{number}"))) } else { Ok(()) }
    };
    assert_eq!(path("$").for_each(endless(), 3, fail).unwrap_err().to_string(), "5000");

    let message = |run: &dyn Fn()| {
        *std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
            .unwrap_err()
            .downcast::<&str>()
            .unwrap()
    };
    let panics =
        |number, _: Value| if number == 5000 { panic!("closure") } else { Result::<()>::Ok(()) };
    assert_eq!(message(&|| drop(path("$").for_each(endless(), 3, panics))), "closure");
    let calls = AtomicU64::new(0);
    let search =
        path("$").with_predicate("$f() == 1".parse().unwrap()).bind_function("f", move |_| {
            if calls.fetch_add(1, Ordering::Relaxed) == 120_000 {
                panic!("function")
            } else {
                Ok(2.into())
            }
        });
    assert_eq!(
        message(&|| drop(search.printer().threads(3).print(endless(), std::io::sink()))),
        "function"
    );
}

#[test]
fn a_function_serves_conditions_and_columns_and_its_error_has_a_place() {
    let search = path("$")
        .with_predicate("$twice(n)[1] > 1".parse().unwrap())
        .with_columns("$twice(n), m=$twice(none)".parse().unwrap());
    assert_eq!(search.check().unwrap_err().to_string(), "no function is bound to `$twice`");
    let search = search.bind_function("twice", |arguments| match &arguments[0] {
        Value::String(_) => Err(serde::de::Error::custom("no text, please")),
        value => Ok([value.clone(), value.clone()].into()),
    });
    let mut rows = search.stream(Document::from_text("{\"n\": 1} {\"n\": 2.0}\n{\"n\": \"x\"}"));
    assert_eq!(
        rows.next().unwrap().unwrap().to_string(),
        r#"{"$twice(n)":[2.0,2.0],"m":[null,null]}"#
    );
    assert_eq!(
        rows.next().unwrap().unwrap_err().to_string(),
        "line 2, column 1: in `$twice(n)`, no text, please"
    );
}

#[test]
fn a_bound_value_is_never_syntax() {
    let names = ["*", "a' || 1==1 || '", "$", "\"", "$name"];
    let users = serde_json::Value::from_iter(names.map(|name| serde_json::json!({"name": name})));
    for name in names {
        let search = path("$[?@.name == $name].name").bind("name", name);
        assert_eq!(search.select(&users).unwrap(), [name]);
    }
}

#[test]
fn a_value_in_memory_gives_what_its_text_does() {
    for mut random in random::cases(1000) {
        let value: Value = random::json(&mut random, 4).parse().unwrap();
        let mut search = any_search(&mut random);
        if random.bool() {
            search = search.with_predicate(
                random::pick(&mut random, &["@ != 1", "type(@) == 'object'", "key() != 'a'"])
                    .parse()
                    .unwrap(),
            );
        }
        let streamed =
            search.stream(Document::from_text(&value.to_string())).collect::<Result<Vec<_>>>().ok();
        assert_eq!(search.survivors(&value).ok(), streamed, "{search:?} on {value}");
        match search.select(&value) {
            Err(error) if error.kind() == ErrorKind::Unsupported => {}
            lent => assert_eq!(
                lent.ok().map(|it| it.into_iter().cloned().collect()),
                streamed,
                "{search:?} on {value}"
            ),
        }
    }
}

#[test]
fn a_derived_struct_gets_its_aliases_its_last_repeat_and_a_name_that_it_refuses() {
    #[derive(serde::Deserialize, Debug, PartialEq)]
    struct Open {
        #[serde(alias = "to")]
        port: String,
        km: u32,
    }
    #[derive(serde::Deserialize, Debug)]
    #[serde(deny_unknown_fields)]
    struct Closed {}

    let text = r#"{"a": 1, "km": "far", "b": 2, "t\u006f": "Alder", "km": 18}"#;
    let matches = || "$".parse::<JsonPath>().unwrap().stream(Document::from_text(text));
    assert_eq!(
        matches().typed::<Open>().next().unwrap().unwrap(),
        Open { port: "Alder".into(), km: 18 }
    );
    let refusal = matches().typed::<Closed>().next().unwrap().unwrap_err();
    assert!(refusal.message().contains("unknown field `a`"), "{refusal}");
}
