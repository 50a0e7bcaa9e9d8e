//! Writes a small object file with the records that read one.

use nio_buffer::{ByteBuffer, Record};

use crate::Result;
use crate::format::{Class, Encoding, Header, Ident, Section, SectionKind, Symbol32, Word};

const RELOCATABLE: u16 = 1;
const GLOBAL_FUNCTION: u8 = 0x12;

pub fn write(class: Class, encoding: Encoding) -> Result<Vec<u8>> {
    let ident = Ident { class, encoding, version: 1, abi: [0; 2] };
    match class {
        Class::Bits32 => write_with::<u32>(&ident),
        Class::Bits64 => write_with::<u64>(&ident),
    }
}

fn write_with<W>(ident: &Ident) -> Result<Vec<u8>>
where
    W: Word<Symbol: From<Symbol32>> + From<u32>,
{
    let word = |number: usize| u32::try_from(number).map(W::from);
    let mut names = ByteBuffer::growing(vec![0]);
    let mut name = |text| -> Result<u32> {
        let index = names.position();
        names.put_cstr(text)?;
        Ok(index.try_into()?)
    };
    let (text, symtab, strtab) = (name(c".text")?, name(c".symtab")?, name(c".strtab")?);
    let nothing = Symbol32 { name: 0, value: 0, size: 0, info: 0, visibility: 0, section: 0 };
    let start = Symbol32 {
        name: name(c"start")?,
        value: 4,
        size: 2,
        info: GLOBAL_FUNCTION,
        section: 1,
        ..nothing
    };

    let mut file = ByteBuffer::growing(Vec::new()).with_order(ident.encoding.into());
    file.put_record(ident)?.put_zeros(Header::<W>::MIN_SIZE)?;
    let header_size = file.position();

    let mut symbols = ByteBuffer::growing(Vec::new()).with_order(file.order());
    symbols.put_records(&[nothing, start].map(W::Symbol::from))?;
    let symbols_section =
        Section { link: 3, info: 1, entry_size: word(W::Symbol::MIN_SIZE)?, ..Section::default() };

    let mut sections = vec![Section::default()];
    for (name, kind, content, rest) in [
        (text, SectionKind::ProgBits, vec![0x60; 6], Section::default()),
        (symtab, SectionKind::SymTab, symbols.into_written(), symbols_section),
        (strtab, SectionKind::StrTab, names.into_written(), Section::default()),
    ] {
        let offset = word(file.pad_to(size_of::<W>())?.position())?;
        file.put_slice(&content)?;
        sections.push(Section { name, kind, offset, size: word(content.len())?, ..rest });
    }

    let header = Header {
        kind: RELOCATABLE,
        version: 1,
        sections_offset: word(file.pad_to(size_of::<W>())?.position())?,
        size: header_size.try_into()?,
        section_size: Section::<W>::MIN_SIZE.try_into()?,
        section_count: sections.len().try_into()?,
        names_index: 3,
        ..Header::default()
    };
    file.put_records(&sections)?.put_record_at(Ident::MIN_SIZE, &header)?;
    Ok(file.into_written())
}
