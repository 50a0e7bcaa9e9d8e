//! Holds the listing to that of GNU readelf.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::format::{Class, Encoding, SectionKind};
use crate::{Result, list, sample};

const LAYOUTS: [(Class, Encoding); 4] = [
    (Class::Bits32, Encoding::Little),
    (Class::Bits32, Encoding::Big),
    (Class::Bits64, Encoding::Little),
    (Class::Bits64, Encoding::Big),
];

fn readelf(option: &str, path: &Path) -> Result<String> {
    let output =
        Command::new("readelf").args(["--wide", option]).arg(path).env("LC_ALL", "C").output();
    let output =
        output.map_err(|error| format!("cannot run readelf; install binutils: {error}"))?;
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// What follows the number in each row of a table.
fn rows(text: &str, end_of_number: char) -> Vec<&str> {
    let rows = text.lines().filter_map(|line| line.split_once(end_of_number));
    let is_number = |text: &str| text.trim_start_matches([' ', '[']).parse::<u32>().is_ok();
    rows.filter(|(number, _)| is_number(number)).map(|(_, row)| row).collect()
}

fn hex(digits: &str) -> Result<u64> {
    Ok(u64::from_str_radix(digits, 16)?)
}

/// Returns how many sections and symbols it has compared.
fn compare(path: &Path) -> Result<(usize, usize)> {
    let bytes = fs::read(path)?;
    let sections = list(&bytes).map_err(|error| format!("{}: {error}", path.display()))?;

    let text = readelf("--section-headers", path)?;
    let theirs = rows(&text, ']');
    assert_eq!(sections.len(), theirs.len(), "{path:?}");
    for (ours, row) in sections.iter().zip(theirs) {
        let rest = row.strip_prefix(&format!(" {} ", ours.name.to_str()?));
        let words = Vec::from_iter(rest.ok_or(format!("{path:?}: {row}"))?.split_whitespace());
        if !matches!(ours.kind, SectionKind::Other(_)) {
            assert_eq!(format!("{:?}", ours.kind).to_uppercase(), words[0], "{path:?}");
        }
        // The name of a kind may be several words.
        let numbers = Vec::from_iter(words.iter().filter_map(|word| hex(word).ok()).take(3));
        assert_eq!(numbers, [ours.address, ours.offset, ours.size], "{path:?}: {row}");
    }

    // The one name of several words is that of a binding which the file's ABI does not define.
    let text = readelf("--symbols", path)?.replace("<OS specific>: 10", "UNIQUE");
    let theirs = rows(&text, ':');
    let symbols = Vec::from_iter(sections.iter().flat_map(|section| &section.symbols));
    assert_eq!(symbols.len(), theirs.len(), "{path:?}");
    for ((name, symbol), row) in symbols.iter().zip(theirs) {
        let mut words = row.split_whitespace().filter(|word| !word.contains(['[', ']']));
        let [value, size, kind, binding, _, section] = [(); 6].map(|()| words.next().unwrap_or(""));
        let size = size.strip_prefix("0x").map_or_else(|| Ok(size.parse()?), hex)?;
        assert_eq!((symbol.value, symbol.size), (hex(value)?, size), "{path:?}: {row}");

        let kinds = ["NOTYPE", "OBJECT", "FUNC", "SECTION", "FILE", "COMMON", "TLS"];
        let bindings = ["LOCAL", "GLOBAL", "WEAK"];
        let code = |names: &[&str], name| names.iter().position(|each| *each == name).unwrap_or(10);
        let info = code(&bindings, binding) << 4 | code(&kinds, kind);
        let section = match section {
            "UND" => 0,
            "ABS" => 0xFFF1,
            "COM" => 0xFFF2,
            number => number.parse()?,
        };
        assert_eq!((symbol.info.into(), symbol.section), (info, section), "{path:?}: {row}");

        // readelf names a section's symbol after it, and adds a version to a dynamic one.
        let name = if kind == "SECTION" && name.is_empty() {
            sections[usize::from(section)].name
        } else {
            name
        };
        let (name, shown) = (name.to_str()?, Vec::from_iter(words).join(" "));
        let name =
            Vec::from_iter(name.split_whitespace().filter(|word| !word.contains(['[', ']'])))
                .join(" ");
        let version = shown.strip_prefix(&name).ok_or(format!("{path:?}: {name} for {row}"))?;
        assert!(version.is_empty() || version.starts_with('@'), "{path:?}: {name} for {row}");
    }
    Ok((sections.len(), symbols.len()))
}

/// The ELF files in /usr/bin, without links.
fn programs() -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir("/usr/bin")? {
        let (entry, mut magic) = (entry?, [0; 4]);
        if entry.file_type()?.is_file()
            && File::open(entry.path()).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
            && magic == *b"\x7FELF"
        {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

fn compare_all(paths: &[PathBuf]) -> Result<()> {
    let (mut sections, mut symbols) = (0, 0);
    for path in paths {
        let counts = compare(path)?;
        (sections, symbols) = (sections + counts.0, symbols + counts.1);
    }
    println!("{} programs, {sections} sections, {symbols} symbols", paths.len());
    assert!(sections > 0 && symbols > 0, "nothing was compared");
    Ok(())
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs readelf")]
fn written_files_of_each_class_and_order_agree_with_readelf() -> Result<()> {
    for (class, encoding) in LAYOUTS {
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, sample::write(class, encoding)?)?;
        assert_eq!(compare(file.path())?, (4, 2));
        let header = readelf("--file-header", file.path())?;
        assert!(header.contains(&format!("{encoding:?} endian").to_lowercase()), "{header}");
        assert!(header.contains(&format!("{class:?}").replace("Bits", "ELF")), "{header}");
    }
    Ok(())
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs readelf and ELF programs")]
fn some_programs_agree_with_readelf() -> Result<()> {
    let is_small = |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() < 1 << 20);
    compare_all(&Vec::from_iter(programs()?.into_iter().filter(is_small).take(12)))
}

#[test]
#[ignore = "runs readelf on all of /usr/bin"]
fn all_programs_agree_with_readelf() -> Result<()> {
    compare_all(&programs()?)
}

#[test]
fn a_cut_or_damaged_file_is_an_error() -> Result<()> {
    for (class, encoding) in LAYOUTS {
        let mut bytes = sample::write(class, encoding)?;
        assert_eq!(list(&bytes)?[2].symbols[1].0, c"start");
        assert!((0..bytes.len()).all(|len| list(&bytes[..len]).is_err()));
        bytes[5] = 3;
        let error = list(&bytes).err().ok_or("an unknown encoding was read")?;
        assert_eq!(error.to_string(), "Ident.encoding at position 5: unknown tag 3 (0x3)");
    }
    Ok(())
}
