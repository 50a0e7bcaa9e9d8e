//! Samples of binary data.

use fastrand::Rng;

use crate::{Case, SIZES};

/// The start of a file at each size, up to the whole of it.
pub fn starts_of(file: &[u8]) -> Vec<Case> {
    let sizes = SIZES.into_iter().filter(|&size| size <= file.len());
    sizes.map(|size| case("binary files", size, file[..size].to_vec())).collect()
}

/// Data with no header to give it away.
pub fn generated() -> Vec<(&'static str, Case)> {
    let mut rng = Rng::with_seed(1);
    let mut cases = Vec::new();
    for size in SIZES.into_iter().filter(|&size| size <= 4096).flat_map(|size| [size; 40]) {
        let (step, loudness) = (0.01 + 0.3 * rng.f32(), 2f32.powf(6.0 + 9.0 * rng.f32()));
        let (first, range) = (rng.u32(..3000), 1 << rng.u32(3..18));
        let wave = |at: u32| (at as f32 * step).sin() * loudness;
        let mut add = |kind, element: &mut dyn FnMut(u32) -> Vec<u8>| {
            let bytes = (first..).flat_map(element).take(size).collect();
            cases.push((kind, case("binary, no header", size, bytes)));
        };
        add("noise", &mut |_| vec![rng.u8(..)]);
        add("sound", &mut |at| (wave(at) as i16).to_le_bytes().into());
        add("floats", &mut |at| wave(at).to_le_bytes().into());
        add("doubles", &mut |at| f64::from(wave(at)).to_be_bytes().into());
        add("counter", &mut |at| at.to_le_bytes().into());
        add("16-bit integers", &mut |_| (rng.u32(..range) as u16).to_le_bytes().into());
        add("32-bit integers", &mut |_| rng.u32(..range).to_be_bytes().into());
        add("64-bit integers", &mut |_| u64::from(rng.u32(..range)).to_le_bytes().into());
    }
    cases
}

fn case(row: &'static str, size: usize, bytes: Vec<u8>) -> Case {
    Case { row, size, bytes, encoding: None }
}
