//! Reads `#[pojo(…)]`.

use proc_macro2::Span;
use syn::meta::ParseNestedMeta;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, ExprPath, LitStr, Path, Result, Token, WherePredicate};

use crate::case::Case;
use crate::serde::SerdeAttributes;

/// What the attributes are on.
#[derive(Clone, Copy)]
pub enum Place {
    Type,
    Variant,
    Field,
}

impl Place {
    fn noun_and_keys(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Type => ("a type", &["rename_all", "computed", "text", "bound", "crate"]),
            Self::Variant => ("a variant", &["rename", "rename_all"]),
            Self::Field => ("a field", &["rename", "skip", "read_only", "text", "serde"]),
        }
    }
}

#[derive(Default)]
pub struct Attributes {
    pub rename: Option<LitStr>,
    pub rename_all: Option<Case>,
    pub skip: bool,
    /// Whether `#[pojo(skip)]` says so, and not serde alone.
    pub has_own_skip: bool,
    pub read_only: bool,
    pub through_serde: bool,
    pub text: bool,
    pub computed: Vec<Computed>,
    pub bound: Option<Punctuated<WherePredicate, Token![,]>>,
    pub krate: Option<Path>,
    pub serde: SerdeAttributes,
}

pub struct Computed {
    pub name: LitStr,
    pub get: ExprPath,
    pub set: Option<ExprPath>,
}

impl Attributes {
    pub fn parse(attributes: &[Attribute], place: Place) -> Result<Self> {
        let mut parsed = Self { serde: SerdeAttributes::parse(attributes), ..Self::default() };
        let mut seen = Vec::new();
        for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("pojo")) {
            attribute.parse_nested_meta(|meta| parsed.read_own(&meta, place, &mut seen))?;
        }
        // An attribute of ours says that paths should see the field after all.
        parsed.skip |= parsed.serde.skip && seen.is_empty();
        Ok(parsed)
    }

    fn read_own(
        &mut self,
        meta: &ParseNestedMeta<'_>,
        place: Place,
        seen: &mut Vec<String>,
    ) -> Result<()> {
        let (key, (noun, keys)) = (key(meta), place.noun_and_keys());
        if !keys.contains(&&*key) {
            return Err(meta.error(format_args!(
                "unknown attribute for {noun}; expected `{}`",
                keys.join("`, `")
            )));
        }
        if key != "computed" && seen.contains(&key) {
            return Err(meta.error(format_args!("`{key}` is given twice")));
        }
        let excludes = |one: &str, other: &str| one == "skip" || (one, other) == ("text", "serde");
        if let Some(other) =
            seen.iter().find(|other| excludes(other, &key) || excludes(&key, other))
        {
            return Err(meta.error(format_args!("`{key}` cannot go with `{other}`")));
        }
        match &*key {
            "rename" => self.rename = Some(meta.value()?.parse()?),
            "rename_all" => self.rename_all = Some(Case::parse(&meta.value()?.parse()?)?),
            "skip" => (self.skip, self.has_own_skip) = (true, true),
            "read_only" => self.read_only = true,
            "serde" => self.through_serde = true,
            "text" => self.text = true,
            "computed" => self.computed.push(Computed::parse(meta)?),
            "bound" => {
                self.bound = Some(
                    meta.value()?.parse::<LitStr>()?.parse_with(Punctuated::parse_terminated)?,
                )
            }
            _ => self.krate = Some(path_value(meta)?),
        }
        seen.push(key);
        Ok(())
    }
}

impl Computed {
    fn parse(outer: &ParseNestedMeta<'_>) -> Result<Self> {
        let (mut name, mut get, mut set) = (None, None::<ExprPath>, None);
        outer.parse_nested_meta(|meta| {
            match &*key(&meta) {
                "name" => name = Some(meta.value()?.parse()?),
                "get" => get = Some(path_value(&meta)?),
                "set" => set = Some(path_value(&meta)?),
                _ => return Err(meta.error("expected `name`, `get` or `set`")),
            }
            Ok(())
        })?;
        let why = "a computed property needs a getter, as in `computed(get = Self::area)`";
        let get = get.ok_or_else(|| syn::Error::new(outer.path.span(), why))?;
        let name = name.unwrap_or_else(|| match get.path.segments.last() {
            Some(last) => LitStr::new(&crate::model::unraw(&last.ident), last.ident.span()),
            None => LitStr::new("", Span::call_site()),
        });
        Ok(Self { name, get, set })
    }
}

pub fn key(meta: &ParseNestedMeta<'_>) -> String {
    meta.path.get_ident().map(ToString::to_string).unwrap_or_default()
}

/// A path, bare or in quotes as serde has it.
fn path_value<T: syn::parse::Parse>(meta: &ParseNestedMeta<'_>) -> Result<T> {
    let value = meta.value()?;
    if value.peek(LitStr) { value.parse::<LitStr>()?.parse() } else { value.parse() }
}
