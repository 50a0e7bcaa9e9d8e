//! The input as paths see it, checked.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Ident, LitStr, Member, Result, Type};

use crate::attributes::{Attributes, Place};
use crate::case::Case;
use crate::serde::{SerdeAttributes, Sides};

pub struct Model<'a> {
    pub input: &'a DeriveInput,
    pub attributes: Attributes,
    pub is_enum: bool,
    /// A struct has one.
    pub variants: Vec<Variant<'a>>,
}

pub struct Variant<'a> {
    /// `Self` or `Self::Name`.
    pub path: TokenStream,
    pub name: Name,
    pub form: Form,
    pub fields: Vec<Field<'a>>,
    /// Empty for a struct.
    pub serde: SerdeAttributes,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Form {
    Unit,
    Newtype,
    Tuple,
    Named,
}

pub struct Field<'a> {
    pub member: Member,
    pub ty: &'a Type,
    pub name: Name,
    pub attributes: Attributes,
}

/// What a field or a variant is called.
pub struct Name {
    /// In paths and in JSON.
    pub own: String,
    /// In what serde writes.
    pub written: String,
    /// What paths accept as well.
    pub aliases: Vec<String>,
    span: Span,
}

/// The rules for one set of names.
#[derive(Clone, Copy)]
struct Naming {
    own: Option<Case>,
    serde: Sides<Case>,
    apply: fn(Case, &str) -> String,
}

impl Name {
    fn new(ident: &Ident, attributes: &Attributes, naming: Naming) -> Self {
        let serde = &attributes.serde;
        let name = |rename: Option<&LitStr>, case: Option<Case>| match (rename, case) {
            (Some(rename), _) => rename.value(),
            (None, Some(case)) => (naming.apply)(case, &unraw(ident)),
            (None, None) => unraw(ident),
        };
        let (rename, case) =
            (attributes.rename.as_ref().or(serde.rename.written.as_ref()), naming.own);
        let written = name(serde.rename.written.as_ref(), naming.serde.written);
        let read = name(serde.rename.read.as_ref(), naming.serde.read);
        let mut aliases = serde.aliases.clone();
        aliases.extend((read != written).then_some(read));
        aliases.extend(serde.has_one_sided_rename.then(|| name(None, case)));
        Self {
            own: name(rename, case),
            written,
            aliases,
            span: rename.map_or(ident.span(), LitStr::span),
        }
    }

    fn plain(name: String, span: Span) -> Self {
        Self { own: name.clone(), written: name, aliases: Vec::new(), span }
    }
}

pub fn unraw(ident: &Ident) -> String {
    ident.to_string().trim_start_matches("r#").to_owned()
}

impl<'a> Model<'a> {
    pub fn new(input: &'a DeriveInput) -> Result<Self> {
        if let Some(lifetime) = input.generics.lifetimes().next() {
            let why =
                "a `Pojo` type cannot borrow; `PojoPath::read_serialized` reads from one that does";
            return Err(Error::new(lifetime.span(), why));
        }
        let attributes = Attributes::parse(&input.attrs, Place::Type)?;
        if let Some(computed) = attributes.computed.first().filter(|_| attributes.text) {
            return Err(Error::new(computed.name.span(), "a `text` type has no properties"));
        }
        let naming = |apply| {
            let serde = attributes.serde.rename_all;
            Naming { own: attributes.rename_all.or(serde.written), serde, apply }
        };
        let mut variants = Vec::new();
        match &input.data {
            _ if attributes.text => {}
            Data::Struct(data) => {
                let (form, fields) = read_fields(&data.fields, naming(Case::field), &attributes)?;
                let renamed = attributes.serde.rename.written.as_ref();
                let name = Name::plain(
                    renamed.map_or(unraw(&input.ident), LitStr::value),
                    input.ident.span(),
                );
                variants.push(Variant {
                    path: quote!(Self),
                    name,
                    form,
                    fields,
                    serde: SerdeAttributes::default(),
                });
            }
            Data::Enum(data) => {
                let mut names = Names::default();
                for variant in &data.variants {
                    let (own, ident) =
                        (Attributes::parse(&variant.attrs, Place::Variant)?, &variant.ident);
                    let name = Name::new(ident, &own, naming(Case::variant));
                    names.claim(&name.own, name.span)?;
                    let serde = own.serde.rename_all.or(attributes.serde.rename_all_fields);
                    let naming =
                        Naming { own: own.rename_all.or(serde.written), serde, apply: Case::field };
                    let (form, fields) = read_fields(&variant.fields, naming, &attributes)?;
                    variants.push(Variant {
                        path: quote!(Self::#ident),
                        name,
                        form,
                        fields,
                        serde: own.serde,
                    });
                }
            }
            Data::Union(data) => {
                let why = "paths cannot tell which field of a union holds the value";
                return Err(Error::new(data.union_token.span(), why));
            }
        }
        Ok(Self { input, attributes, is_enum: matches!(input.data, Data::Enum(_)), variants })
    }

    /// The type that serde makes this one from.
    pub fn raw_type(&self) -> Option<&Type> {
        self.attributes.serde.try_from.as_ref().or(self.attributes.serde.from.as_ref())
    }
}

impl<'a> Variant<'a> {
    /// The fields that paths see, which are numbered in this order.
    pub fn visible(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(|field| !field.attributes.skip)
    }

    /// Each field, with its number if paths see it.
    pub fn numbered(&self) -> impl Iterator<Item = (Option<usize>, &Field<'a>)> {
        let mut numbers = 0..;
        self.fields
            .iter()
            .map(move |field| ((!field.attributes.skip).then(|| numbers.next()).flatten(), field))
    }
}

fn read_fields<'a>(
    fields: &'a Fields,
    naming: Naming,
    owner: &Attributes,
) -> Result<(Form, Vec<Field<'a>>)> {
    let (mut read, mut names) = (Vec::new(), Names::default());
    for (field, member) in fields.iter().zip(fields.members()) {
        let attributes = Attributes::parse(&field.attrs, Place::Field)?;
        let name = match (&field.ident, &attributes.rename) {
            (Some(ident), _) => Name::new(ident, &attributes, naming),
            (None, Some(rename)) => {
                let why = "a tuple's field goes by its index, and has no name";
                return Err(Error::new(rename.span(), why));
            }
            (None, None) => Name::plain(names.0.len().to_string(), field.span()),
        };
        if !attributes.skip {
            names.claim(&name.own, name.span)?;
        }
        read.push(Field { member, ty: &field.ty, name, attributes });
    }
    let is_newtype = names.0.len() == 1
        && (owner.serde.transparent
            || matches!(fields, Fields::Unnamed(all) if all.unnamed.len() == 1));
    let form = match fields {
        _ if is_newtype => Form::Newtype,
        Fields::Named(_) => Form::Named,
        Fields::Unnamed(_) => Form::Tuple,
        Fields::Unit => Form::Unit,
    };
    for computed in &owner.computed {
        names.claim(&computed.name.value(), computed.name.span())?;
    }
    Ok((form, read))
}

/// The names that are taken among one set of fields or variants.
#[derive(Default)]
struct Names(Vec<String>);

impl Names {
    fn claim(&mut self, name: &str, span: Span) -> Result<()> {
        if self.0.iter().any(|taken| taken == name) {
            return Err(Error::new(span, format_args!("the name `{name}` is taken already")));
        }
        self.0.push(name.to_owned());
        Ok(())
    }
}
