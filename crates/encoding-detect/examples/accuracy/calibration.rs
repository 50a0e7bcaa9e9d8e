//! How often guesses of each confidence are right, as a Markdown table.

use std::fmt;

/// The least confidence of each band.
const BANDS: [f32; 6] = [0.0, 0.5, 0.7, 0.85, 0.95, 0.99];

#[derive(Default)]
pub struct Calibration([Band; BANDS.len()]);

#[derive(Default)]
struct Band {
    guesses: u32,
    right: u32,
    confidence: f64,
}

impl Calibration {
    pub fn record(&mut self, confidence: f32, right: bool) {
        let band = &mut self.0[BANDS.partition_point(|&least| least <= confidence) - 1];
        band.guesses += 1;
        band.right += u32::from(right);
        band.confidence += f64::from(confidence);
    }
}

impl fmt::Display for Calibration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "| Confidence from | Guesses | Mean confidence | Share right |\n|---|---|---|---|"
        )?;
        for (least, band) in BANDS.iter().zip(&self.0).filter(|(_, band)| band.guesses > 0) {
            let [mean, right] =
                [band.confidence, band.right.into()].map(|sum| sum / f64::from(band.guesses));
            writeln!(f, "| {least} | {} | {mean:.3} | {right:.3} |", band.guesses)?;
        }
        Ok(())
    }
}
