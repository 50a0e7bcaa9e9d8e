//! `Duration`, which shows as seconds and takes texts such as `1h 30m`.

use std::time::Duration;

use crate::model::node::Kind;
use crate::pojo::build::misfit_because;
use crate::pojo::from_text::object_in_text;
use crate::pojo::reflect::View;
use crate::pojo::{Pojo, Type};
use crate::{Result, Value};

const SECOND: u128 = 1_000_000_000;

/// In nanoseconds. Months and years have no fixed length.
const UNITS: [(&[&str], u128); 8] = [
    (&["ns"], 1),
    (&["us", "\u{b5}s", "\u{3bc}s"], 1_000),
    (&["ms"], 1_000_000),
    (&["s", "sec", "secs", "second", "seconds"], SECOND),
    (&["m", "min", "mins", "minute", "minutes"], 60 * SECOND),
    (&["h", "hr", "hrs", "hour", "hours"], 3_600 * SECOND),
    (&["d", "day", "days"], 86_400 * SECOND),
    (&["w", "week", "weeks"], 604_800 * SECOND),
];

const SPELLING: &str =
    "write seconds, or numbers with the units ns, us, ms, s, m, h, d and w, as in `1h 30m`";

pub(super) fn to_duration(source: &dyn Pojo) -> Result<Duration> {
    let converted = match (source.convert(), View::plain(source)) {
        (Ok(seconds), _) => Duration::try_from_secs_f64(seconds).map_err(|why| why.to_string()),
        _ if let Some(json) = object_in_text(source) => from_serde_form(&json?),
        (_, View::Text(text)) => parse(&text).map_err(str::to_owned),
        _ => from_serde_form(&source.to_value()?),
    };
    converted.map_err(|why| misfit_because(Type::of::<Duration>(), source, why))
}

fn from_serde_form(json: &Value) -> Result<Duration, String> {
    match json.kind() {
        Kind::Object => json.to_typed().map_err(|error| error.to_string()),
        _ => Err(SPELLING.into()),
    }
}

/// Adds up numbers that have units, exactly.
fn parse(text: &str) -> Result<Duration, &'static str> {
    const TOO_LONG: &str = "it is too long";
    let (mut rest, mut total) = (text.trim(), 0u128);
    loop {
        let (number, tail) = split_while(rest, |c| c.is_ascii_digit() || c == '.');
        let (name, tail) = split_while(tail.trim_start(), char::is_alphabetic);
        let (_, unit) =
            UNITS.into_iter().find(|(names, _)| names.contains(&name)).ok_or(SPELLING)?;
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        if fraction.contains('.') || whole.len() + fraction.len() == 0 {
            return Err(SPELLING);
        }
        let fraction = fraction.trim_end_matches('0');
        let scaled = format!("0{whole}{fraction}").parse::<u128>().ok();
        let scaled = scaled.and_then(|digits| digits.checked_mul(unit)).ok_or(TOO_LONG)?;
        let scale =
            u32::try_from(fraction.len()).ok().and_then(|places| 10u128.checked_pow(places));
        let scale =
            scale.filter(|scale| scaled % scale == 0).ok_or("it is finer than a nanosecond")?;
        total = total.checked_add(scaled / scale).ok_or(TOO_LONG)?;
        rest = tail.trim_start();
        if rest.is_empty() {
            let seconds = u64::try_from(total / SECOND).map_err(|_| TOO_LONG)?;
            return Ok(Duration::new(seconds, (total % SECOND) as u32));
        }
    }
}

fn split_while(text: &str, keep: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !keep(c)).unwrap_or(text.len()))
}
