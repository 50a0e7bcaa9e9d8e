//! The JSON inputs: three well-known files from a folder, or generated ones of their shape.

use std::fmt::Write;
use std::path::Path;

use fastrand::Rng;

/// Names a folder that holds `twitter.json`, `citm_catalog.json` and `canada.json`.
pub const CORPUS_VARIABLE: &str = "BYTEPATH_CORPUS";

/// The three shapes of document.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Indented records with much CJK text.
    Tweets,
    /// Small objects and integers, mostly indentation.
    Catalog,
    /// Pairs of long floats.
    Map,
}

impl Shape {
    /// The name of the public file that has this shape.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Tweets => "twitter.json",
            Self::Catalog => "citm_catalog.json",
            Self::Map => "canada.json",
        }
    }

    /// The file in `corpus`, or a generated document without one.
    ///
    /// # Errors
    ///
    /// If a folder is given and the file cannot be read from it.
    pub fn load(self, corpus: Option<&Path>) -> std::io::Result<String> {
        let random = &mut Rng::with_seed(7);
        match (corpus, self) {
            (Some(folder), _) => std::fs::read_to_string(folder.join(self.file_name())),
            (None, Self::Tweets) => Ok(tweets(random)),
            (None, Self::Catalog) => Ok(catalog(random)),
            (None, Self::Map) => Ok(map(random)),
        }
    }
}

/// A log record of about 150 bytes. Every other one, at random, has the level `error`, and
/// each comes from one of forty services.
pub fn log_record(random: &mut Rng) -> String {
    format!(
        r#"{{"time":"2027-03-{:02}T{:02}:{:02}:07Z","level":"{}","service":"{}","status":{},"ms":{},"user":{},"message":"{}"}}"#,
        random.u8(1..29),
        random.u8(..24),
        random.u8(..60),
        if random.bool() { "error" } else { "info" },
        word(&mut Rng::with_seed(random.u64(..40))),
        random.u16(200..505),
        random.u16(..2000),
        random.u32(..),
        words(random, 5),
    )
}

pub(crate) fn word(random: &mut Rng) -> String {
    (0..random.usize(3..10)).map(|_| random.lowercase()).collect()
}

pub(crate) fn words(random: &mut Rng, count: usize) -> String {
    (0..count).map(|_| word(random)).collect::<Vec<_>>().join(" ")
}

fn kana(random: &mut Rng, most: usize) -> String {
    let mut text: String = (0..random.usize(1..most)).map(|_| random.char('ぁ'..='ん')).collect();
    text.push_str(["", "", "\\n", " 😀"][random.usize(..4)]);
    text
}

/// Members or entries, one a line, at `depth` levels of `width` spaces.
fn block(
    [open, close]: [char; 2],
    items: impl IntoIterator<Item = String>,
    depth: usize,
    width: usize,
) -> String {
    let (outer, inner) = (" ".repeat(depth * width), " ".repeat((depth + 1) * width));
    let items: Vec<_> = items.into_iter().collect();
    format!("{open}\n{inner}{}\n{outer}{close}", items.join(&format!(",\n{inner}")))
}

fn filler(random: &mut Rng, name: &str) -> String {
    let value = match random.u8(..10) {
        0..3 => "false".into(),
        3..5 => "null".into(),
        5..7 => random.u32(..99_999).to_string(),
        7 => format!("\"https://example.org/{}/{}.png\"", word(random), random.u64(..)),
        _ => format!("\"{}\"", word(random)),
    };
    format!("\"{name}\": {value}")
}

fn tweets(random: &mut Rng) -> String {
    let names: Vec<_> = (0..52).map(|_| words(random, 2).replace(' ', "_")).collect();
    let tweet = |random: &mut Rng| {
        let mut user = vec![
            format!("\"id\": {}", random.u32(..)),
            format!("\"screen_name\": \"{}\"", word(random)),
            format!("\"followers_count\": {}", random.u16(..5200)),
            format!("\"friends_count\": {}", random.u16(..5200)),
            format!("\"name\": \"{}\"", kana(random, 12)),
            format!("\"description\": \"{}\"", kana(random, 160)),
        ];
        user.extend(names[..36].iter().map(|name| filler(random, name)));
        user.insert(
            20,
            format!("\"lang\": \"{}\"", if random.u8(..25) == 0 { "en" } else { "ja" }),
        );
        let mut members = vec![
            format!("\"id\": {}", random.u64(1 << 50..1 << 52)),
            format!("\"text\": \"{}\"", kana(random, 140)),
            format!("\"favorite_count\": {}", random.u8(..4)),
            format!("\"retweet_count\": {}", random.u16(..2000)),
        ];
        members.extend(names[36..].iter().map(|name| filler(random, name)));
        members.insert(11, format!("\"user\": {}", block(['{', '}'], user, 3, 2)));
        members
            .push(format!("\"entities\": {{\"tags\": [], \"spans\": [[0, {}]]}}", random.u8(..)));
        block(['{', '}'], members, 2, 2)
    };
    let statuses = block(['[', ']'], (0..200).map(|_| tweet(random)), 1, 2);
    block(
        ['{', '}'],
        [format!("\"statuses\": {statuses}"), "\"search_metadata\": {\"count\": 200}".into()],
        0,
        2,
    )
}

fn catalog(random: &mut Rng) -> String {
    let area = |random: &mut Rng| {
        block(
            ['{', '}'],
            [format!("\"areaId\": {}", random.u32(1 << 27..1 << 28)), "\"blockIds\": []".into()],
            6,
            4,
        )
    };
    let performance = |random: &mut Rng| {
        let areas = block(['[', ']'], (0..random.usize(5..70)).map(|_| area(random)), 5, 4);
        block(
            ['{', '}'],
            [
                format!("\"id\": {}", random.u32(..)),
                filler(random, "logo"),
                format!("\"areas\": {areas}"),
            ],
            2,
            4,
        )
    };
    let performances = block(['[', ']'], (0..280).map(|_| performance(random)), 1, 4);
    block(
        ['{', '}'],
        [
            format!("\"performances\": {performances}"),
            "\"venueNames\": {\"PLEYEL_PLEYEL\": \"a hall\"}".into(),
        ],
        0,
        4,
    )
}

fn map(random: &mut Rng) -> String {
    let mut points = String::new();
    for _ in 0..55_000 {
        write!(points, "[{:.15},{:.15}],", -50.0 - 90.0 * random.f64(), 40.0 + 40.0 * random.f64())
            .expect("a string takes any text");
    }
    format!(
        r#"{{"features":[{{"geometry":{{"coordinates":[[{points}[0,0]]],"type":"Polygon"}}}}]}}"#
    )
}
