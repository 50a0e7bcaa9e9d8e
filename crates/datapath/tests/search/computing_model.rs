//! Arithmetic, groups and sorts equal a plain model with big decimals, on any number of threads.

use std::cmp::Ordering;

use bigdecimal::{BigDecimal, RoundingMode, Zero};
use datapath::{Document, Output, PushSearch, ReadOptions, Search, Value};
use fastrand::Rng;

use crate::computing::{root, rows};
use crate::random::{self, pick};
use crate::support::drip;

/// Short and long, with and without a fraction and an exponent.
fn number(random: &mut Rng) -> String {
    let mut digits = |most| {
        let length = random.usize(1..=most);
        String::from_iter((0..length).map(|_| pick(random, &['0', '0', '1', '4', '5', '9', '9'])))
    };
    let spellings = [digits(1), digits(3), digits(19), digits(45)];
    let fractions = ["".into(), "".into(), format!(".{}", digits(2)), format!(".{}", digits(25))];
    let integer = spellings[random.usize(..4)].trim_start_matches('0');
    format!(
        "{}{}{}{}",
        pick(random, &["", "", "-"]),
        if integer.is_empty() { "0" } else { integer },
        fractions[random.usize(..4)],
        pick(random, &["", "", "", "", "e2", "E-3", "e+30"])
    )
}

fn decimal(value: &Value) -> BigDecimal {
    value.to_string().parse().unwrap_or_else(|_| panic!("{value} is no number"))
}

/// The model's quotient has a hundred digits, which decide the nearest float.
fn nearest_float(dividend: &BigDecimal, divisor: &BigDecimal) -> f64 {
    (dividend / divisor).to_scientific_notation().parse().unwrap()
}

fn float(value: &Value) -> f64 {
    value.to_string().parse().unwrap()
}

fn member<'v>(record: &'v Value, name: &str) -> &'v Value {
    let Value::Object(members) = record else { panic!("{record} is no object") };
    members.get(name).unwrap_or(&Value::Null)
}

