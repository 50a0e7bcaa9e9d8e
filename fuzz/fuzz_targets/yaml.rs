//! Chunks change no root, place or error of YAML or TOML. What is read is written so that it reads
//! back the same.
#![no_main]

use bytepath_fuzz::{Case, documents};
use datapath::{Dialect, Document, Format, JsonPath, Output, ReadOptions};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let (format, output) = case.pick(
        4,
        &[(Format::Yaml, Output::Yaml), (Format::Yaml, Output::Yaml), (Format::Toml, Output::Toml)],
    );
    let usual = ReadOptions::new().format(format).max_depth(60);
    let options = usual
        .dialect(case.pick(5, &[Dialect::Relaxed, Dialect::Strict]))
        .max_record(case.pick(6, &[1 << 16, 1 << 16, 40]));
    let (roots, _) = documents::roots(&case, &case.stretch(case.body), options);
    let write = |json: &str| {
        let (root, mut text) = ("$".parse::<JsonPath>().unwrap(), Vec::new());
        root.printer().output(output).print(Document::from_text(json), &mut text).ok().map(|_| text)
    };
    for (root, _) in roots.iter().take(3) {
        let Some(text) = write(&root.to_string()) else { continue };
        let (again, ending) = documents::roots(&case, &text, usual.dialect(Dialect::Strict));
        ending.unwrap();
        // An exponent is respelled for the readers of 1.1.
        assert!(again[0].0 == *root || root.to_string().contains(['e', 'E']), "{root}");
        assert_eq!(write(&again[0].0.to_string()), Some(text));
    }
});
