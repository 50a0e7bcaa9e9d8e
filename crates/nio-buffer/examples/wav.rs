//! Writes a second of a 440 Hz tone to a new WAV file, then maps the file and measures it.
//!
//! ```sh
//! cargo run --example wav -- tone.wav
//! ```
//!
//! Without a path it uses a temporary file.

use std::error::Error;
use std::f64::consts::TAU;
use std::fs::File;

use nio_buffer::ByteOrder::LittleEndian;
use nio_buffer::{ByteBuffer, MapMode, write_gathered};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const RATE: u32 = 44_100;
const PCM: u16 = 1;
const HEADER_BYTES: usize = 44;

fn main() -> Result<()> {
    let file = match std::env::args_os().nth(1) {
        Some(path) => File::create_new(path)?,
        None => tempfile::tempfile()?,
    };
    let tone = (0..RATE).map(|n| (TAU * 440.0 * f64::from(n) / f64::from(RATE)).sin() * 16_000.0);
    write(&file, &Vec::from_iter(tone.map(|level| level.round() as i16)))?;

    let (rate, samples, peak) = measure(&file)?;
    println!("{samples} samples at {rate} Hz, peak {peak}");
    Ok(())
}

/// Writes 16-bit mono PCM, with the header and the samples in one vectored call.
fn write(file: &File, samples: &[i16]) -> Result<()> {
    let mut data = ByteBuffer::allocate(size_of_val(samples))?.with_order(LittleEndian);
    data.put_values(samples)?.flip();

    let mut header = ByteBuffer::allocate(HEADER_BYTES)?.with_order(LittleEndian);
    header.put_slice(b"RIFF")?.put(u32::try_from(HEADER_BYTES - 8 + data.remaining())?)?;
    header.put_slice(b"WAVEfmt ")?.put(16_u32)?.put(PCM)?.put(1_u16)?;
    header.put(RATE)?.put(RATE * 2)?.put(2_u16)?.put(16_u16)?;
    header.put_slice(b"data")?.put(u32::try_from(data.remaining())?)?.flip();

    let mut parts = [header, data];
    while parts.iter().any(ByteBuffer::has_remaining) {
        if write_gathered(file, &mut parts)? == 0 {
            return Err("the file takes no more".into());
        }
    }
    Ok(())
}

/// The sample rate, the number of samples and the largest magnitude among them.
#[allow(unsafe_code)]
fn measure(file: &File) -> Result<(u32, usize, u16)> {
    // SAFETY: this program has just made the file, and nothing else is to change it.
    let mut wav = unsafe { ByteBuffer::map_file(file, MapMode::ReadOnly)? };
    wav.set_order(LittleEndian);
    if wav.get_array()? != *b"RIFF" || wav.skip(4)?.get_array()? != *b"WAVE" {
        return Err("not a WAV file".into());
    }

    let mut rate = None;
    loop {
        let (id, len) = (wav.get_array()?, usize::try_from(wav.get::<u32>()?)?);
        let mut chunk = wav.slice_at(wav.position(), len)?;
        match &id {
            b"fmt " if chunk.get::<u16>()? == PCM && chunk.get_at::<u16>(14)? == 16 => {
                rate = Some(chunk.get_at::<u32>(4)?);
            }
            b"data" => {
                let samples = chunk.into_view::<i16>()?;
                let peak = samples.iter()?.map(i16::unsigned_abs).max().unwrap_or(0);
                return Ok((rate.ok_or("not 16-bit PCM")?, samples.capacity(), peak));
            }
            _ => {}
        }
        wav.skip(len)?.skip(len % 2)?;
    }
}

#[test]
fn what_is_written_is_measured() -> Result<()> {
    let file = tempfile::tempfile()?;
    write(&file, &[1, -300, 299])?;
    assert_eq!((file.metadata()?.len(), measure(&file)?), (50, (RATE, 3, 300)));
    Ok(())
}