#[test]
fn arithmetic_is_exact() {
    let columns = "sum=a + b, rest=a - b, product=a * b, mixed=-a + b * 3 - (a - 1), size=abs(a), \
        floor=floor(a), ceil=ceil(a), round=round(a, places), is_less=a < b * 1, \
        quotient=if(b != 0, a / b), remainder=if(b != 0, a % b)";
    let search = root().with_columns(columns.parse().unwrap());
    for mut random in random::cases(3000) {
        let (a, b, places) = (number(&mut random), number(&mut random), random.i64(-3..6));
        let record = format!(r#"{{"a":{a},"b":{b},"places":{places}}}"#);
        let row = rows(&search, &record).unwrap().remove(0);
        let is_plain = !(a.clone() + &b).contains(['e', 'E']);
        let [a, b] = [a, b].map(|text| text.parse::<BigDecimal>().unwrap());
        for (name, expected) in [
            ("sum", &a + &b),
            ("rest", &a - &b),
            ("product", &a * &b),
            ("mixed", -&a + &b * BigDecimal::from(3) - (&a - BigDecimal::from(1))),
            ("size", a.abs()),
            ("floor", a.with_scale_round(0, RoundingMode::Floor)),
            ("ceil", a.with_scale_round(0, RoundingMode::Ceiling)),
            ("round", a.with_scale_round(places, RoundingMode::HalfUp)),
        ] {
            assert_eq!(decimal(member(&row, name)), expected, "{name} of {record}");
        }
        assert_eq!(*member(&row, "is_less"), Value::from(a < b), "{record}");
        if is_plain {
            let decimals = a.fractional_digit_count().max(b.fractional_digit_count());
            assert_eq!(decimal(member(&row, "sum")).fractional_digit_count(), decimals, "{record}");
        }
        if !b.is_zero() {
            assert_eq!(float(member(&row, "quotient")), nearest_float(&a, &b), "{record}");
            assert_eq!(decimal(member(&row, "remainder")), &a % &b, "{record}");
        }
    }
}

/// Lines with an `id`, a `key` of any kind and a number `n`. The last two may be null or missing.
fn log(random: &mut Rng, records: usize, padding: usize) -> String {
    const KEYS: [&str; 18] = [
        "1",
        "1.0",
        "10e-1",
        "-0",
        "0",
        "-2.5",
        "true",
        "false",
        "null",
        r#""""#,
        r#""a""#,
        r#""\u0061""#,
        r#""a\u0000""#,
        r#""é""#,
        r#""😀""#,
        r#""\uffff""#,
        "[2]",
        r#"{"a":true}"#,
    ];
    let (padding, most_keys) = ("x".repeat(padding), pick(random, &[1, 30, 100_000]));
    let line = |id| {
        let key = match random.usize(..8) {
            0 => String::new(),
            1..4 => format!(r#","key":{}"#, pick(random, &KEYS)),
            4 => format!(r#","key":"a key longer than sixteen bytes {}""#, random.u32(..most_keys)),
            _ => format!(r#","key":{}"#, random.u32(..most_keys)),
        };
        let n = match random.usize(..8) {
            0 => String::new(),
            1 => r#","n":null"#.into(),
            2 | 3 => format!(r#","n":{}"#, number(random)),
            _ => format!(r#","n":{}{}"#, random.i32(-9..30), pick(random, &["", "", ".0", ".50"])),
        };
        format!("{{\"id\":{id}{key}{n},\"pad\":\"{padding}\"}}\n")
    };
    (0..records).map(line).collect()
}

fn records(log: &str) -> Vec<Value> {
    log.lines().map(|line| line.parse().unwrap()).collect()
}

/// The order of values, in which those that are the same are equal.
fn compare(one: &Value, other: &Value) -> Ordering {
    let class = |value: &Value| match value {
        Value::Bool(_) => 0,
        Value::Number(_) => 1,
        Value::String(_) => 2,
        Value::Null => 4,
        _ => 3,
    };
    class(one).cmp(&class(other)).then_with(|| match (one, other) {
        (Value::Number(_), _) => decimal(one).cmp(&decimal(other)),
        (Value::String(one), Value::String(other)) => one.chars().cmp(other.chars()),
        _ => one.to_string().cmp(&other.to_string()),
    })
}

/// The items that are the same by `key`, in order of first appearance.
fn grouped<'v>(items: &[&'v Value], key: impl Fn(&'v Value) -> &'v Value) -> Vec<Vec<&'v Value>> {
    let mut groups = Vec::<Vec<_>>::new();
    for &item in items {
        match groups.iter_mut().find(|group| compare(key(group[0]), key(item)).is_eq()) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

const AGGREGATES: &str = "count(), sum=sum(n), avg=avg(n), min=min(n), max=max(n), median=median(n), \
    p1=p1(n), p95=p95(n), distinct=distinct(n), first=first(n), last=last(n), list=list(n)";

#[test]
fn groups_equal_the_model() {
    let search = root().group_by("key".parse().unwrap()).with_columns(AGGREGATES.parse().unwrap());
    for mut random in random::cases(150) {
        let length = random.usize(1..200);
        let log = log(&mut random, length, 0);
        let (records, rows) = (records(&log), rows(&search, &log).unwrap());
        let groups = grouped(&Vec::from_iter(&records), |record| member(record, "key"));
        assert_eq!(rows.len(), groups.len(), "{log}");
        for (row, group) in rows.iter().zip(groups) {
            let numbers = group.iter().map(|record| member(record, "n"));
            let numbers = Vec::from_iter(numbers.filter(|number| **number != Value::Null));
            let spelled = |value: Option<&&Value>| value.map_or("null".into(), |it| it.to_string());
            let list = Vec::from_iter(numbers.iter().map(|number| number.to_string())).join(",");
            for (name, expected) in [
                ("key", member(group[0], "key").to_string()),
                ("count", group.len().to_string()),
                ("distinct", grouped(&numbers, |number| number).len().to_string()),
                ("min", spelled(numbers.iter().min_by(|one, other| compare(one, other)))),
                ("max", spelled(numbers.iter().min_by(|one, other| compare(other, one)))),
                ("first", spelled(numbers.first())),
                ("last", spelled(numbers.last())),
                ("list", format!("[{list}]")),
            ] {
                assert_eq!(member(row, name).to_string(), expected, "{name} of {row}");
            }
            let mut sorted = Vec::from_iter(numbers.iter().map(|number| decimal(number)));
            sorted.sort();
            if sorted.is_empty() {
                assert!(["sum", "avg", "p95"].iter().all(|it| *member(row, it) == Value::Null));
                continue;
            }
            let (sum, count) = (sorted.iter().sum::<BigDecimal>(), sorted.len());
            assert_eq!(decimal(member(row, "sum")), sum, "{row}");
            assert_eq!(float(member(row, "avg")), nearest_float(&sum, &(count as u64).into()));
            for (name, share) in [("p1", 1), ("median", 50), ("p95", 95)] {
                let expected = &sorted[(count * share).div_ceil(100) - 1];
                assert_eq!(decimal(member(row, name)), *expected, "{name} of {row}");
            }
        }
    }
}

#[test]
fn sorts_equal_the_model_in_memory_and_on_disk() {
    for mut random in random::cases(200) {
        let length = random.usize(1..400);
        let log = log(&mut random, length, 0);
        let keys = pick(&mut random, &[&["key"][..], &["n"], &["key", "n"], &["n", "key"]]);
        let keys = Vec::from_iter(keys.iter().map(|name| (name, random.bool())));
        let spelled = keys.iter().map(|(name, is_descending)| {
            format!("{name} {}", if *is_descending { "desc" } else { "asc" })
        });
        let spelled = Vec::from_iter(spelled).join(",");
        let mut search = root().sort_by(spelled.parse().unwrap());
        let records = records(&log);
        let (mut expected, is_unique) = (Vec::from_iter(&records), random.usize(..4) == 0);
        if is_unique {
            search = search.unique_by("key".parse().unwrap());
            let groups = grouped(&expected, |record| member(record, "key"));
            expected = groups.iter().map(|group| group[0]).collect();
        }
        expected.sort_by(|one, other| {
            keys.iter().fold(Ordering::Equal, |order, (name, is_descending)| {
                let (one, other) = (member(one, name), member(other, name));
                let turns = *is_descending && *one != Value::Null && *other != Value::Null;
                order.then(if turns { compare(other, one) } else { compare(one, other) })
            })
        });
        let limit = pick(&mut random, &[None, None, Some(0), Some(1), Some(10), Some(150)]);
        expected.truncate(limit.unwrap_or(u64::MAX) as usize);

        // The least makes a run of every other row, and so more runs than are merged at once.
        let max_record = pick(&mut random, &[1 << 30, 5000, 200]);
        let options = ReadOptions::new().max_record(if is_unique { 1 << 30 } else { max_record });
        let (search, mut out) = (search.with_columns("id".parse().unwrap()), Vec::new());
        let document = Document::from_text(&log).with_options(options);
        search.printer().limit(limit).print(document, &mut out).unwrap();
        let expected = expected.iter().map(|it| format!("{{\"id\":{}}}\n", member(it, "id")));
        assert_eq!(String::from_utf8(out).unwrap(), String::from_iter(expected), "{spelled}");
    }
}

fn search(random: &mut Rng) -> Search {
    let mut search = root();
    if random.usize(..4) == 0 {
        search = search.unique_by(pick(random, &["key", "key,n"]).parse().unwrap());
    }
    if random.usize(..4) == 0 {
        search = search.unnest("key".parse().unwrap());
    }
    if random.usize(..4) == 0 {
        search = search.with_predicate("n * 2 > 3".parse().unwrap());
    }
    // The last of each kind divides by zero, late in a long log.
    let (columns, order) = match random.usize(..5) {
        0 | 1 => {
            search = search.group_by(pick(random, &["key", "type(key),n > 5"]).parse().unwrap());
            let columns = ["count()", AGGREGATES, AGGREGATES, "count(),sum(1 / (id - 6000))"];
            (pick(random, &columns), pick(random, &["", "count desc"]))
        }
        _ => (
            pick(random, &["id,pad", "id,twice=n * 2", "id,pad,x=1 / (id - 6000)"]),
            pick(random, &["", "n desc,key", "key", "n,1 / (id - 6000)"]),
        ),
    };
    search.with_columns(columns.parse().unwrap()).sort_by(order.parse().unwrap())
}

#[test]
fn threads_change_no_row_and_no_error() {
    let (mut errors, mut spills) = (0, 0);
    for mut random in random::cases(2) {
        let (random, log) = (&mut random.fork(), log(&mut random, 8000, 180));
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), &log).unwrap();
        for _ in 0..10 {
            let (search, max_record) = (search(random), pick(random, &[1 << 30, 300_000]));
            let printer = (search.printer().with_path(random.usize(..8) == 0))
                .output(pick(random, &[Output::Matches, Output::Matches, Output::Csv]))
                .limit(pick(random, &[None, None, None, Some(7), Some(5000)]));
            let [alone, shared] = [1, random.usize(2..5)].map(|threads| {
                let (document, mut out) = (Document::open(file.path()).unwrap(), Vec::new());
                let document = document.with_options(ReadOptions::new().max_record(max_record));
                let outcome = printer.threads(threads).print(document, &mut out);
                (outcome.map_err(|error| error.to_string()), out)
            });
            assert_eq!(alone.0, shared.0, "{printer:?}");
            assert!(alone.1 == shared.1, "{printer:?} prints differently");
            errors += usize::from(alone.0.is_err());
            spills += usize::from(alone.1.len() > max_record);
        }
    }
    assert!(errors > 0 && spills > 0, "{errors} errors and {spills} long outputs");
}

#[test]
fn every_way_of_reading_gives_the_printed_rows() {
    for mut random in random::cases(200) {
        let (search, log) = (search(&mut random), log(&mut random, 40, 0));
        let mut printed = Vec::new();
        search.printer().print(Document::from_text(&log), &mut printed).unwrap();
        let expected = records(&String::from_utf8(printed).unwrap());

        let streamed = search.stream(drip(log.as_bytes(), random.usize(1..90)));
        assert_eq!(Vec::from_iter(streamed.map(Result::unwrap)), expected);

        let (mut push, mut pushed) = (PushSearch::new(&search, ReadOptions::new()), Vec::new());
        for piece in log.as_bytes().chunks(random.usize(1..90)).map(Some).chain([None]) {
            match piece {
                Some(piece) => push.feed(piece),
                None => push.finish(),
            }
            while let Some(row) = push.next_match().unwrap() {
                pushed.push(row.to_value().unwrap());
            }
        }
        assert_eq!(pushed, expected);
    }
}
