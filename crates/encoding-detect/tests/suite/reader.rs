//! The decoding reader and the calls that decode a whole input.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use encoding_detect::{DecodeError, DecodingReader, Encoding, Fallback, Options, ShortLine};

use crate::support::{TOLERANT, WIDE, encode, every_fallback, whatwg};

/// Gives its bytes in pieces of at most `step`, with a passing error before each.
pub struct Trickle<'a> {
    bytes: &'a [u8],
    step: usize,
    reads: usize,
}

impl<'a> Trickle<'a> {
    pub fn new(bytes: &'a [u8], step: usize) -> Self {
        Self { bytes, step, reads: 0 }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.reads += 1;
        match self.reads % 4 {
            1 => Err(io::ErrorKind::Interrupted.into()),
            3 => Err(io::ErrorKind::WouldBlock.into()),
            _ => (&mut self.bytes).take(self.step as u64).read(output),
        }
    }
}

/// Reads to the end or to a decoding error, into a buffer of `room` bytes.
pub fn drain(reader: &mut impl Read, room: usize) -> (String, Option<DecodeError>) {
    let (mut text, mut buffer) = (Vec::new(), vec![0; room]);
    let error = loop {
        match reader.read(&mut buffer) {
            Ok(0) => break None,
            Ok(len) => {
                assert!(room < 4 || str::from_utf8(&buffer[..len]).is_ok(), "a split character");
                text.extend_from_slice(&buffer[..len]);
            }
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                break Some(DecodeError::from_io(&error).unwrap());
            }
            Err(_) => {}
        }
    };
    (String::from_utf8(text).unwrap(), error)
}

#[track_caller]
fn check_text(options: Options, bytes: &[u8], text: &str, encoding: Encoding) {
    for (step, room) in [(1, 4096), (7, 1), (1000, 5), (usize::MAX, 1024), (usize::MAX, 70_000)] {
        let mut reader = options.reader(Trickle::new(bytes, step));
        assert_eq!(drain(&mut reader, room), (text.to_owned(), None));
        assert_eq!(reader.encoding(), Some(encoding));
    }
    let decoded = options.decode(bytes).unwrap();
    assert_eq!((decoded.text(), decoded.encoding()), (text, encoding));
}

#[test]
fn marks_are_dropped_unless_kept() {
    for encoding in WIDE.into_iter().chain([Encoding::UTF_8]) {
        for text in ["", "a", "😀 \u{0A15}\u{4E00}\u{FEFF}"] {
            let marked = format!("\u{FEFF}{text}");
            let bytes = encode(&marked, encoding);
            check_text(Options::new(), &bytes, text, encoding);
            check_text(Options::new().encoding(encoding), &bytes, text, encoding);
            check_text(Options::new().keep_bom(true), &bytes, &marked, encoding);
        }
    }
}

#[test]
fn no_text_is_lost_before_a_late_first_high_byte() {
    for ascii in [0, 15, 16, 1022, 1023, 1024, 1025, 2047, 2048, 4095, 4096, 5000, 10_000] {
        let text = format!("{}é and more", "x".repeat(ascii));
        for encoding in [Encoding::UTF_8, Encoding::ISO_8859_1] {
            check_text(TOLERANT, &encode(&text, encoding), &text, encoding);
        }
    }
}

#[test]
fn a_sequence_cut_by_the_edge_of_a_window_is_not_malformed() {
    for gap in 1017..1025 {
        let text = format!("é{}😀", "x".repeat(gap));
        every_fallback().for_each(|o| check_text(o, text.as_bytes(), &text, Encoding::UTF_8));
    }
}

#[test]
fn strict_decoding_delivers_the_text_and_then_names_the_place() {
    let text = "Grüße 😀 ".repeat(300);
    for (encoding, flaw) in [
        (Encoding::UTF_8, &b"\xFFrest"[..]),
        (Encoding::UTF_8, b"\xE2\x82"),
        (Encoding::UTF_16LE, b"\x00\xD8a\0"),
        (Encoding::UTF_16BE, b"\xDC\x00"),
        (Encoding::UTF_16BE, b"\0"),
        (Encoding::UTF_32LE, b"\0\0\x11\0"),
    ] {
        let mut bytes = encode(&text, encoding);
        let message = format!("malformed {encoding} at byte {}", bytes.len());
        bytes.extend(flaw);
        let options = Options::new().strict(true);
        for step in [1, 100, usize::MAX] {
            let mut reader = options.reader(Trickle::new(&bytes, step));
            let (delivered, error) = drain(&mut reader, 2048);
            assert_eq!((&delivered, error.unwrap().to_string()), (&text, message.clone()));
            assert_eq!(drain(&mut reader, 2048), (String::new(), error));
        }
        assert_eq!(options.decode(&bytes).unwrap_err().to_string(), message);
        assert_eq!(TOLERANT.decode(&bytes).unwrap().replacements(), 1);
    }
}

