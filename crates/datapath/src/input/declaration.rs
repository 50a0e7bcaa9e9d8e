//! The encoding that an XML declaration names.

use encoding_detect::{Bom, Encoding, Options};

use crate::error::quoted;
use crate::{Error, ErrorKind, Remedy, Result};

const START: &[u8] = b"<?xml";
/// How many bytes are searched for the end of a declaration.
const LONGEST: usize = 4096;

/// What the first bytes of a document say of their encoding.
pub(super) struct Head {
    mark: Option<Bom>,
    /// Whether a character of ASCII takes several bytes.
    is_wide: bool,
    label: Option<String>,
}

impl Head {
    /// None if more bytes are needed.
    pub(super) fn of(bytes: &[u8], is_last: bool) -> Option<Self> {
        let bytes = &bytes[..bytes.len().min(LONGEST)];
        // A declaration is ASCII, so without its mark and its zeros it is the same in every UTF.
        let is_in_mark = |byte: &&u8| matches!(byte, 0 | 0xEF | 0xBB | 0xBF | 0xFE | 0xFF);
        let text = &bytes[bytes.iter().take(4).take_while(is_in_mark).count()..];
        let narrow = text.iter().copied().filter(|&byte| byte != 0);
        let narrow = narrow.skip_while(u8::is_ascii_whitespace);
        let mut label = None;
        if narrow.clone().zip(START).all(|(found, wanted)| found == *wanted) {
            let narrow: Vec<u8> = narrow.collect();
            if !is_last && bytes.len() < LONGEST && !narrow.contains(&b'>') {
                return None;
            }
            label = self::label(&narrow).map(String::from);
        }
        let is_wide = bytes.iter().take(4).any(|&byte| byte == 0);
        Some(Self { mark: Bom::find(bytes), is_wide, label })
    }

    /// The declared encoding, if it is for the declaration to decide and that names no UTF.
    pub(super) fn legacy_encoding(&self) -> Result<Option<Encoding>> {
        let Some(label) = self.label.as_deref().filter(|_| self.mark.is_none() && !self.is_wide)
        else {
            return Ok(None);
        };
        let Some(encoding) = encoding_for(label) else {
            let lack = if cfg!(feature = "legacy") { "" } else { " without the `legacy` feature" };
            let why = format!("the declared encoding {} is not known{lack}", quoted(label));
            return Err(Error::new(ErrorKind::BadEncoding, why).with_remedy(Remedy::NameEncoding));
        };
        if encoding == Encoding::UTF_8 || unit_length(encoding) > 1 {
            return Ok(None);
        }
        // ASCII is passed on before any decoder sees it, which UTF-7 and EBCDIC do not allow.
        if !extends_ascii(encoding) {
            let why = format!(
                "the declared encoding {} changes the meaning of ASCII, so it is only read on request",
                quoted(label)
            );
            return Err(Error::new(ErrorKind::BadEncoding, why).with_remedy(Remedy::NameEncoding));
        }
        Ok(Some(encoding))
    }

    /// Why the bytes cannot be in the declared encoding, if their mark or width shows that.
    pub(super) fn contradiction(&self) -> Option<String> {
        let label = self.label.as_deref()?;
        let declared = encoding_for(label)?;
        let actual = match (self.mark, self.is_wide) {
            (Some(mark), _) if unit_length(declared) != unit_length(mark.encoding()) => {
                format!("starts with the mark of {}", mark.encoding())
            }
            (Some(_), _) if declared.bom().is_none() => "starts with the mark of UTF-8".into(),
            (None, true) if unit_length(declared) == 1 => "is in UTF-16 or UTF-32".into(),
            (None, false) if unit_length(declared) > 1 => "has one byte for each letter".into(),
            _ => return None,
        };
        Some(format!("the declared encoding is {}, but the document {actual}", quoted(label)))
    }
}

/// Whether the bytes of ASCII mean ASCII in `encoding`.
pub(super) fn extends_ascii(encoding: Encoding) -> bool {
    const ASCII: &str = "<+A-~{";
    let decoded = Options::new().encoding(encoding).decode(ASCII.as_bytes());
    decoded.is_ok_and(|decoded| decoded.text() == ASCII)
}

fn unit_length(encoding: Encoding) -> usize {
    match encoding {
        Encoding::UTF_16LE | Encoding::UTF_16BE => 2,
        Encoding::UTF_32LE | Encoding::UTF_32BE => 4,
        _ => 1,
    }
}

/// The name of the encoding in the declaration that starts `text`. A malformed one is left to the
/// XML reader.
pub(crate) fn label(text: &[u8]) -> Option<&str> {
    let rest = text.trim_ascii_start().strip_prefix(START)?;
    let rest = rest.first()?.is_ascii_whitespace().then_some(rest)?;
    let settings = &rest[..memchr::memchr(b'>', rest)?];
    let after = &settings[memchr::memmem::find(settings, b"encoding")? + "encoding".len()..];
    let [quote @ (b'"' | b'\''), value @ ..] =
        after.trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start()
    else {
        return None;
    };
    let label = value[..memchr::memchr(*quote, value)?].trim_ascii();
    let is_name = label.first()?.is_ascii_alphabetic()
        && label.iter().all(|byte| byte.is_ascii_alphanumeric() || b"._-:".contains(byte));
    str::from_utf8(label).ok().filter(|_| is_name)
}

/// Also takes the spellings that Python and Java write, such as `latin-1`, `utf_8` and `ISO8859_1`.
pub(crate) fn encoding_for(label: &str) -> Option<Encoding> {
    let hyphenated = label.to_ascii_lowercase().replace('_', "-");
    let hyphenated = hyphenated.trim_end_matches("-sig");
    let squeezed = hyphenated.trim_start_matches("x-").replace('-', "");
    let respelled = RESPELLINGS.iter().filter_map(|(starts, standard)| {
        let rest = starts.split(' ').find_map(|start| squeezed.strip_prefix(start))?;
        Encoding::for_label(&format!("{standard}{rest}"))
    });
    let spellings = [label, hyphenated, &squeezed].into_iter();
    spellings.filter_map(Encoding::for_label).chain(respelled).next()
}

/// How labels start in lower case and without hyphens, and the standard spelling of that start.
const RESPELLINGS: [(&str, &str); 15] = [
    ("cp932 windows932", "shift_jis"),
    ("cp936 ms936 mswin936 windows936 euccn", "gbk"),
    ("uhc", "euc-kr"),
    ("cp950 ms950 windows950", "big5"),
    ("cp ms windows win", "windows-"),
    ("macroman", "macintosh"),
    ("maccyrillic macukraine", "x-mac-cyrillic"),
    ("shift", "shift_"),
    ("euc", "euc-"),
    ("big5", "big5-"),
    ("tis", "tis-"),
    ("koi8", "koi8-"),
    ("iso2022", "iso-2022-"),
    ("iso8859", "iso-8859-"),
    ("isolatin", "latin"),
];
