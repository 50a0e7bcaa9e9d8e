//! Writes the implementations. The logic is `datapath`'s; this only describes and reaches fields.

mod access;
mod build;
mod describe;
mod show;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, parse_quote};

use crate::generics::bounded;
use crate::model::{Field, Form, Model, Variant};

pub fn expand(model: &Model<'_>) -> TokenStream {
    let krate = model.attributes.krate.clone().unwrap_or_else(|| parse_quote!(::datapath));
    let (name, generics) = (&model.input.ident, bounded(model));
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let (methods, record) = if model.attributes.text {
        (text_methods(), None)
    } else {
        let lenses = lenses(model);
        let parts = [describe::methods, build::methods, access::methods, show::methods];
        let record = parts.map(|methods| methods(model));
        (
            pojo_methods(model),
            Some(quote! {
                #[allow(deprecated)]
                impl #parameters #name #arguments #bounds { #lenses }

                #[automatically_derived]
                #[allow(deprecated, unreachable_patterns)]
                impl #parameters __pojo::Record for #name #arguments #bounds { #(#record)* }
            }),
        )
    };
    quote! {
        const _: () = {
            use #krate::pojo::{__private as __pojo, Pojo as __Pojo};
            use #krate::{Result as __Result, Value as __Value};
            use ::core::option::Option as __Option;
            use __pojo::Lacks as _;

            #[automatically_derived]
            #[allow(deprecated, unreachable_patterns)]
            impl #parameters __Pojo for #name #arguments #bounds {
                #methods

                fn pojo_copy(&self) -> __Option<Self> {
                    __pojo::Probe::<Self>::try_clone(self)
                }
            }

            #record
        };
    }
}

/// Points an error at `source`, while names still resolve as the macro's own, also inside the
/// caller's `macro_rules!`.
fn at(source: &impl Spanned) -> Span {
    Span::call_site().located_at(source.span())
}

/// A field that paths see.
struct Visible<'m> {
    variant: &'m Variant<'m>,
    number: usize,
    field: &'m Field<'m>,
    /// The constant that holds its lens.
    lens: Ident,
}

fn visible_in<'m>(
    model: &'m Model<'m>,
    variant_number: usize,
) -> impl Iterator<Item = Visible<'m>> {
    let variant = &model.variants[variant_number];
    variant.visible().enumerate().map(move |(number, field)| {
        let lens = format_ident!("__POJO_LENS_{variant_number}_{number}");
        Visible { variant, number, field, lens }
    })
}

fn all_visible<'m>(model: &'m Model<'m>) -> impl Iterator<Item = Visible<'m>> {
    (0..model.variants.len()).flat_map(|variant| visible_in(model, variant))
}

/// The one place that asks anything of each field's type.
fn lenses(model: &Model<'_>) -> TokenStream {
    let constant = |Visible { field: Field { ty, attributes, .. }, lens, .. }| {
        let make = match (attributes.through_serde, attributes.text) {
            (true, _) => quote_spanned!(at(ty)=> __pojo::Lens::<#ty>::serde()),
            (_, true) => quote_spanned!(at(ty)=> __pojo::Lens::<#ty>::text()),
            _ => quote_spanned!(at(ty)=> __pojo::Lens::<#ty>::stored()),
        };
        quote!(const #lens: __pojo::Lens<#ty> = #make;)
    };
    all_visible(model).map(constant).collect()
}

/// A `match` on `self` and `key` with an arm for each visible field of each variant, which is bound
/// to `__field`. `arm` gives the pattern for the key, and the result.
fn match_fields(
    model: &Model<'_>,
    key: TokenStream,
    otherwise: TokenStream,
    arm: impl Fn(&Visible<'_>) -> Option<(TokenStream, TokenStream)>,
) -> TokenStream {
    let arms = all_visible(model).filter_map(|visible| {
        let ((key, result), path, member) =
            (arm(&visible)?, &visible.variant.path, &visible.field.member);
        Some(quote!((#path { #member: __field, .. }, #key) => #result,))
    });
    quote! {
        match (self, #key) {
            #(#arms)*
            #otherwise
        }
    }
}

/// As `match_fields`, on `__number`.
fn match_numbers(
    model: &Model<'_>,
    otherwise: TokenStream,
    result: impl Fn(&Visible<'_>) -> Option<TokenStream>,
) -> TokenStream {
    match_fields(model, quote!(__number), otherwise, |visible| {
        let number = visible.number;
        Some((quote!(#number), result(visible)?))
    })
}

fn text_methods() -> TokenStream {
    quote! {
        fn pojo_shape() -> __pojo::Shape {
            __pojo::Shape::Text
        }

        fn pojo_view(&self) -> __pojo::View<'_> {
            __pojo::View::Text(::std::borrow::Cow::Owned(::std::string::ToString::to_string(self)))
        }

        fn pojo_create(_: &__pojo::Builder<'_>) -> __Result<Self> {
            __pojo::default_or_fail(__pojo::Probe::<Self>::try_default())
        }

        fn pojo_convert(__source: &dyn __Pojo, _: &__pojo::Builder<'_>) -> __Result<Self> {
            __pojo::parse_text(__source)
        }
    }
}

fn pojo_methods(model: &Model<'_>) -> TokenStream {
    let by_name = |function: TokenStream, is_wanted: &dyn Fn(&Field<'_>) -> bool| {
        match_fields(model, quote!(__segment.name()), quote!(_ => __Option::None), |visible| {
            let (name, lens) = (&visible.field.name.own, &visible.lens);
            (visible.variant.form != Form::Newtype && is_wanted(visible.field))
                .then(|| (quote!(#name), quote!((Self::#lens.#function)(__field))))
        })
    };
    let child = by_name(quote!(present), &|_| true);
    let is_checked = model.attributes.serde.try_from.is_some();
    let slot = by_name(quote!(slot), &|field| !is_checked && !field.attributes.read_only);
    quote! {
        fn pojo_shape() -> __pojo::Shape {
            __pojo::Shape::Record(<Self as __pojo::Record>::described())
        }

        fn pojo_view(&self) -> __pojo::View<'_> {
            __pojo::View::Record(self)
        }

        fn pojo_view_mut(&mut self) -> __pojo::ViewMut<'_> {
            __pojo::ViewMut::Record(self)
        }

        fn pojo_child(&self, __segment: &__pojo::Segment<'_>) -> __Option<&dyn __Pojo> {
            #child
        }

        fn pojo_slot(&mut self, __segment: &__pojo::Segment<'_>) -> __Option<&mut dyn __Pojo> {
            #slot
        }

        fn pojo_create(__builder: &__pojo::Builder<'_>) -> __Result<Self> {
            __pojo::create_record(__builder)
        }

        fn pojo_convert(__source: &dyn __Pojo, __builder: &__pojo::Builder<'_>) -> __Result<Self> {
            __pojo::convert_record(__source, __builder)
        }
    }
}
