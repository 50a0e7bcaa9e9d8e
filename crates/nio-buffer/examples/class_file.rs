//! Lists the constant pool of a Java class file, or of a small built-in one.
//!
//! ```sh
//! cargo run --example class_file -- Hello.class
//! ```

use std::error::Error;
use std::process::ExitCode;

use nio_buffer::{ByteBuffer, CharBuffer};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The start of a class `Hi`, up to the end of its constant pool.
const SAMPLE: &[u8] = b"\xCA\xFE\xBA\xBE\0\0\0\x3D\0\x08\
    \x07\0\x02\x01\0\x02Hi\x07\0\x04\x01\0\x10java/lang/Object\
    \x06\x40\x09\x21\xFB\x54\x44\x2D\x18\x01\0\x08\xC0\x80\xED\xA0\xB4\xED\xB4\x9E";

fn main() -> ExitCode {
    let listing = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(path).map_err(Into::into).and_then(|class| list(&class)),
        None => list(SAMPLE),
    };
    match listing {
        Ok(lines) => println!("{}", lines.join("\n")),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn list(class: &[u8]) -> Result<Vec<String>> {
    // Class files are big-endian, as a new byte buffer is.
    let mut input = ByteBuffer::wrap(class);
    if input.get::<u32>()? != 0xCAFE_BABE {
        return Err("not a class file".into());
    }
    let (minor, major) = (input.get::<u16>()?, input.get::<u16>()?);
    let mut lines = vec![format!("version {major}.{minor}")];

    let count = u32::from(input.get::<u16>()?);
    let mut index = 1;
    while index < count {
        // A long or a double takes up two entries.
        let entries = if matches!(input.peek::<u8>()?, 5 | 6) { 2 } else { 1 };
        lines.push(format!("#{index} = {}", constant(&mut input)?));
        index += entries;
    }
    Ok(lines)
}

fn constant(input: &mut ByteBuffer<&[u8]>) -> Result<String> {
    let tag = input.get::<u8>()?;
    let (name, references) = match tag {
        1 => {
            let len = input.get::<u16>()?.into();
            let text = modified_utf8(ByteBuffer::wrap(input.get_borrowed(len)?))?;
            return Ok(format!("Utf8 {text:?}"));
        }
        3 => return Ok(format!("Integer {}", input.get::<i32>()?)),
        4 => return Ok(format!("Float {}", input.get::<f32>()?)),
        5 => return Ok(format!("Long {}", input.get::<i64>()?)),
        6 => return Ok(format!("Double {}", input.get::<f64>()?)),
        7 => ("Class".into(), 1),
        8 => ("String".into(), 1),
        9 => ("Fieldref".into(), 2),
        10 => ("Methodref".into(), 2),
        11 => ("InterfaceMethodref".into(), 2),
        12 => ("NameAndType".into(), 2),
        15 => (format!("MethodHandle {}", input.get::<u8>()?), 1),
        16 => ("MethodType".into(), 1),
        17 => ("Dynamic".into(), 2),
        18 => ("InvokeDynamic".into(), 2),
        19 => ("Module".into(), 1),
        20 => ("Package".into(), 1),
        _ => return Err(format!("unknown tag {tag} at byte {}", input.position() - 1).into()),
    };
    (0..references).try_fold(name, |line: String, _| Ok(format!("{line} #{}", input.get::<u16>()?)))
}

/// Java's own UTF-8, in which each UTF-16 unit takes one to three bytes.
fn modified_utf8(mut input: ByteBuffer<&[u8]>) -> Result<String> {
    let mut text = CharBuffer::allocate(input.remaining())?;
    while input.has_remaining() {
        let (mut unit, continuations) = match input.get::<u8>()? {
            lead @ 0x01..=0x7F => (u16::from(lead), 0),
            lead @ 0xC0..=0xDF => (u16::from(lead & 0x1F), 1),
            lead @ 0xE0..=0xEF => (u16::from(lead & 0x0F), 2),
            lead => return Err(format!("no character starts with byte {lead:#04x}").into()),
        };
        for _ in 0..continuations {
            match input.get::<u8>()? {
                byte @ 0x80..=0xBF => unit = unit << 6 | u16::from(byte & 0x3F),
                byte => return Err(format!("no character goes on with byte {byte:#04x}").into()),
            }
        }
        text.put(unit)?;
    }
    Ok(text.flip().to_string())
}

#[test]
fn the_sample_is_listed_and_every_truncation_of_it_is_an_error() {
    let lines = list(SAMPLE).unwrap();
    assert_eq!(lines[..3], ["version 61.0", "#1 = Class #2", "#2 = Utf8 \"Hi\""]);
    assert_eq!(lines[5..], ["#5 = Double 3.141592653589793", "#7 = Utf8 \"\\0𝄞\""]);
    assert!((0..SAMPLE.len()).all(|len| list(&SAMPLE[..len]).is_err()));
}
