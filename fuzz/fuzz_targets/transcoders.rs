//! Decoding equals that of encoding_rs or the standard library, in any chunks, and what is written
//! reads back.
#![no_main]

use std::io::{Read, Write};

use bytepath_fuzz::{Case, encodings};
use encoding_detect::{DecodeError, EncodeError, Encoding, EncodingWriter, Options, Unmappable};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(case) = Case::new(input) {
        let bytes = case.stretch(case.body);
        check_reading(&case, &bytes);
        check_writing(&case, &bytes);
        check_replacing(&case, &String::from_utf8_lossy(&bytes));
    }
});

/// The text, mark included, and whether anything was malformed.
fn reference(encoding: Encoding, bytes: &[u8]) -> (String, bool) {
    let characters: Vec<Option<char>> = match encoding {
        Encoding::ASCII => bytes.iter().map(|&b| b.is_ascii().then_some(b.into())).collect(),
        Encoding::ISO_8859_1 => bytes.iter().map(|&byte| Some(byte.into())).collect(),
        Encoding::UTF_32LE | Encoding::UTF_32BE => {
            let is_little = encoding == Encoding::UTF_32LE;
            let read = if is_little { u32::from_le_bytes } else { u32::from_be_bytes };
            bytes.chunks(4).map(|unit| char::from_u32(read(unit.try_into().ok()?))).collect()
        }
        _ => {
            let label = encoding.name().as_bytes();
            let Some(peer) = encoding_rs::Encoding::for_label_no_replacement(label) else {
                // Without a peer, the chunks are held to the whole input's text.
                let options = Options::new().encoding(encoding).strict(false).keep_bom(true);
                let whole = options.decode(bytes).unwrap();
                return (whole.text().into(), whole.replacements() > 0);
            };
            let (text, malformed) = peer.decode_without_bom_handling(bytes);
            return (text.into_owned(), malformed);
        }
    };
    (characters.iter().map(|c| c.unwrap_or('\u{fffd}')).collect(), characters.contains(&None))
}

fn check_reading(case: &Case<'_>, bytes: &[u8]) {
    let (given, strict, keep_bom) = (case.flag(7, 0), case.flag(7, 1), case.flag(7, 2));
    let options = encodings::detecting(case)
        .encoding(given.then(|| encodings::encoding(case)))
        .strict(strict)
        .keep_bom(keep_bom);

    let mut reader = options.reader(case.chunks(bytes));
    let mut buffer = vec![0; [4096, 1024, 1027, 61, 7][(case.setting(7) >> 3) % 5]];
    let mut delivered = Vec::new();
    let ending = loop {
        match reader.read(&mut buffer) {
            Ok(0) => break Ok(()),
            Ok(length) => delivered.extend_from_slice(&buffer[..length]),
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(error) => break Err(DecodeError::from_io(&error).expect("a decoding error")),
        }
    };
    let delivered = String::from_utf8(delivered).expect("the reader gives UTF-8");
    let decoded = options.decode(bytes);
    assert_eq!(ending, decoded.as_ref().map(drop).map_err(|error| *error));

    if let Err(DecodeError::Unsupported { encoding, .. }) = ending {
        return assert!(reader.encoding() == Some(encoding) && delivered.is_ascii());
    }
    let Some(encoding) = reader.encoding() else {
        return assert_eq!(ending, Err(DecodeError::Binary));
    };
    let mark = reader.verdict().unwrap().bom().filter(|_| !keep_bom);
    let (mut expected, malformed) = reference(encoding, &bytes[mark.map_or(0, |m| m.len())..]);
    if encoding.name() == "UTF-7" && !keep_bom && expected.starts_with('\u{feff}') {
        expected.remove(0);
    }
    assert_eq!(ending.is_err(), strict && malformed);
    let Ok(decoded) = decoded else {
        let rest = expected.strip_prefix(&delivered).expect("the text before the fault");
        return assert!(rest.starts_with('\u{fffd}'));
    };
    assert_eq!((decoded.text(), &*delivered), (&*expected, &*expected), "{encoding}");
    assert_eq!(reader.verdict(), Some(decoded.verdict()));
    assert_eq!(reader.replacements(), decoded.replacements());
    assert_eq!(decoded.replacements() > 0, malformed);
}

fn check_writing(case: &Case<'_>, bytes: &[u8]) {
    let encoding = encodings::encoding(case);
    // Text decoded from the encoding mostly fits it; the bytes as they are mostly do not.
    let fitting = reference(encoding, bytes).0.replace('\u{fffd}', "");
    for text in [fitting.as_bytes(), bytes] {
        let (written, ending) = write(encoding, case.chunks(text));
        assert_eq!((written.clone(), ending), write(encoding, [text]), "{encoding}");
        let accepted = match ending {
            None => text.len(),
            Some(EncodeError::InvalidUtf8 { offset, .. }) => {
                assert_eq!(offset, str::from_utf8(text).unwrap_err().valid_up_to() as u64);
                offset as usize
            }
            Some(EncodeError::Unmappable { offset, character, .. }) => {
                assert!(text[offset as usize..].starts_with(character.to_string().as_bytes()));
                offset as usize
            }
            Some(EncodeError::Unsupported { .. }) => 0,
            Some(other) => panic!("{other}"),
        };
        let accepted = str::from_utf8(&text[..accepted]).unwrap();
        if encoding.name().starts_with("UTF-16") && accepted.starts_with('\u{fffe}') {
            // Our reader takes this noncharacter for the mark of the other byte order.
            assert_eq!(reference(encoding, &written), (accepted.into(), false), "{encoding}");
            continue;
        }
        let options = Options::new().encoding(encoding).strict(true).keep_bom(true);
        let read_back = options.decode(&written).expect("well-formed output");
        assert_eq!(read_back.text(), accepted, "{encoding}");
    }
}

/// Whatever stands in for a character, the slices give the bytes of the whole, and those are valid.
fn check_replacing(case: &Case<'_>, text: &str) {
    use Unmappable::{JsonEscape, Replace, Skip, XmlReference};
    let choice = case.pick(6, &[Replace('?'), Skip, XmlReference, JsonEscape]);
    let options = Options::new().encoding(encodings::encoding(case)).unmappable(choice);
    let options = options.write_bom(true);
    let (mut encoder, mut bytes) = (options.slice_encoder(), Vec::new());
    let ending = (case.chunks(text.as_bytes()).into_iter())
        .try_for_each(|chunk| encoder.encode(chunk, false, &mut bytes))
        .and_then(|()| encoder.encode(b"", true, &mut bytes));
    assert_eq!(ending.map(|()| bytes.as_slice().into()), options.encode(text));
    assert!(matches!(ending, Ok(()) | Err(EncodeError::Unsupported { .. })), "{ending:?}");
    let read_back = options.decode(&bytes).expect("well-formed output");
    if ending.is_ok() && encoder.replacements() == 0 {
        assert_eq!(read_back.text(), text);
    }
}

fn write<'a>(
    encoding: Encoding,
    chunks: impl IntoIterator<Item = &'a [u8]>,
) -> (Vec<u8>, Option<EncodeError>) {
    let mut written = Vec::new();
    let mut writer = EncodingWriter::new(&mut written, encoding);
    let outcome = chunks.into_iter().try_for_each(|chunk| writer.write_all(chunk));
    let error = outcome.and(writer.finish().map(drop)).err();
    (written, error.map(|error| EncodeError::from_io(&error).expect("an encoding error")))
}
