//! Random documents and JSONPath expressions, over few names and values so that they often meet.

use fastrand::Rng;

/// A generator for each of `cases` cases, from the seed that every property test uses.
pub fn cases(cases: usize) -> impl Iterator<Item = Rng> {
    let seed = std::env::var("PROPTEST_RNG_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut seeds = Rng::with_seed(seed);
    (0..cases).map(move |_| seeds.fork())
}

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn joined(
    random: &mut Rng,
    most: usize,
    separator: &str,
    mut part: impl FnMut(&mut Rng) -> String,
) -> String {
    (0..random.usize(1..=most)).map(|_| part(random)).collect::<Vec<_>>().join(separator)
}

/// In the order in which serde_json keeps them.
const NAMES: [&str; 4] = ["a", "b", "c", "é'"];
const SCALARS: [&str; 10] =
    ["1", "2", "1.0", "-3e2", "true", "null", r#""a""#, r#""ab""#, r#""é\n""#, r#""],[{\"""#];

/// JSON whose names are sorted and never repeat, with blanks here and there.
pub fn json(random: &mut Rng, depth: usize) -> String {
    let comma = pick(random, &[",", ",", ", ", ",\n  "]);
    match random.usize(..if depth == 0 { 1 } else { 5 }) {
        0 => pick(random, &SCALARS).into(),
        1 | 2 => {
            let entries: Vec<_> = (0..random.usize(..5)).map(|_| json(random, depth - 1)).collect();
            format!("[{}]", entries.join(comma))
        }
        _ => {
            let mut members = Vec::new();
            for name in NAMES {
                if random.usize(..5) < 3 {
                    let name =
                        if name == "a" { pick(random, &["a", "a", "a", r"\u0061"]) } else { name };
                    members.push(format!("\"{name}\":{}", json(random, depth - 1)));
                }
            }
            format!("{{{}}}", members.join(comma))
        }
    }
}

/// JSON of at least `length` bytes, most of them in one array.
pub fn long_json(random: &mut Rng, length: usize) -> String {
    // Long strings fill windows quickly, which keeps the tests quick.
    let padding = format!("\"{}\"", "x, ".repeat(random.usize(100..700)));
    let mut entries = json(random, 3);
    while entries.len() < length {
        entries += &format!(",{},{{\"b\":{padding},\"c\":{}}}", json(random, 3), json(random, 2));
    }
    match random.usize(..3) {
        0 => format!("[{entries}]"),
        1 => format!("{{\"a\":[{entries}],\"b\":{}}}", json(random, 2)),
        _ => format!("[{},{{\"c\":[{entries}]}},1]", json(random, 2)),
    }
}

pub fn xml(random: &mut Rng, depth: usize) -> String {
    let name = pick(random, &["a", "a", "b", "n:c"]);
    let attribute = pick(random, &["", "", " b='2'", " c=\"x &amp; é\""]);
    let content: String = match depth {
        0 => pick(random, &["", "1", " ab ", "<![CDATA[<]]>", "True"]).into(),
        _ => (0..random.usize(..4))
            .map(|_| xml(random, depth - 1) + pick(random, &["", "", "\n ", "t"]))
            .collect(),
    };
    format!("<{name}{attribute}>{content}</{name}>")
}

pub fn json_path(random: &mut Rng) -> String {
    format!("${}", joined(random, 3, "", |random| segment(random, 2)))
}

/// The JSON Pointers of serde_json_path's matches.
pub fn found_by_peer(expression: &str, json: &str) -> Vec<String> {
    // It finds nothing for a negative index in a function's singular argument, so it is given the
    // slice that means the same.
    let expression = expression.replace("[-1]", "[-1:]").replace("[-2]", "[-2:-1]");
    // Inside arrays and objects it takes 1 and 1.0 for different numbers, against the RFC.
    let tree = serde_json::from_str(&json.replace("1.0", "1")).unwrap();
    let located = serde_json_path::JsonPath::parse(&expression).unwrap().query_located(&tree);
    located.locations().map(|location| location.to_json_pointer()).collect()
}

fn segment(random: &mut Rng, depth: usize) -> String {
    let dots = pick(random, &["", "", "", ".."]);
    match random.usize(..6) {
        0 | 1 => format!(
            "{}{}",
            if dots.is_empty() { "." } else { dots },
            pick(random, &["a", "b", "c", "*"])
        ),
        2 => format!("{dots}[{}]", joined(random, 3, ",", |random| selector(random, depth))),
        _ => format!("{dots}[{}]", selector(random, depth)),
    }
}

fn selector(random: &mut Rng, depth: usize) -> String {
    let bound = |random: &mut Rng| pick(random, &["", "", "0", "1", "2", "-1", "-2", "-3", "7"]);
    match random.usize(..if depth == 0 { 5 } else { 8 }) {
        0 => pick(random, &["'a'", "\"b\"", "'c'", r"'é\''"]).into(),
        1 => pick(random, &["0", "1", "3", "-1", "-2"]).into(),
        2 | 3 => "*".into(),
        4 => format!(
            "{}:{}{}",
            bound(random),
            bound(random),
            pick(random, &["", "", ":2", ":-1", ":-2", ":0"])
        ),
        _ => format!("?{}", condition(random, depth - 1)),
    }
}

pub fn condition(random: &mut Rng, depth: usize) -> String {
    match random.usize(..if depth == 0 { 7 } else { 10 }) {
        0 | 1 => query(random, depth),
        2 => format!("!{}", query(random, depth)),
        3 | 4 => format!(
            "{} {} {}",
            value(random, depth),
            pick(random, &["==", "!="]),
            value(random, depth)
        ),
        // serde_json_path orders only numbers and strings as the RFC does.
        5 => format!(
            "{} {} {}",
            value(random, depth),
            pick(random, &["<", "<=", ">", ">="]),
            pick(random, &["1", "1.5", "'ab'"])
        ),
        6 => format!(
            "{}({}, {})",
            pick(random, &["match", "search"]),
            singular(random),
            pick(random, &["'a'", "'a.*'", "'[^a]+'", "'b|é.'", "@.b"])
        ),
        7 => format!("!({})", condition(random, depth - 1)),
        _ => format!(
            "{} {} {}",
            condition(random, depth - 1),
            pick(random, &["&&", "||"]),
            condition(random, depth - 1)
        ),
    }
}

fn start(random: &mut Rng) -> &'static str {
    if random.usize(..12) == 0 { "$" } else { "@" }
}

fn query(random: &mut Rng, depth: usize) -> String {
    format!("{}{}", start(random), joined(random, 2, "", |random| segment(random, depth)))
}

/// No index is negative, since serde_json_path finds nothing for one here.
fn singular(random: &mut Rng) -> String {
    format!(
        "{}{}",
        start(random),
        pick(random, &["", "", ".a", ".a", ".b", ".a.b", "[0]", ".c[1]"])
    )
}

fn value(random: &mut Rng, depth: usize) -> String {
    match random.usize(..10) {
        0..=3 => singular(random),
        4 => format!("length({})", singular(random)),
        5 => format!("{}({})", pick(random, &["count", "value"]), query(random, depth)),
        _ => pick(random, &SCALARS).into(),
    }
}
