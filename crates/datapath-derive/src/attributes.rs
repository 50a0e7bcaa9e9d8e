//! Reads `#[pojo(…)]`, and what applies of `#[serde(…)]`.

use proc_macro2::{Span, TokenTree};
use syn::meta::ParseNestedMeta;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, ExprPath, LitStr, Path, Result, Token, WherePredicate, token};

use crate::case::Case;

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
            Self::Field => ("a field", &["rename", "skip", "read_only", "serde"]),
        }
    }
}

#[derive(Default)]
pub struct Attributes {
    pub rename: Option<LitStr>,
    pub rename_all: Option<Case>,
    pub rename_all_fields: Option<Case>,
    pub skip: bool,
    pub read_only: bool,
    pub serde: bool,
    pub text: bool,
    pub transparent: bool,
    pub untagged: bool,
    pub tag: Option<LitStr>,
    pub computed: Vec<Computed>,
    pub bound: Option<Punctuated<WherePredicate, Token![,]>>,
    pub krate: Option<Path>,
}

pub struct Computed {
    pub name: LitStr,
    pub get: ExprPath,
    pub set: Option<ExprPath>,
}

impl Attributes {
    /// `#[pojo(…)]` comes before `#[serde(…)]` where they differ.
    pub fn parse(attributes: &[Attribute], place: Place) -> Result<Self> {
        let named =
            |name| attributes.iter().filter(move |attribute| attribute.path().is_ident(name));
        let (mut parsed, mut has_content, mut seen) = (Self::default(), false, Vec::new());
        for attribute in named("serde") {
            // Serde reports the faults in its own attributes.
            drop(attribute.parse_nested_meta(|meta| {
                has_content |= meta.path.is_ident("content");
                parsed.read_serde(&meta)
            }));
        }
        parsed.tag.take_if(|_| has_content);
        let is_skipped_by_serde = std::mem::take(&mut parsed.skip);
        for attribute in named("pojo") {
            attribute.parse_nested_meta(|meta| parsed.read_own(&meta, place, &mut seen))?;
        }
        // An attribute of ours says that paths should see the field after all.
        parsed.skip |= is_skipped_by_serde && seen.is_empty();
        Ok(parsed)
    }

    fn read_serde(&mut self, meta: &ParseNestedMeta<'_>) -> Result<()> {
        let case = || serialized_name(meta)?.map(|name| Case::parse(&name)).transpose();
        match &*key(meta) {
            "rename" => self.rename = serialized_name(meta)?,
            "rename_all" => self.rename_all = case()?,
            "rename_all_fields" => self.rename_all_fields = case()?,
            "tag" => self.tag = serialized_name(meta)?,
            "skip" => self.skip = true,
            "transparent" => self.transparent = true,
            "untagged" => self.untagged = true,
            _ => pass_value(meta)?,
        }
        Ok(())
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
        let is_alone = |key: &String| key == "skip";
        if let Some(other) = seen.iter().find(|other| is_alone(other) || is_alone(&key)) {
            return Err(meta.error(format_args!("`{key}` cannot go with `{other}`")));
        }
        match &*key {
            "rename" => self.rename = Some(meta.value()?.parse()?),
            "rename_all" => self.rename_all = Some(Case::parse(&meta.value()?.parse()?)?),
            "skip" => self.skip = true,
            "read_only" => self.read_only = true,
            "serde" => self.serde = true,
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

fn key(meta: &ParseNestedMeta<'_>) -> String {
    meta.path.get_ident().map(ToString::to_string).unwrap_or_default()
}

/// A path, bare or in quotes as serde has it.
fn path_value<T: syn::parse::Parse>(meta: &ParseNestedMeta<'_>) -> Result<T> {
    let value = meta.value()?;
    if value.peek(LitStr) { value.parse::<LitStr>()?.parse() } else { value.parse() }
}

/// The name in `key = "name"` or `key(serialize = "name")`.
fn serialized_name(meta: &ParseNestedMeta<'_>) -> Result<Option<LitStr>> {
    if !meta.input.peek(token::Paren) {
        return meta.value()?.parse().map(Some);
    }
    let mut name = None;
    meta.parse_nested_meta(|side| {
        let text = side.value()?.parse()?;
        if side.path.is_ident("serialize") {
            name = Some(text);
        }
        Ok(())
    })?;
    Ok(name)
}

fn pass_value(meta: &ParseNestedMeta<'_>) -> Result<()> {
    while !meta.input.is_empty() && !meta.input.peek(Token![,]) {
        meta.input.parse::<TokenTree>()?;
    }
    Ok(())
}
