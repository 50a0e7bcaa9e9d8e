//! Filters the tweets with sonic-rs, as [`bytepath_benches::outside`] asks.

#[path = "../../benches/json/peers.rs"]
#[expect(dead_code, reason = "the suite asks more questions than this program")]
mod peers;

use std::hint::black_box;
use std::io::Read;
use std::time::Instant;

use bytepath_benches::outside;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let runs: u64 = std::env::args().nth(2).ok_or("usage: sonic_peer typed RUNS")?.parse()?;
    let mut json = Vec::new();
    std::io::stdin().read_to_end(&mut json)?;
    let filter = || sonic_rs::from_slice::<peers::EnglishTweets>(black_box(&json));
    let (mut english, start) = (filter()?, Instant::now());
    for _ in 0..runs {
        english = filter()?;
    }
    print!("{}{}", start.elapsed().as_nanos(), outside::answer(english.ids_and_texts()));
    Ok(())
}
