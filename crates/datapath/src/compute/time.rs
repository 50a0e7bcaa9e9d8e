//! The functions on times, which are ISO 8601 or seconds since 1970.

use jiff::Timestamp;
use jiff::civil::{Date, Time};
use jiff::fmt::temporal::{DateTimeParser, DateTimePrinter};
use jiff::tz::Offset;

use super::functions::take;
use super::{Datum, Exact, Scope, refusal};
use crate::error::quoted;
use crate::{Error, Kind, Result};

const SECOND: i64 = 1000;
const DAY: i64 = 86_400 * SECOND;

/// The length of a bucket.
#[derive(Clone, Copy)]
pub(crate) enum Period {
    /// With where one starts, both in milliseconds.
    Fixed {
        length: i64,
        start: i64,
    },
    Months(i64),
}

impl Period {
    pub(crate) fn parse(text: &[u8]) -> Result<Self> {
        let (count, unit) = text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count());
        let count =
            str::from_utf8(count).ok().and_then(|it| it.parse::<u32>().ok()).map_or(0, i64::from);
        let fixed = |unit, start| Ok(Self::Fixed { length: count * unit, start });
        match (count, unit) {
            (1.., b"ms") => fixed(1, 0),
            (1.., b"s") => fixed(SECOND, 0),
            (1.., b"m" | b"min") => fixed(60 * SECOND, 0),
            (1.., b"h") => fixed(3600 * SECOND, 0),
            (1.., b"d") => fixed(DAY, 0),
            // 5 January 1970 was a Monday.
            (1.., b"w") => fixed(7 * DAY, 4 * DAY),
            (1.., b"mo") => Ok(Self::Months(count)),
            (1.., b"y") => Ok(Self::Months(12 * count)),
            _ => Err(refusal(format!(
                "{} is no period, which is a count and one of ms, s, m, h, d, w, mo and y, as in `5m`",
                quoted(text)
            ))),
        }
    }
}

fn timestamp(time: &Datum<'_>) -> Result<Timestamp> {
    let shown = || quoted(&time.text);
    if time.kind == Kind::Number {
        let nanoseconds = Exact::parse(&time.text)?.floor_at(9);
        return nanoseconds.and_then(|it| Timestamp::from_nanosecond(it).ok()).ok_or_else(|| {
            refusal(format!(
                "{} seconds lie outside the years up to 9999; milliseconds need `/ 1000`",
                shown()
            ))
        });
    }
    let no_time = || -> Error {
        let is_number = crate::model::decimal::as_typed(&time.text).is_some();
        let advice = if is_number { "; `number()` makes seconds of it" } else { "" };
        refusal(format!(
            "the string {} is no time of ISO 8601, such as `2026-01-05T10:05:00Z`{advice}",
            shown()
        ))
    };
    let pieces =
        DateTimeParser::new().parse_pieces(time.text.trim_ascii()).map_err(|_| no_time())?;
    let offset = match pieces.to_numeric_offset() {
        None if pieces.time_zone_annotation().is_some() => {
            return Err(refusal(format!(
                "the time {} names a zone, and needs its offset too",
                shown()
            )));
        }
        offset => offset.unwrap_or(Offset::UTC),
    };
    let civil = pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight()));
    offset.to_timestamp(civil).map_err(|_| no_time())
}

pub(super) fn seconds<'a>(arguments: &mut [Datum<'a>], _: &mut Scope<'_>) -> Result<Datum<'a>> {
    let (mut units, mut scale) = (timestamp(&arguments[0])?.as_nanosecond(), 9);
    if arguments[0].kind == Kind::Number {
        return Ok(take(arguments));
    }
    while scale > 0 && units % 10 == 0 {
        (units, scale) = (units / 10, scale - 1);
    }
    Ok(Exact::new(units, scale).to_datum())
}

pub(super) fn bucket<'a>(arguments: &mut [Datum<'a>], _: &mut Scope<'_>) -> Result<Datum<'a>> {
    let (time, period) = (timestamp(&arguments[0])?, Period::parse(&arguments[1].text)?);
    let (first, digits) = match period {
        Period::Fixed { length, start } => {
            let at = time.as_second() * SECOND
                + i64::from(time.subsec_nanosecond()).div_euclid(1_000_000);
            let first = Timestamp::from_millisecond(at - (at - start).rem_euclid(length));
            // With as many digits in each, the starts sort as text.
            (first.ok(), if length % SECOND == 0 { 0 } else { 3 })
        }
        Period::Months(length) => {
            let date = Offset::UTC.to_datetime(time);
            let month = 12 * i64::from(date.year()) + i64::from(date.month() - 1);
            let month = month - month.rem_euclid(length);
            let first = i16::try_from(month.div_euclid(12)).ok().and_then(|year| {
                let date = Date::new(year, month.rem_euclid(12) as i8 + 1, 1).ok()?;
                Offset::UTC.to_timestamp(date.into()).ok()
            });
            (first, 0)
        }
    };
    let first = first.ok_or_else(|| refusal("the period starts before the year -9999"))?;
    let text = DateTimePrinter::new().precision(Some(digits)).timestamp_to_string(&first);
    Ok(Datum::new(Kind::String, text.into_bytes()))
}
