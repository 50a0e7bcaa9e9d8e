use aho_corasick::AhoCorasick;
use bytechain::Pipeline;
use bytechain::processors::Replace;
use criterion::Criterion;

use crate::support::{MIB, RARE, TEXT, compare, through_reader, through_writer};

pub fn bench(criterion: &mut Criterion) {
    case(criterion, "replace_rare", 64 * MIB, &RARE[..1]);
    case(criterion, "replace_five", 16 * MIB, &RARE);
    case(criterion, "replace_dense", 4 * MIB, &[("e", "3"), ("in", "IN")]);
    regex_case(criterion, "regex_rare", 16 * MIB, r"\b(password|api_key) \w+", "$1 ***");
    regex_case(criterion, "regex_dense", 4 * MIB, r"\b\d{3}\b", "#");
}

/// The peer cannot stream, and so has all its input at hand.
fn regex_case(criterion: &mut Criterion, name: &str, len: usize, pattern: &str, to: &str) {
    let whole = regex::bytes::Regex::new(pattern).unwrap();
    let replace = Replace::regex(pattern, to, 1024).unwrap();
    compare(
        criterion,
        name,
        &TEXT[..len],
        &[
            ("regex_slice", &|source, sink| {
                sink.write_all(&whole.replace_all(source.0, to.as_bytes())).unwrap();
            }),
            ("writer", &|source, sink| {
                through_writer(Pipeline::new().stage(replace.clone()), source, sink);
            }),
        ],
    );
}

/// The peer streams only with its standard match kind, so no two patterns here may overlap.
fn case(criterion: &mut Criterion, name: &str, len: usize, pairs: &[(&str, &str)]) {
    let (patterns, replacements): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
    let automaton = AhoCorasick::new::<_, &str>(patterns).unwrap();
    let replacements: &[&str] = &replacements;
    let replace = Replace::new(pairs.iter().copied()).unwrap();
    let pipeline = || Pipeline::new().stage(replace.clone());
    compare(
        criterion,
        name,
        &TEXT[..len],
        &[
            ("aho_corasick", &|source, sink| {
                automaton.try_stream_replace_all(source, sink, replacements).unwrap()
            }),
            // With all its input at hand it has a prefilter, and writes without copying.
            ("aho_corasick_slice", &|_, sink| {
                let (text, mut copied) = (&TEXT[..len], 0);
                for found in automaton.find_iter(text) {
                    sink.write_all(&text[copied..found.start()]).unwrap();
                    sink.write_all(replacements[found.pattern()].as_bytes()).unwrap();
                    copied = found.end();
                }
                sink.write_all(&text[copied..]).unwrap();
            }),
            ("reader", &|source, sink| through_reader(pipeline(), source, sink)),
            ("writer", &|source, sink| through_writer(pipeline(), source, sink)),
        ],
    );
}
