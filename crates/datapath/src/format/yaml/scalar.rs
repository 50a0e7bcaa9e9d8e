//! What a scalar is by the core schema of YAML 1.2.

use std::borrow::Cow;

use granit_parser::ScalarKind;
use num_bigint::BigUint;

use super::tree::{Node, Shape};
use crate::error::quoted;
use crate::format::fault::malformed;
use crate::model::decimal::Decimal;
use crate::{Error, ErrorKind, Result};

/// To change the base of a number takes quadratic time.
const MOST_DIGITS: usize = 1024;

/// The JSON of a scalar, unless it is a string.
#[inline]
pub(crate) fn token<'n>(node: &'n Node<'_>) -> Result<Option<Cow<'n, str>>> {
    let (text, tag) = (&*node.text, node.tag());
    let is_plain = matches!(node.shape, Shape::Scalar(ScalarKind::Plain) | Shape::Omitted);
    let Some(tag) = tag else { return if is_plain { plain(text) } else { Ok(None) } };
    let token = match tag.core_suffix() {
        Some("str") => return Ok(None),
        Some("null") => plain(text)?.filter(|token| token == "null"),
        // With the tag, the words of 1.1 leave no doubt.
        Some("bool") => match &*text.to_ascii_lowercase() {
            "true" | "yes" | "on" | "y" => Some("true".into()),
            "false" | "no" | "off" | "n" => Some("false".into()),
            _ => None,
        },
        Some("int") => {
            number(text)?.filter(|it| it.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit()))
        }
        Some("float") => number(text)?,
        Some(_) => None,
        None if !is_plain || tag.original() == "!" => return Ok(None),
        None if matches!(
            tag.suffix_in_namespace("tag:yaml.org,2002:").as_deref(),
            Some("binary" | "timestamp")
        ) =>
        {
            return Ok(None);
        }
        None => return plain(text),
    };
    let why = || format!("{} is not what its tag {} says", quoted(text), quoted(tag.original()));
    token.map(Some).ok_or_else(|| malformed(why()))
}

#[inline]
fn plain(text: &str) -> Result<Option<Cow<'_, str>>> {
    Ok(Some(Cow::Borrowed(match text {
        "" | "~" | "null" | "Null" | "NULL" => "null",
        "true" | "True" | "TRUE" => "true",
        "false" | "False" | "FALSE" => "false",
        _ if matches!(text.as_bytes()[0], b'0'..=b'9' | b'-' | b'+' | b'.') => return number(text),
        _ => return Ok(None),
    })))
}

fn number(text: &str) -> Result<Option<Cow<'_, str>>> {
    if Decimal::parse(text.as_bytes()).is_some() {
        return Ok(Some(text.into()));
    }
    let in_base = [("0x", 16), ("0o", 8)].into_iter().find_map(|(start, base)| {
        let digits = text.strip_prefix(start).filter(|it| it.chars().all(|c| c.is_digit(base)))?;
        Some((digits, base))
    });
    if let Some((digits, base)) = in_base {
        if digits.len() > MOST_DIGITS {
            let why = format!("a number in another base may have {MOST_DIGITS} digits");
            return Err(Error::new(ErrorKind::LimitExceeded, why));
        }
        return Ok(BigUint::parse_bytes(digits.as_bytes(), base).map(|it| it.to_string().into()));
    }
    let (sign, unsigned) = match text.strip_prefix('-') {
        Some(unsigned) => ("-", unsigned),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (integer, fraction) =
        mantissa.split_once('.').map_or((mantissa, None), |(a, b)| (a, Some(b)));
    let respelled = match (unsigned, fraction) {
        (".inf" | ".Inf" | ".INF", _) => return Ok(Some(format!("{sign}Infinity").into())),
        (".nan" | ".NaN" | ".NAN", _) => return Ok((unsigned == text).then_some("NaN".into())),
        _ if !mantissa.contains(|c: char| c.is_ascii_digit())
            || !integer.bytes().all(|it| it.is_ascii_digit()) =>
        {
            return Ok(None);
        }
        // Readers disagree on the value of `0755`, so it is left to be a string.
        (_, None) => format!("{sign}{unsigned}"),
        (_, Some(fraction)) => {
            let [integer, fraction] = [integer.trim_start_matches('0'), fraction]
                .map(|it| if it.is_empty() { "0" } else { it });
            format!("{sign}{integer}.{fraction}{exponent}")
        }
    };
    Ok(Decimal::parse(respelled.as_bytes()).is_some().then_some(respelled.into()))
}