#[test]
fn without_a_fallback_other_text_is_malformed_utf8() {
    let options = Options::new().fallback(Fallback::None).strict(false);
    check_text(options, b"caf\xE9!", "caf\u{FFFD}!", Encoding::UTF_8);
}

/// The text or the error's message, which must be the same for every way of reading.
fn read_every_way(options: Options, bytes: &[u8]) -> Result<String, String> {
    let message = |error: io::Error| DecodeError::from_io(&error).unwrap().to_string();
    let whole = options.decode(bytes).map(|text| text.text().into()).map_err(|e| e.to_string());
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    assert_eq!(options.read_to_string(&file).map_err(message), whole);
    assert_eq!(io::read_to_string(options.reader(bytes)).map_err(message), whole);
    #[cfg(feature = "bytechain")]
    {
        let stage = bytechain::Pipeline::new().stage(options.slice_decoder());
        assert_eq!(io::read_to_string(stage.reader(bytes)).map_err(message), whole);
    }
    let (text, _, error) =
        crate::slice_decoder::feed(&mut options.slice_decoder(), bytes.chunks(1));
    assert_eq!(error.map_or(Ok(text), |error| Err(error.to_string())), whole);
    whole
}

#[test]
fn by_default_legacy_and_malformed_text_are_errors_that_name_the_way_out() {
    let (default, latin1) = (Options::new(), Options::new().fallback(Encoding::ISO_8859_1.into()));
    let advice = "name a `fallback` for legacy text, or read on with `strict(false)`";
    for (bytes, offset, text) in
        [(&b"caf\xE9 noir"[..], 3, "café noir"), (b"M\xC3\xBCller K\xF6ln", 9, "MÃ¼ller Köln")]
    {
        let error = format!("malformed UTF-8 at byte {offset}; {advice}");
        assert_eq!(encoding_detect::decode(bytes).unwrap_err().to_string(), error);
        assert_eq!(read_every_way(default, bytes), Err(error));
        assert_eq!(read_every_way(latin1, bytes).unwrap(), text);
        assert_eq!(read_every_way(default.strict(false), bytes).unwrap(), text);
    }
    for (bytes, error) in [
        (&b"\xEF\xBB\xBFa\xFF"[..], "malformed UTF-8 at byte 4"),
        (b"\xFF\xFEa\0\0\xD8", "malformed UTF-16LE at byte 4"),
    ] {
        for options in [default, latin1] {
            let error = format!("{error}; `strict(false)` reads it as U+FFFD");
            assert_eq!(read_every_way(options, bytes), Err(error));
            assert_eq!(read_every_way(options.strict(false), bytes).unwrap(), "a\u{FFFD}");
        }
    }
    let mut cut = encode("an unmarked text that is cut short", Encoding::UTF_16LE);
    cut.pop();
    assert!(read_every_way(default, &cut).unwrap_err().starts_with("malformed UTF-16LE"));
}

#[test]
fn by_default_a_declaration_is_believed_unless_the_text_is_mixed() {
    let read =
        |options, body: &[u8]| read_every_way(options, &[b"<meta charset=cp1252>", body].concat());
    assert!(read(Options::new(), b"5 \x80").unwrap().ends_with("5 €"));
    let mixed = b"K\xF6ln M\xC3\xBCller";
    assert!(read(Options::new(), mixed).unwrap_err().contains("\"Müller\" in UTF-8"));
    assert!(read(TOLERANT.strict(true), mixed).unwrap().ends_with("Köln MÃ¼ller"));
}

#[test]
fn a_short_first_line_flows_on_request() {
    let delivered = |short_line, sent: &str| {
        let (options, mut text) = (Options::new().short_line(short_line), Vec::new());
        options.reader(open_pipe(sent.as_bytes())).read_to_end(&mut text).unwrap_err();
        text == sent.as_bytes()
    };
    for line in ["ready\n", "{\"a\":1}\n", "café\n", "up\né\n"] {
        assert!(delivered(ShortLine::FlowsUnlessWide, line), "{line}");
    }
    assert!(delivered(ShortLine::Flows, "1\n"));
    // Each starts with a line feed in one byte order.
    for (text, encoding) in
        ["上海今天天气很好", "晚上我们去公园散步"].iter().flat_map(|t| WIDE.map(|e| (t, e)))
    {
        let options = Options::new().short_line(ShortLine::FlowsUnlessWide);
        check_text(options, &encode(text, encoding), text, encoding);
    }
}

#[test]
fn utf8_is_borrowed() {
    for bytes in ["plain".as_bytes(), "é".as_bytes(), "\u{FEFF}é".as_bytes()] {
        assert!(matches!(encoding_detect::decode(bytes).unwrap().into_text(), Cow::Borrowed(_)));
    }
}

