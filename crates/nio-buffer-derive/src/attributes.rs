//! Parses `#[record(…)]`.

use proc_macro2::Span;
use syn::meta::ParseNestedMeta;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, ExprLit, Ident, Lit, Path, Result, Type, parse_quote_spanned};

const FRAME_KEYS: [&str; 6] =
    ["big_endian", "little_endian", "magic", "pad_before", "pad_after", "pad_to"];

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Struct,
    Enum,
    Variant,
    Field,
}

impl Place {
    fn noun_and_own_keys(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Struct => ("a struct", &["crate"]),
            Self::Enum => ("an enum", &["tag", "crate"]),
            Self::Variant => ("a variant", &["tag", "other"]),
            Self::Field => ("a field", &["count"]),
        }
    }
}

/// What surrounds the content of a type, a variant or a field.
#[derive(Default)]
pub struct Frame {
    /// A variant of `ByteOrder`.
    pub order: Option<Ident>,
    pub pad_before: Option<Expr>,
    pub magic: Option<Expr>,
    pub pad_after: Option<Expr>,
    pub pad_to: Option<Expr>,
}

#[derive(Default)]
pub struct Attributes {
    pub frame: Frame,
    pub count: Option<Expr>,
    pub tag_type: Option<Type>,
    pub tag: Option<Expr>,
    pub other: Option<Span>,
    pub root: Option<Path>,
}

impl Attributes {
    pub fn parse(attributes: &[Attribute], place: Place) -> Result<Self> {
        let (mut parsed, mut seen) = (Self::default(), Vec::new());
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("record")) {
            attribute.parse_nested_meta(|meta| {
                let key = checked_key(&meta, place, &seen)?;
                parsed.read(&key, &meta, place)?;
                seen.push(key);
                Ok(())
            })?;
        }
        Ok(parsed)
    }

    fn read(&mut self, key: &str, meta: &ParseNestedMeta<'_>, place: Place) -> Result<()> {
        let span = meta.path.span();
        let expression = || meta.value()?.parse::<Expr>();
        match key {
            "big_endian" => self.frame.order = Some(Ident::new("BigEndian", span)),
            "little_endian" => self.frame.order = Some(Ident::new("LittleEndian", span)),
            "magic" => self.frame.magic = Some(magic(expression()?)?),
            "pad_before" => self.frame.pad_before = Some(expression()?),
            "pad_after" => self.frame.pad_after = Some(expression()?),
            "pad_to" => self.frame.pad_to = Some(unit(expression()?)?),
            "count" => self.count = Some(expression()?),
            "tag" if place == Place::Enum => self.tag_type = Some(meta.value()?.parse()?),
            "tag" => self.tag = Some(by_value(expression()?)?),
            "other" => self.other = Some(span),
            _ => self.root = Some(meta.value()?.parse()?),
        }
        Ok(())
    }
}

fn checked_key(meta: &ParseNestedMeta<'_>, place: Place, seen: &[String]) -> Result<String> {
    let key = meta.path.get_ident().map(ToString::to_string).unwrap_or_default();
    let (noun, own_keys) = place.noun_and_own_keys();
    let keys = [own_keys, &FRAME_KEYS].concat();
    if !keys.contains(&&*key) {
        let keys = keys.join("`, `");
        return Err(meta.error(format_args!("unknown attribute for {noun}; expected `{keys}`")));
    }
    if seen.contains(&key) {
        return Err(meta.error(format_args!("`{key}` is given twice")));
    }
    for pair in [["big_endian", "little_endian"], ["tag", "other"]] {
        if pair.contains(&&*key) && seen.iter().any(|earlier| pair.contains(&&**earlier)) {
            return Err(meta.error(format_args!("`{}` and `{}` conflict", pair[0], pair[1])));
        }
    }
    Ok(key)
}

/// The literal that an expression is, also where a `macro_rules` has wrapped it.
pub fn literal(expression: &Expr) -> Option<&Lit> {
    match expression {
        Expr::Lit(ExprLit { lit, .. }) => Some(lit),
        Expr::Group(group) => literal(&group.expr),
        _ => None,
    }
}

/// A byte string stands for its array.
fn by_value(value: Expr) -> Result<Expr> {
    match literal(&value) {
        Some(Lit::ByteStr(bytes)) => Ok(parse_quote_spanned!(bytes.span()=> *#bytes)),
        Some(Lit::Str(text)) => {
            Err(Error::new(text.span(), format!("write bytes, as in `b{:?}`", text.value())))
        }
        _ => Ok(value),
    }
}

fn magic(value: Expr) -> Result<Expr> {
    match literal(&value) {
        Some(Lit::Int(number)) if number.suffix().is_empty() => Err(Error::new(
            number.span(),
            format!("a magic number needs a width, as in `{number}_u32`"),
        )),
        _ => by_value(value),
    }
}

fn unit(value: Expr) -> Result<Expr> {
    match literal(&value) {
        Some(Lit::Int(number)) if number.base10_digits() == "0" => {
            Err(Error::new(number.span(), "`pad_to` needs a unit of at least 1"))
        }
        _ => Ok(value),
    }
}
