//! Lists the sections and symbols of an ELF file, of 32 or 64 bits and in either byte order.
//!
//! ```sh
//! cargo run --example elf -- /usr/bin/ls
//! ```
//!
//! Without a path it lists a small big-endian file that it writes itself.

mod format;
mod sample;
#[cfg(test)]
mod tests;

use std::error::Error;
use std::ffi::CStr;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use format::{Class, EXTENDED_INDEX, Encoding, Header, Ident, Section, SectionKind, Symbol, Word};
use nio_buffer::{ByteBuffer, Record};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Input<'a> = ByteBuffer<&'a [u8]>;

/// A section, whatever the file's word. Its names are borrowed from the file.
struct Listed<'a> {
    name: &'a CStr,
    kind: SectionKind,
    address: u64,
    offset: u64,
    size: u64,
    symbols: Vec<(&'a CStr, Symbol)>,
}

fn main() -> ExitCode {
    match run() {
        Err(error)
            if error.downcast_ref().map(io::Error::kind) != Some(io::ErrorKind::BrokenPipe) =>
        {
            eprintln!("elf: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run() -> Result<()> {
    let bytes = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(path)?,
        None => sample::write(Class::Bits32, Encoding::Big)?,
    };
    let mut output = BufWriter::new(io::stdout().lock());
    for Listed { name, kind, address, offset, size, symbols } in list(&bytes)? {
        writeln!(output, "{name:?} {kind:?} at {address:#x}, {size} bytes from {offset}")?;
        for (name, Symbol { value, size, section, .. }) in symbols {
            writeln!(output, "  {name:?} = {value:#x}, {size} bytes in section {section}")?;
        }
    }
    Ok(output.flush()?)
}

fn list(bytes: &[u8]) -> Result<Vec<Listed<'_>>> {
    let mut file = ByteBuffer::wrap(bytes);
    let ident: Ident = file.get_record()?;
    file.set_order(ident.encoding.into());
    match ident.class {
        Class::Bits32 => sections::<u32>(file),
        Class::Bits64 => sections::<u64>(file),
    }
}

fn sections<W: Word>(mut file: Input<'_>) -> Result<Vec<Listed<'_>>> {
    let header: Header<W> = file.get_record()?;
    let table = index(header.sections_offset)?;
    if table == 0 {
        return Ok(Vec::new());
    }
    if usize::from(header.section_size) != Section::<W>::MIN_SIZE {
        return Err("the section headers have an unknown size".into());
    }

    // Numbers that are too large for the header are kept in the first section.
    let first: Section<W> = file.get_record_at(table)?;
    let count =
        if header.section_count == 0 { index(first.size)? } else { header.section_count.into() };
    let names =
        if header.names_index == EXTENDED_INDEX { first.link } else { header.names_index.into() };
    let sections: Vec<Section<W>> = file.set_position(table)?.get_records(count)?;

    let content = |section: &Section<W>| -> Result<Input<'_>> {
        Ok(file.slice_at(index(section.offset)?, index(section.size)?)?)
    };
    let strings = |link: u32| content(sections.get(index(link)?).ok_or("no such string table")?);
    let mut listed = Vec::new();
    for section in &sections {
        let mut symbols = Vec::new();
        if matches!(section.kind, SectionKind::SymTab | SectionKind::DynSym) {
            let (mut table, names) = (content(section)?, strings(section.link)?);
            while table.has_remaining() {
                let symbol: Symbol = table.get_record::<W::Symbol>()?.into();
                symbols.push((names.get_cstr_at(index(symbol.name)?)?, symbol));
            }
        }
        let name =
            if names == 0 { c"" } else { strings(names)?.get_cstr_at(index(section.name)?)? };
        let [address, offset, size] = [section.address, section.offset, section.size].map(W::into);
        listed.push(Listed { name, kind: section.kind, address, offset, size, symbols });
    }
    Ok(listed)
}

fn index(number: impl Into<u64>) -> Result<usize> {
    Ok(number.into().try_into()?)
}
