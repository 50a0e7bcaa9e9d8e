//! The checked layout of a type.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{
    Data, DataEnum, DeriveInput, Error, Fields, Ident, Lit, Member, Meta, Path, Result, Token,
    Type, parse_quote,
};

use crate::attributes::{Attributes, Frame, Place, literal};
use crate::count::{self, Scope};

const TAG_INTEGERS: [&str; 8] = ["u8", "u16", "u32", "u64", "i8", "i16", "i32", "i64"];

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    pub root: Path,
    /// What errors call the type.
    pub name: String,
    pub frame: Frame,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    Struct(Vec<Field<'a>>),
    Enum(Box<TagType>, Vec<Variant<'a>>),
}

pub struct Field<'a> {
    pub member: Member,
    pub binding: Ident,
    pub ty: &'a Type,
    /// What errors call it.
    pub name: String,
    pub frame: Frame,
    pub count: Option<TokenStream>,
}

pub struct Variant<'a> {
    pub ident: &'a Ident,
    pub name: String,
    /// `None` for the `other` variant, whose first field holds the tag.
    pub tag: Option<TokenStream>,
    pub frame: Frame,
    pub fields: Vec<Field<'a>>,
}

pub struct TagType {
    pub ty: Type,
    /// The unsigned integer of the same width, or `None` for an array of bytes.
    pub unsigned: Option<Ident>,
}

/// The variable for the field at `index`.
pub fn binding(index: usize) -> Ident {
    format_ident!("__field{index}")
}

impl<'a> Model<'a> {
    pub fn new(input: &'a DeriveInput) -> Result<Self> {
        let name = input.ident.unraw().to_string();
        let is_enum = matches!(input.data, Data::Enum(_));
        let place = if is_enum { Place::Enum } else { Place::Struct };
        let Attributes { frame, tag_type, root, .. } = Attributes::parse(&input.attrs, place)?;
        let body = match &input.data {
            Data::Struct(data) => Body::Struct(fields(&data.fields, &name)?),
            Data::Enum(data) => Body::Enum(
                TagType::new(tag_type, input)?.into(),
                variants(data, &input.ident, &name)?,
            ),
            Data::Union(data) => {
                let why = "a union cannot be a record: use an enum with a tag";
                return Err(Error::new_spanned(data.union_token, why));
            }
        };
        let root = root.unwrap_or_else(|| parse_quote!(::nio_buffer));
        Ok(Self { input, root, name, frame, body })
    }
}

impl TagType {
    fn new(given: Option<Type>, input: &DeriveInput) -> Result<Self> {
        let Some(mut ty) = given.or_else(|| integer_repr(input)) else {
            let why =
                "an enum needs the type of its tag: add `#[record(tag = u8)]` or `#[repr(u8)]`";
            return Err(Error::new_spanned(&input.ident, why));
        };
        while let Type::Group(group) = ty {
            ty = *group.elem;
        }
        let text = ty.to_token_stream().to_string();
        if TAG_INTEGERS.contains(&&*text) {
            return Ok(Self { unsigned: Some(format_ident!("u{}", text[1..])), ty });
        }
        if let Type::Array(array) = &ty
            && array.elem.to_token_stream().to_string() == "u8"
            && let Some(Lit::Int(len)) = literal(&array.len)
            && matches!(len.base10_parse(), Ok(1..=8))
        {
            return Ok(Self { ty, unsigned: None });
        }
        Err(Error::new_spanned(
            ty,
            "a tag is an integer of 8 to 64 bits, or `[u8; 1]` to `[u8; 8]`",
        ))
    }
}

