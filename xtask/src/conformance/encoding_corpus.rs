//! Scores the encoding detector on labelled files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use encoding_detect::{Encoding, Fallback, Options};

const LEAST_PERCENT: usize = 95;

/// `dir` holds a folder for each encoding, named by its label. A verdict is right if it decodes a
/// file to the same text as that label does.
pub fn score(dir: &Path) -> Result<()> {
    let options = Options::new().fallback(Fallback::Guess).strict(false);
    let (mut files, mut detected, mut read) = (0, 0, 0);
    for folder in entries(dir)?.into_iter().filter(|entry| entry.is_dir()) {
        let label = folder.file_name().unwrap_or_default().to_string_lossy();
        let expected: Encoding = label.parse().with_context(|| folder.display().to_string())?;
        for file in entries(&folder)? {
            let bytes = fs::read(&file).with_context(|| format!("reading {}", file.display()))?;
            let text = |encoding| options.encoding(encoding).decode(&bytes);
            let original = text(expected)?.into_text();
            let verdict = options.detect(&bytes);
            let is_right = |encoding| text(encoding).is_ok_and(|text| text.text() == original);
            files += 1;
            read += usize::from(options.decode(&bytes).is_ok_and(|text| text.text() == original));
            if verdict.encoding().is_some_and(is_right) {
                detected += 1;
            } else {
                println!("{}: {verdict}, expected {expected}", file.display());
            }
        }
    }
    ensure!(files > 0, "no labelled files in {}", dir.display());
    for (method, right) in [("detector", detected), ("reader", read)] {
        let percent = 100.0 * right as f64 / files as f64;
        println!("encoding, {method}: {right} of {files} files right ({percent:.1}%)");
    }
    let enough = 100 * detected.min(read) >= LEAST_PERCENT * files;
    ensure!(enough, "fewer than {LEAST_PERCENT}% of the encodings were found");
    Ok(())
}

fn entries(dir: &Path) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(dir).with_context(|| format!("listing {}", dir.display()))?;
    let mut paths = listing.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use super::{fs, score};

    #[test]
    fn passes_only_if_the_labels_are_found() {
        let dir = tempfile::tempdir().unwrap();
        assert!(score(dir.path()).is_err());
        for (label, passes) in [("UTF-8", true), ("KOI8-R", false)] {
            fs::create_dir(dir.path().join(label)).unwrap();
            fs::write(dir.path().join(label).join("text"), "привет").unwrap();
            assert_eq!(score(dir.path()).is_ok(), passes);
        }
    }
}
