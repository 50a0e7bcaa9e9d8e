//! Makes random edits of YAML and TOML files, and runs the cases of JSON Patch.

#[path = "../../../crates/datapath/tests/search/edit_model.rs"]
mod model;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use datapath::pojo::Edit;
use datapath::{Document, Format, Patch, ReadOptions, Value};

use self::model::Outcome;

#[derive(Default)]
pub(super) struct Tally {
    made: usize,
    wrong: usize,
    /// By the end of the message, which has no names in it.
    refused: BTreeMap<String, usize>,
}

impl Tally {
    pub(super) fn add(&mut self, name: &str, text: &[u8], format: Format, edits: usize) {
        let (Ok(text), options) = (str::from_utf8(text), ReadOptions::new().format(format)) else {
            return;
        };
        let mut random = fastrand::Rng::with_seed(text.len() as u64);
        for _ in 0..edits {
            match model::try_edit(text, options, &mut |bound| random.usize(..bound)) {
                Outcome::NotTried => return,
                Outcome::Made => self.made += 1,
                Outcome::Refused(error) => {
                    *self
                        .refused
                        .entry(error.message().rsplit('`').next().unwrap_or_default().into())
                        .or_default() += 1
                }
                Outcome::Wrong(why) => {
                    println!("wrong: {name}: {why:.3000}");
                    self.wrong += 1;
                }
            }
        }
    }

    /// Prints the counts, and gives the share that was refused.
    pub(super) fn judge(&self) -> anyhow::Result<f64> {
        let refused: usize = self.refused.values().sum();
        println!("  edits: {} made, {refused} refused, {} wrong", self.made, self.wrong);
        self.refused.iter().for_each(|(why, count)| println!("    {count:5} …{why}"));
        anyhow::ensure!(self.made > 0 && self.wrong == 0, "an edit was wrong, or none was made");
        Ok(refused as f64 / (self.made + refused) as f64)
    }
}

/// Edits every YAML and TOML file under `dir`, or else among the crates that cargo has downloaded.
pub(super) fn score_files(dir: Option<PathBuf>) -> anyhow::Result<()> {
    let cargo = std::env::var_os("CARGO_HOME")
        .map(PathBuf::from)
        .or(std::env::home_dir().map(|it| it.join(".cargo")));
    let dir = dir.unwrap_or_else(|| cargo.unwrap_or_default().join("registry/src"));
    let (mut tally, mut files) = (Tally::default(), 0);
    let mut paths = vec![dir.clone()];
    while let Some(path) = paths.pop() {
        // Cargo keeps a manifest as its author wrote it under `.orig`.
        let format = Format::of_path(path.to_string_lossy().trim_end_matches(".orig"));
        if path.symlink_metadata()?.is_dir() {
            paths.extend(
                path.read_dir()?.map(|it| Ok(it?.path())).collect::<std::io::Result<Vec<_>>>()?,
            );
        } else if matches!(format, Format::Yaml | Format::Toml) {
            tally.add(&path.display().to_string(), &std::fs::read(&path)?, format, 12);
            files += 1;
        }
    }
    println!("{files} files under {}", dir.display());
    anyhow::ensure!(tally.judge()? < 0.01, "over 1% of the edits were refused");
    Ok(())
}

/// Each case must hold for a value in memory, and for the text of JSON and of YAML.
pub(super) fn score_patches(dir: &Path) -> anyhow::Result<()> {
    let (mut right, mut total) = (0, 0);
    for file in ["tests.json", "spec_tests.json"] {
        let cases = Document::open(dir.join(file))?.into_value()?;
        for case in
            cases.as_array().unwrap_or_default().iter().filter(|it| it.get("disabled").is_none())
        {
            let (Some(old), Some(patch)) = (case.get("doc"), case.get("patch")) else { continue };
            let patch = || Patch::try_from(patch.clone());
            let mut in_memory = old.clone();
            let in_memory = patch().and_then(|it| it.apply(&mut in_memory)).map(|()| in_memory);
            let results = [
                in_memory,
                patched(old, patch(), Format::Json),
                patched(old, patch(), Format::Yaml),
            ];
            let is_right = results.iter().all(|result| match (result, case.get("expected")) {
                (Ok(found), Some(expected)) => found.diff(expected).is_empty(),
                (result, _) => result.is_err() == case.get("error").is_some(),
            });
            (right, total) = (right + usize::from(is_right), total + 1);
            if !is_right {
                println!("wrong: {case}: {results:?}");
            }
        }
    }
    println!("JSON Patch: {right}/{total}");
    anyhow::ensure!(total > 0 && right == total, "some patches were applied wrongly");
    Ok(())
}

fn patched(old: &Value, patch: datapath::Result<Patch>, format: Format) -> datapath::Result<Value> {
    let (json, options, mut old, mut new) =
        (old.to_string(), ReadOptions::new().format(format), Vec::new(), Vec::new());
    let output =
        if format == Format::Yaml { datapath::Output::Yaml } else { datapath::Output::Matches };
    "$".parse::<datapath::JsonPath>()?
        .printer()
        .output(output)
        .print(Document::from_text(&json), &mut old)?;
    Edit::patch(patch?).apply(Document::from_slice(&old).with_options(options), &mut new)?;
    Document::from_slice(&new).with_options(options).into_value()
}