fn integer_repr(input: &DeriveInput) -> Option<Type> {
    let reprs = input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr"));
    let hints = reprs.filter_map(|repr| {
        repr.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()
    });
    let mut paths = hints.flatten().map(|hint| hint.path().clone());
    let integer = paths.find(|path| TAG_INTEGERS.iter().any(|name| path.is_ident(name)))?;
    Some(parse_quote!(#integer))
}

fn variants<'a>(data: &'a DataEnum, ident: &Ident, owner: &str) -> Result<Vec<Variant<'a>>> {
    if data.variants.is_empty() {
        return Err(Error::new_spanned(ident, "an enum without variants cannot be a record"));
    }
    let attributes =
        data.variants.iter().map(|each| Attributes::parse(&each.attrs, Place::Variant));
    let attributes = all(attributes)?;
    let uses_attributes = attributes.iter().any(|each| each.tag.is_some());
    if let Some(second) = attributes.iter().filter_map(|each| each.other).nth(1) {
        return Err(Error::new(second, "only one variant can be `other`"));
    }

    // As in Rust, a variant without a discriminant has the one after that of the variant before.
    let (mut last_given, mut since) = (None, 0);
    all(data.variants.iter().zip(attributes).map(|(variant, attributes)| {
        if let Some((_, discriminant)) = &variant.discriminant {
            (last_given, since) = (Some(discriminant), 0);
        }
        let mut step = Literal::usize_unsuffixed(since);
        step.set_span(variant.ident.span());
        let discriminant = match last_given {
            Some(given) if since == 0 => quote!(#given),
            Some(given) => {
                quote_spanned!(variant.ident.span()=> ::core::convert::identity(#given) + #step)
            }
            None => quote!(#step),
        };
        since += 1;

        let name = format!("{owner}::{}", variant.ident.unraw());
        let fields = fields(&variant.fields, &name)?;
        let tag = match (attributes.other, attributes.tag) {
            (Some(span), _) => check_holds_tag(variant, span).map(|()| None)?,
            (None, Some(tag)) => Some(quote!(#tag)),
            (None, None) if uses_attributes && variant.discriminant.is_none() => {
                let why = "this variant needs `#[record(tag = …)]`, as the others have";
                return Err(Error::new_spanned(&variant.ident, why));
            }
            (None, None) => Some(discriminant),
        };
        Ok(Variant { ident: &variant.ident, name, tag, frame: attributes.frame, fields })
    }))
}

fn check_holds_tag(variant: &syn::Variant, other: Span) -> Result<()> {
    let Some(first) = variant.fields.iter().next() else {
        let why = "the `other` variant needs a first field, to hold the tag for writing";
        return Err(Error::new(other, why));
    };
    match first.attrs.iter().find(|attribute| attribute.path().is_ident("record")) {
        Some(attribute) => {
            Err(Error::new_spanned(attribute, "this field is the tag, and takes no attributes"))
        }
        None => Ok(()),
    }
}

fn fields<'a>(fields: &'a Fields, owner: &str) -> Result<Vec<Field<'a>>> {
    let members = Vec::from_iter(fields.members());
    all(fields.iter().zip(&members).enumerate().map(|(index, (field, member))| {
        let Attributes { frame, count, .. } = Attributes::parse(&field.attrs, Place::Field)?;
        match (&count, &field.ty) {
            (None, ty) if is_vec(ty) => {
                let why = "a vector needs a count, as in `#[record(count = len)]`, where `len` is \
                           an earlier field";
                return Err(Error::new_spanned(ty, why));
            }
            (Some(count), Type::Array(_)) => {
                return Err(Error::new_spanned(count, "an array has its own length: use a `Vec`"));
            }
            _ => {}
        }
        let count = count.map(|count| Scope { members: &members, index }.count(&count));
        // A name without a dot gives way to that of the field around it.
        let name = match members[..] {
            [Member::Unnamed(_)] => owner.to_owned(),
            _ => format!("{owner}.{}", count::name(member)),
        };
        let (member, binding) = (member.clone(), binding(index));
        Ok(Field { member, binding, ty: &field.ty, name, frame, count: count.transpose()? })
    }))
}

fn is_vec(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_vec(&group.elem),
        Type::Path(path) => path.path.segments.last().is_some_and(|last| last.ident == "Vec"),
        _ => false,
    }
}

/// Collects every error, so that one build shows them all.
fn all<T>(results: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let (mut values, mut errors) = (Vec::new(), None::<Error>);
    for result in results {
        match (result, &mut errors) {
            (Ok(value), _) => values.push(value),
            (Err(error), Some(errors)) => errors.combine(error),
            (Err(error), None) => errors = Some(error),
        }
    }
    errors.map_or(Ok(values), Err)
}
