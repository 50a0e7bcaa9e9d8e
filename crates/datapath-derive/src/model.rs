//! The input as paths see it, checked.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Ident, LitStr, Member, Result, Type};

use crate::attributes::{Attributes, Place};
use crate::case::Case;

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
    pub name: String,
    pub form: Form,
    pub fields: Vec<Field<'a>>,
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
    pub name: String,
    pub attributes: Attributes,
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
        let mut variants = Vec::new();
        match &input.data {
            _ if attributes.text => {}
            Data::Struct(data) => {
                let (form, fields) = read_fields(&data.fields, attributes.rename_all, &attributes)?;
                variants.push(Variant {
                    path: quote!(Self),
                    name: unraw(&input.ident),
                    form,
                    fields,
                });
            }
            Data::Enum(data) => {
                let mut names = Names::default();
                for variant in &data.variants {
                    let (own, ident) =
                        (Attributes::parse(&variant.attrs, Place::Variant)?, &variant.ident);
                    let name = names.add(
                        own.rename.as_ref(),
                        ident,
                        attributes.rename_all,
                        Case::variant,
                    )?;
                    let case = own.rename_all.or(attributes.rename_all_fields);
                    let (form, fields) = read_fields(&variant.fields, case, &attributes)?;
                    variants.push(Variant { path: quote!(Self::#ident), name, form, fields });
                }
            }
            Data::Union(data) => {
                let why = "paths cannot tell which field of a union holds the value";
                return Err(Error::new(data.union_token.span(), why));
            }
        }
        Ok(Self { input, attributes, is_enum: matches!(input.data, Data::Enum(_)), variants })
    }
}

impl<'a> Variant<'a> {
    /// The fields that paths see, which are numbered in this order.
    pub fn visible(&self) -> impl Iterator<Item = &Field<'a>> {
        self.fields.iter().filter(|field| !field.attributes.skip)
    }
}

fn read_fields<'a>(
    fields: &'a Fields,
    case: Option<Case>,
    owner: &Attributes,
) -> Result<(Form, Vec<Field<'a>>)> {
    let (mut read, mut names) = (Vec::new(), Names::default());
    for (field, member) in fields.iter().zip(fields.members()) {
        let attributes = Attributes::parse(&field.attrs, Place::Field)?;
        let name = match (&field.ident, &attributes.rename) {
            _ if attributes.skip => {
                field.ident.as_ref().map_or_else(|| read.len().to_string(), unraw)
            }
            (Some(ident), rename) => names.add(rename.as_ref(), ident, case, Case::field)?,
            (None, Some(rename)) => {
                return Err(Error::new(
                    rename.span(),
                    "a tuple's field goes by its index, and has no name",
                ));
            }
            (None, None) => names.claim(names.0.len().to_string(), field.span())?,
        };
        read.push(Field { member, ty: &field.ty, name, attributes });
    }
    let is_newtype = names.0.len() == 1
        && (owner.transparent || matches!(fields, Fields::Unnamed(all) if all.unnamed.len() == 1));
    let form = match fields {
        _ if is_newtype => Form::Newtype,
        Fields::Named(_) => Form::Named,
        Fields::Unnamed(_) => Form::Tuple,
        Fields::Unit => Form::Unit,
    };
    for computed in &owner.computed {
        names.claim(computed.name.value(), computed.name.span())?;
    }
    Ok((form, read))
}

/// The names that are taken among one set of fields or variants.
#[derive(Default)]
struct Names(Vec<String>);

impl Names {
    fn add(
        &mut self,
        rename: Option<&LitStr>,
        ident: &Ident,
        case: Option<Case>,
        apply: fn(Case, &str) -> String,
    ) -> Result<String> {
        match (rename, case) {
            (Some(rename), _) => self.claim(rename.value(), rename.span()),
            (None, Some(case)) => self.claim(apply(case, &unraw(ident)), ident.span()),
            (None, None) => self.claim(unraw(ident), ident.span()),
        }
    }

    fn claim(&mut self, name: String, span: Span) -> Result<String> {
        if self.0.contains(&name) {
            return Err(Error::new(span, format_args!("the name `{name}` is taken already")));
        }
        self.0.push(name.clone());
        Ok(name)
    }
}
