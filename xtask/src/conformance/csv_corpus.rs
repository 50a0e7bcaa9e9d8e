//! Runs csv-spectrum, and finds the separator of files whose dialect is known.

use std::path::Path;

use datapath::{Format, ReadOptions, Value};

use super::cases::{self, Tally};

pub fn score(dir: &Path) -> anyhow::Result<()> {
    let options = ReadOptions::new().format(Format::Csv).guess_encoding(true).csv_strings(true);
    let (mut spectrum, mut dialects) = (Tally::default(), Tally::default());
    for case in cases::read(&dir.join("csv-spectrum.jsonl"))? {
        let (rows, error) = case.read(options);
        let rows = Value::Array(rows);
        spectrum.add(&case, error.is_none() && Some(&rows) == case.get("expected"), (rows, error));
    }
    for case in cases::read(&dir.join("dialects.jsonl"))? {
        let separator = match case.text("delimiter") {
            "comma" => b',',
            "semicolon" => b';',
            "tab" => b'\t',
            "vslash" => b'|',
            "space" => b' ',
            other => anyhow::bail!("{}: there is no separator `{other}`", case.text("name")),
        };
        // It has been found if to name it changes nothing.
        let [found, named] = [options, options.delimiter(separator)].map(|options| {
            let (rows, error) = case.read(options);
            (rows, error.map(|error| error.to_string()))
        });
        dialects.add(&case, found == named, (&found.1, found.0.first().map(Value::to_string)));
    }
    println!("CSV: {spectrum} of csv-spectrum, the separator of {dialects} files");
    let finds_enough = dialects.total > 0 && 100 * dialects.right >= 98 * dialects.total;
    anyhow::ensure!(spectrum.is_perfect() && finds_enough, "too many cases were read wrongly");
    Ok(())
}
