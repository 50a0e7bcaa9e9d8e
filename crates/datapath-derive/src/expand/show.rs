//! How serde writes the type, and the methods of `Record` that tell it.
//!
//! A function that an attribute names may be missing, or may not compile, unless `Serialize` is
//! derived too. So a type that is not generic only ever calls its own `Serialize`. A generic type
//! is seldom known to have one, and calls the functions where that is safe.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{ExprPath, Member, Type};

use super::{Visible, match_numbers};
use crate::generics::{Purpose, can_call, is_generic, is_of_a_collection};
use crate::model::{Field, Form, Model, Variant};

pub fn tagging(model: &Model<'_>, variant: &Variant<'_>) -> TokenStream {
    let serde = &model.attributes.serde;
    match (&serde.tag, &serde.content) {
        _ if serde.untagged || variant.serde.untagged => quote!(Untagged),
        (Some(tag), Some(content)) if model.is_enum => {
            quote!(Adjacent { tag: #tag, content: #content })
        }
        (Some(tag), _) if model.is_enum || variant.form == Form::Named => {
            quote!(Internal { tag: #tag })
        }
        _ if model.is_enum => quote!(External),
        _ => quote!(Untagged),
    }
}

/// The field that serde writes in the variant's place, and its number if paths see it.
pub fn passes_to<'m>(
    model: &Model<'_>,
    variant: &'m Variant<'m>,
) -> Option<(Option<usize>, &'m Field<'m>)> {
    let serde = &model.attributes.serde;
    let is_marker = |ty: &Type| matches!(ty, Type::Path(ty) if ty.path.segments.last().is_some_and(|last| last.ident == "PhantomData"));
    let mut written =
        variant.numbered().filter(|(_, field)| !field.attributes.serde.skip_serializing);
    if serde.transparent {
        return written.find(|(_, field)| !is_marker(field.ty));
    }
    let has_no_envelope = serde.untagged
        || variant.serde.untagged
        || (serde.tag.is_some() && serde.content.is_none());
    let is_newtype = matches!(&*variant.fields, [Field { member: Member::Unnamed(_), .. }]);
    written.next().filter(|_| model.is_enum && has_no_envelope && is_newtype)
}

/// Whether the flattened fields tell their own members, and not the variant's `Serialize`.
pub fn flattens_itself(variant: &Variant<'_>) -> bool {
    let flattened =
        || variant.fields.iter().map(|field| &field.attributes).filter(|field| field.serde.flatten);
    // A field that is none or empty has no members anyway.
    let can_hide_members = |test: &ExprPath| {
        let mut last = test.path.segments.last().into_iter();
        !(is_of_a_collection(test)
            && last.any(|last| last.ident == "is_none" || last.ident == "is_empty"))
    };
    let has_function = flattened().any(|field| {
        field.serde.is_rewritten()
            || field.serde.skip_serializing_if.as_ref().is_some_and(can_hide_members)
    });
    let hides_written = flattened().any(|field| field.skip && !field.serde.skip_serializing);
    flattened().next().is_some() && (!has_function || hides_written)
}

/// Whether serde's attributes name functions for fields that paths see, and no other code writes
/// the variant.
pub fn has_only_field_functions(model: &Model<'_>, variant: &Variant<'_>) -> bool {
    let mut rewritten = variant.fields.iter().filter(|field| field.attributes.serde.is_rewritten());
    // What is written under a skipped field's name is left out, but a tuple has no names.
    let is_skipped_entry = |field: &Field<'_>| field.attributes.skip && variant.form != Form::Named;
    !model.attributes.serde.has_into
        && !variant.serde.is_rewritten()
        && rewritten.clone().next().is_some()
        && !rewritten.any(is_skipped_entry)
}

pub fn writing(model: &Model<'_>, variant: &Variant<'_>) -> TokenStream {
    let has_into = model.attributes.serde.has_into;
    match passes_to(model, variant) {
        _ if variant.serde.skip_serializing && !has_into => quote!(Refused),
        Some((None, _)) => quote!(Declared),
        _ if is_generic(model) && (has_into || variant.serde.is_rewritten()) => quote!(Opaque),
        _ => quote!(Observed),
    }
}

pub fn methods(model: &Model<'_>) -> TokenStream {
    let shown = match_numbers(
        model,
        quote!(_ => __Result::Ok(__pojo::Shown::AsStored)),
        |Visible { field, .. }| shown(model, field),
    );
    let contents = model.variants.iter().filter_map(|variant| {
        let (path, (_, Field { member, ty, attributes, .. })) =
            (&variant.path, passes_to(model, variant)?);
        let observed = quote!(__pojo::Probe::<#ty>::try_serialize(__field, __observer));
        let is_as_stored = !attributes.serde.is_rewritten() && !variant.serde.is_rewritten();
        is_as_stored.then(|| quote!(#path { #member: __field, .. } => #observed,))
    });
    let places = model.variants.iter().map(places);
    quote! {
        fn shown(&self, __number: usize) -> __Result<__pojo::Shown> {
            #shown
        }

        fn observe(&self, __observer: __pojo::To<__pojo::Observer<'_>>) -> __Option<__Result<__pojo::Outline>> {
            __pojo::Probe::<Self>::try_serialize(self, __observer)
        }

        fn observe_content(&self, __observer: __pojo::To<__pojo::Observer<'_>>) -> __Option<__Result<__pojo::Outline>> {
            match self {
                #(#contents)*
                _ => __Option::None,
            }
        }

        fn places(&self) -> ::std::vec::Vec<__pojo::Place> {
            match *self {
                #(#places)*
            }
        }
    }
}

/// An arm that lists the fields which serde may write.
fn places(variant: &Variant<'_>) -> TokenStream {
    // Serde writes a newtype's content even if it is marked as skipped.
    let is_written = |field: &Field<'_>| {
        let serde = &field.attributes.serde;
        !serde.flatten && (!serde.skip_serializing || matches!(field.member, Member::Unnamed(_)))
    };
    let written = variant.numbered().filter(|(_, field)| is_written(field));
    let (bindings, places): (Vec<_>, Vec<_>) = (0usize..)
        .zip(written)
        .map(|(at, (number, Field { member, name, .. }))| {
            let (binding, name) = (format_ident!("__field_{at}"), &name.written);
            let number = number.map_or(quote!(None), |number| quote!(Some(#number)));
            (
                quote!(#member: ref #binding),
                quote!(__pojo::Place::of(#binding, #name, __Option::#number)),
            )
        })
        .unzip();
    let path = &variant.path;
    quote!(#path { #(#bindings,)* .. } => ::std::vec![#(#places),*],)
}

/// What the attributes say of `__field`, unless that is to show it as it is. A field is hidden if
/// its function cannot be called.
fn shown(model: &Model<'_>, field: &Field<'_>) -> Option<TokenStream> {
    let (serde, hidden) = (&field.attributes.serde, quote!(__Result::Ok(__pojo::Shown::Hidden)));
    if serde.skip_serializing || !is_generic(model) {
        return (serde.skip_serializing || serde.serialize_with.is_some()).then_some(hidden);
    }
    let can_call = |function, purpose| can_call(model, function, field.ty, purpose);
    let call = |function| quote!(#function(__field, __pojo::json_serializer()).map(::core::convert::From::from));
    let written = match (&serde.serialize_with, &serde.with) {
        (Some(function), _) if can_call(function, Purpose::Serialize) => call(quote!(#function)),
        (_, Some(module)) if can_call(module, Purpose::Serialize) && is_module(module) => {
            // The glob shadows the stand-in only if the module has the function.
            let call = call(quote!(serialize));
            quote!({
                #[allow(unused_imports)]
                use __pojo::unserialized as serialize;
                {
                    #[allow(unused_imports)]
                    use #module::*;
                    #call
                }
            })
        }
        (None, None) => quote!(__Result::Ok(__pojo::Shown::AsStored)),
        _ => return Some(hidden),
    };
    match &serde.skip_serializing_if {
        Some(test) if can_call(test, Purpose::SkipTest) => {
            Some(quote!(if #test(__field) { #hidden } else { #written }))
        }
        Some(_) => Some(hidden),
        None => serde.is_rewritten().then_some(written),
    }
}

/// `with` names a module or a type, which only their spelling tells apart.
fn is_module(path: &ExprPath) -> bool {
    let is_lower = |segment: &syn::PathSegment| {
        !segment.ident.to_string().contains(char::is_uppercase) && segment.arguments.is_none()
    };
    path.qself.is_none() && path.path.segments.iter().all(is_lower)
}