#[test]
fn an_empty_stream_is_ascii() {
    let mut reader = DecodingReader::new(io::empty());
    assert_eq!(reader.encoding(), None);
    assert_eq!(reader.fill_buf().unwrap(), b"");
    assert_eq!(reader.encoding(), Some(Encoding::ASCII));
}

/// A pipe that has been sent these bytes and stays open.
fn open_pipe(bytes: &[u8]) -> impl Read {
    struct Silent;
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::WouldBlock.into())
        }
    }
    bytes.chain(Silent)
}

#[test]
fn the_lines_of_a_live_pipe_are_not_held_back() {
    for (sent, delivered) in [
        ("the server has started\n", true),
        ("the server has started\nand a prompt> ", true),
        ("the server has started\nin a café\n", true),
        ("сервер запущен\n", true),
        ("\x1B[32mstarted\x1B(B\x1B[m at last\n", true),
        ("\u{FEFF}a", true),
        ("short\n", false),
        ("a line that has no end yet", false),
        ("a line with\x01an odd byte\n", false),
    ] {
        for options in every_fallback() {
            let mut text = Vec::new();
            let error = options.reader(open_pipe(sent.as_bytes())).read_to_end(&mut text);
            assert_eq!(error.unwrap_err().kind(), io::ErrorKind::WouldBlock);
            let expected = if delivered { sent.trim_start_matches('\u{FEFF}') } else { "" };
            assert_eq!(String::from_utf8(text).unwrap(), expected);
        }
    }
}

#[test]
fn nothing_is_read_before_it_is_asked_for() {
    let mut reader = DecodingReader::new(&b"text"[..]);
    assert_eq!(reader.read(&mut []).unwrap(), 0);
    assert_eq!(reader.into_inner(), b"text");
}

#[test]
fn ascii_and_utf8_are_read_straight_into_the_destination() {
    struct Spy<'a>(&'a [u8], usize);
    impl Read for Spy<'_> {
        fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
            self.1 = output.as_ptr_range().end.addr();
            self.0.read(output)
        }
    }
    for (text, options) in every_fallback().flat_map(|o| [("plain ", o), ("日本語 ", o)]) {
        let (text, mut buffer) = (text.repeat(10_000), vec![0; 8192]);
        let mut reader = options.reader(Spy(text.as_bytes(), 0));
        (0..4).for_each(|_| assert!(reader.read(&mut buffer).unwrap() > 0));
        assert_eq!(reader.get_ref().1, buffer.as_ptr_range().end.addr());
    }
}

#[test]
fn the_choice_is_final() {
    let text = format!("é{}", "x".repeat(2000));
    let bytes = [text.as_bytes(), b"\xE9"].concat();
    check_text(TOLERANT, &bytes, &format!("{text}\u{FFFD}"), Encoding::UTF_8);
    assert_eq!(TOLERANT.window(4096).decode(&bytes).unwrap().encoding(), Encoding::ISO_8859_1);
}

#[test]
fn the_built_in_fallbacks_differ_where_they_should() {
    for (fallback, text) in [
        (Encoding::ISO_8859_1, "a \u{80} ¤"),
        (Encoding::ISO_8859_15, "a \u{80} €"),
        (Encoding::WINDOWS_1252, "a € ¤"),
        (Encoding::ASCII, "a \u{FFFD} \u{FFFD}"),
    ] {
        check_text(TOLERANT.fallback(fallback.into()), b"a \x80 \xA4", text, fallback);
    }
    let upper_half: Vec<u8> = (0x80..=0xFF).collect();
    for encoding in [Encoding::ISO_8859_15, Encoding::WINDOWS_1252] {
        let text = whatwg(encoding).decode_without_bom_handling(&upper_half).0;
        check_text(Options::new().encoding(encoding), &upper_half, &text, encoding);
    }
}

#[test]
fn binary_input_is_an_error_unless_an_encoding_is_given() {
    let mut reader = DecodingReader::new(&[0; 100][..]);
    assert_eq!(drain(&mut reader, 10), (String::new(), Some(DecodeError::Binary)));
    assert!(reader.verdict().unwrap().is_binary());
    let given = Options::new().encoding(Encoding::UTF_8);
    check_text(given, &[0; 100], &"\0".repeat(100), Encoding::UTF_8);
}

#[test]
fn a_file_is_read_in_one_call() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let text = "Grüße\n".repeat(20_000);
    for (mark, encoding) in [("\u{FEFF}", Encoding::UTF_8), ("", Encoding::UTF_16BE)] {
        std::fs::write(&file, encode(&format!("{mark}{text}"), encoding)).unwrap();
        assert_eq!(encoding_detect::read_to_string(&file).unwrap(), text);
    }
}
