//! Samples of a text in each encoding.

use std::io::Write;
use std::iter;

use encoding_detect::{Encoding, EncodingWriter};
use fastrand::Rng;

use crate::Case;

const UNICODE: [(&str, Encoding); 5] = [
    ("UTF-8", Encoding::UTF_8),
    ("unmarked UTF-16", Encoding::UTF_16LE),
    ("unmarked UTF-16", Encoding::UTF_16BE),
    ("unmarked UTF-32", Encoding::UTF_32LE),
    ("unmarked UTF-32", Encoding::UTF_32BE),
];

/// Languages, and the legacy encodings that they were commonly written in.
const LEGACY: [(&str, &str); 20] = [
    ("af br ca da de en es eu fi fo fr ga gd gl is it lb nl nn no pt rm sc sq sv", "windows-1252"),
    ("de fi fr", "iso-8859-15 macintosh"),
    ("bs cs dsb hr hsb hu pl ro sk sl sr_Latn", "windows-1250 iso-8859-2"),
    ("et lt lv", "windows-1257 iso-8859-13 iso-8859-4"),
    ("tr", "windows-1254"),
    ("mt", "iso-8859-3"),
    ("vi", "windows-1258"),
    ("be bg ky mk mn ru sr uk", "windows-1251"),
    ("bg ru sr", "iso-8859-5"),
    ("ru", "koi8-r ibm866 x-mac-cyrillic"),
    ("uk", "koi8-u"),
    ("el", "windows-1253 iso-8859-7"),
    ("he", "windows-1255 iso-8859-8"),
    ("ar", "windows-1256 iso-8859-6"),
    ("fa ur", "windows-1256"),
    ("th", "windows-874"),
    ("ja", "shift_jis euc-jp iso-2022-jp"),
    ("ko", "euc-kr"),
    ("zh", "gbk"),
    ("zh_Hant", "big5"),
];

const MARKUP: [&[u8]; 2] =
    [br#"{"status": "published", "comment": ""#, br#"", "category": "other", "weight": 3}"#];
const ASCII_LINE: &[u8] = b"12:00:00 INFO request served in 12 ms, status 200\n";

pub fn cases(language: &str, text: &str, sizes: &[usize]) -> Vec<Case> {
    let mut rng = Rng::with_seed(text.len() as u64);
    let mut cases = Vec::new();
    let mut add = |row, size, bytes, encoding| {
        cases.push(Case { row, size, bytes, encoding: Some(encoding) });
    };
    for (row, encoding) in UNICODE {
        let encoded = Encoded::new(text, encoding);
        let mark = encoding.bom().map_or(&[][..], |bom| bom.bytes());
        for &size in sizes {
            add("marked", size, [mark, &encoded.sample(size, &mut rng)].concat(), encoding);
            (0..repeats(size))
                .for_each(|_| add(row, size, encoded.sample(size, &mut rng), encoding));
        }
    }
    let unspaced: String = text.chars().filter(|&c| c > '\u{2FF}' || c == '\n').collect();
    let long_enough = unspaced.lines().filter(|line| line.chars().count() >= 16);
    let starts = long_enough.map(|line| line.chars().take(16).collect::<String>());
    for start in starts.filter(|start| start.chars().any(char::is_alphabetic)).take(100) {
        for encoding in [Encoding::UTF_16LE, Encoding::UTF_16BE] {
            let bytes = Encoded::new(&start, encoding).sample(32, &mut rng);
            if !bytes.contains(&0) {
                add("unmarked UTF-16, no zero byte", 32, bytes, encoding);
            }
        }
    }
    let utf8 = Encoded::new(text, Encoding::UTF_8);
    for &size in sizes.iter().flat_map(|size| iter::repeat_n(size, repeats(*size))) {
        let mut bytes = utf8.sample(size, &mut rng);
        if !bytes.is_ascii() {
            bytes.insert(rng.usize(..bytes.len()), rng.u8(0x80..));
            add("UTF-8 with a stray byte", size, bytes, Encoding::UTF_8);
        }
    }
    for encoding in legacy_encodings(language).chain([Encoding::UTF_8]) {
        let encoded = Encoded::new(text, encoding);
        for &size in sizes {
            for _ in 0..if encoding.is_legacy() { 2 * repeats(size) } else { 0 } {
                let bytes = encoded.sample(size, &mut rng);
                if size == 32 && !bytes.is_ascii() {
                    add(
                        "legacy in markup",
                        size,
                        [MARKUP[0], &bytes, MARKUP[1]].concat(),
                        encoding,
                    );
                }
                if !bytes.is_ascii() || bytes.contains(&0x1B) {
                    add("legacy", size, bytes, encoding);
                }
            }
            let end = encoded.sample(256, &mut rng);
            if size >= 4096 && !end.is_ascii() {
                let start = ASCII_LINE.repeat(size / ASCII_LINE.len());
                let row = if encoding.is_legacy() { "late legacy" } else { "late UTF-8" };
                add(row, size, [start, end].concat(), encoding);
            }
        }
    }
    cases
}

pub fn legacy_encodings(language: &str) -> impl Iterator<Item = Encoding> {
    let legacy = LEGACY.iter().filter(move |(all, _)| all.split(' ').any(|l| l == language));
    let labels = legacy.flat_map(|(_, labels)| labels.split(' '));
    labels.map(|label| label.parse().expect("the table holds labels"))
}

/// All of `text` that the encoding can hold.
pub fn whole(text: &str, encoding: Encoding) -> Vec<u8> {
    let mut writer = EncodingWriter::new(Vec::new(), encoding);
    text.chars().for_each(|character| drop(write!(writer, "{character}")));
    writer.finish().expect("a vector takes any bytes")
}

fn repeats(size: usize) -> usize {
    if size <= 4096 { 10 } else { 1 }
}

/// A text to cut samples from.
struct Encoded<'a> {
    encoding: Encoding,
    lines: Vec<&'a str>,
}

impl<'a> Encoded<'a> {
    fn new(text: &'a str, encoding: Encoding) -> Self {
        Self { encoding, lines: text.split_inclusive('\n').collect() }
    }

    /// About `size` bytes from the start of a random line on, going round if the text is short.
    /// Characters that the encoding lacks are left out.
    fn sample(&self, size: usize, rng: &mut Rng) -> Vec<u8> {
        let lines = self.lines.iter().cycle().skip(rng.usize(..self.lines.len().max(1)));
        let mut writer = EncodingWriter::new(Vec::new(), self.encoding);
        for line in lines.take(size) {
            let mut rest = *line;
            while !rest.is_empty() && writer.get_ref().len() < size {
                // No character takes more than four bytes for each of its own.
                let len = rest.ceil_char_boundary((size - writer.get_ref().len()).div_ceil(4));
                let taken = writer.write(&rest.as_bytes()[..len]).unwrap_or(1);
                writer.flush().expect("a vector takes any bytes");
                rest = &rest[rest.ceil_char_boundary(taken)..];
            }
            if !rest.is_empty() {
                break;
            }
        }
        writer.finish().expect("a vector takes any bytes")
    }
}
