//! The encodings and options that a case can choose.

use encoding_detect::{Encoding, Fallback, Options};

use crate::Case;

const LABELS: &str = "utf-8 utf-16le utf-16be utf-32le utf-32be ascii latin1 latin9 cp1252 \
    shift_jis euc-jp iso-2022-jp euc-kr big5 gbk gb18030 koi8-r windows-1251 windows-1253 \
    windows-874 iso-8859-3 x-user-defined cp437 cp857 cp864 x-mac-ce cp037 cp500 johab \
    iso-2022-kr utf-7 euc-tw kz-1048 cp424";

pub fn encoding(case: &Case<'_>) -> Encoding {
    let labels: Vec<_> = LABELS.split(' ').collect();
    case.pick(4, &labels).parse().expect("a known label")
}

/// Options that detect the encoding.
pub fn detecting(case: &Case<'_>) -> Options {
    let fallback = match case.setting(5) % 8 {
        0..3 => Fallback::default(),
        3..5 => Fallback::None,
        5..7 => Fallback::Fixed(encoding(case)),
        _ => Fallback::Guess,
    };
    Options::new().fallback(fallback).window(case.pick(6, &[1024, 16, 17, 64, 333]))
}
