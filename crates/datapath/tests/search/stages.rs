//! Searches and edits as stages of a pipeline.

use std::io::{Read, Write};

use bytechain::Pipeline;
use bytechain::processors::{Compress, Decompress};
use datapath::pojo::Edit;
use datapath::{Document, Format, JsonPath, ReadOptions, Stage};

use crate::random;

/// What passes, and the message of any error.
fn through(stage: Stage, text: &[u8], step: usize) -> (Vec<u8>, Option<String>) {
    let mut out = Vec::new();
    let mut writer = Pipeline::new().stage(stage).writer(&mut out);
    let written = text.chunks(step).try_for_each(|chunk| writer.write_all(chunk));
    let error = written.and_then(|()| writer.finish().map(drop)).err().map(|error| {
        let mut causes =
            std::iter::successors(Some(&error as &dyn std::error::Error), |it| it.source());
        causes
            .find_map(|it| it.downcast_ref::<datapath::Error>())
            .expect("it is the source")
            .to_string()
    });
    (out, error)
}

#[test]
fn a_stage_at_any_chunking_equals_the_whole_text() {
    for mut random in random::cases(500) {
        let random = &mut random;
        let (format, mut text) = match random.u8(..5) {
            0 if cfg!(feature = "xml") => {
                (Format::Xml, format!("<a>{}</a>", random::xml(random, 3)))
            }
            1 if cfg!(feature = "yaml") => {
                (Format::Yaml, format!("a: {}\n---\nb: 1\n", random::json(random, 2)))
            }
            _ => {
                (Format::Json, format!("{}\n{}", random::json(random, 4), random::json(random, 2)))
            }
        };
        if random.u8(..6) == 0 {
            text.push_str("\n]");
        }
        let text = match random.u8(..4) {
            0 => Vec::from_iter(
                "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_be_bytes),
            ),
            _ => text.into(),
        };
        let (path, options) = (
            random::json_path(random).parse::<JsonPath>().unwrap(),
            ReadOptions::new().format(format),
        );
        let edit = if random.bool() { Edit::set_all(&path, "é") } else { Edit::remove_all(&path) };
        let (document, step) =
            (|| Document::from_slice(&text).with_options(options), random.usize(1..40));
        let (mut edited, mut printed) = (Vec::new(), Vec::new());

        let error = edit.apply(document(), &mut edited).err().map(|it| it.to_string());
        let found = through(edit.into_processor().with_options(options), &text, step);
        assert!(
            found.1 == error && (error.is_some() || found.0 == edited),
            "{path} on {}",
            text.escape_ascii()
        );

        let error = path.printer().print(document(), &mut printed).err().map(|it| it.to_string());
        assert_eq!(
            through(path.clone().into_processor().with_options(options), &text, step),
            (printed, error),
            "{path}"
        );
    }
}

#[test]
fn no_part_of_a_hidden_value_passes_before_an_error() {
    let hide = Edit::set_all("$..password".parse::<JsonPath>().unwrap(), "***").into_processor();
    let line =
        format!("{{\"password\": [\"{}\"], \"user\": \"{}\"}}\n", "S".repeat(90), "u".repeat(900));
    let long = "S".repeat(600_000);
    for ending in [
        format!("{{\"password\": \"{long}"),
        format!("{{\"password\": {{\"a\": [\"{long}\", S"),
        "{\"password\" \"S\"}".into(),
    ] {
        let (passed, error) = through(hide.clone(), (line.repeat(400) + &ending).as_bytes(), 5000);
        assert!(
            error.unwrap().starts_with("line 401")
                && passed.len() > 200_000
                && !passed.contains(&b'S')
        );
    }
}

#[test]
fn much_output_passes_in_portions() {
    let text = "{\"n\": [1]}\n".repeat(60_000);
    let packed = Pipeline::new().stage(Compress::gzip()).apply(text.as_bytes()).unwrap();
    let patch = Edit::patch(
        r#"[{"op": "replace", "path": "/n/0", "value": "a longer value"}]"#.parse().unwrap(),
    );
    let search = "$.n[0]".parse::<JsonPath>().unwrap().into_processor();
    let pipeline =
        Pipeline::new().stage(Decompress::new()).stage(patch.into_processor()).stage(search);
    let mut out = String::new();
    pipeline.reader(&packed[..]).read_to_string(&mut out).unwrap();
    assert!(out == "\"a longer value\"\n".repeat(60_000));
}
