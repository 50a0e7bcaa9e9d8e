//! The methods of `Record` that read and write properties.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::{Visible, at, match_numbers};
use crate::attributes::Computed;
use crate::model::Model;

/// The arms for computed properties, whose numbers follow those of each variant's fields.
fn computed_arms(
    model: &Model<'_>,
    result: impl Fn(&Computed) -> Option<TokenStream>,
) -> TokenStream {
    let arms = model.variants.iter().flat_map(|variant| {
        let (path, result) = (&variant.path, &result);
        (variant.visible().count()..).zip(&model.attributes.computed).filter_map(
            move |(number, computed)| {
                let result = result(computed)?;
                Some(quote!((__this @ #path { .. }, #number) => #result,))
            },
        )
    });
    quote!(#(#arms)*)
}

pub fn methods(model: &Model<'_>) -> TokenStream {
    let getters = computed_arms(model, |computed| {
        let get = &computed.get;
        Some(quote_spanned!(at(get)=> __pojo::made(#get(__this))))
    });
    let setters = computed_arms(model, |computed| {
        let set = computed.set.as_ref()?;
        Some(quote_spanned!(at(set)=> __pojo::call_setter(__this, #set, __value, __builder)))
    });
    let otherwise = quote!(#getters _ => __Result::Ok(__pojo::Held::Lent(&())),);
    let field = match_numbers(model, otherwise, |Visible { lens, field, .. }| {
        let (ty, read) = (field.ty, quote!((Self::#lens.read)(__field)));
        Some(match field.attributes.through_serde {
            true => {
                quote!(__pojo::Probe::<#ty>::try_read_without_skipped(__field).unwrap_or_else(|| #read))
            }
            false => read,
        })
    });
    let field_mut =
        match_numbers(model, quote!(_ => __Option::None), |Visible { lens, .. }| {
            Some(quote!((Self::#lens.slot)(__field)))
        });
    let store = match_numbers(
        model,
        quote!(#setters _ => __Result::Ok(()),),
        |Visible { lens, field, .. }| {
            let is_seen_as_a_copy = field.attributes.through_serde || field.attributes.text;
            is_seen_as_a_copy.then(|| quote!((Self::#lens.store)(__field, __value, __builder)))
        },
    );
    let round_trip = match_numbers(
        model,
        quote!(_ => __Result::Ok(())),
        |Visible { field, .. }| {
            let ty = field.ty;
            let probe = quote!(__pojo::Probe::<#ty>);
            let comparers = quote!(__pojo::Comparers { eq: #probe::try_eq, debug: #probe::try_debug, as_pojo: #probe::try_type });
            field
                .attributes
                .through_serde
                .then(|| quote!(#probe::try_round_trip(__field, #comparers)))
        },
    );
    quote! {
        fn field(&self, __number: usize) -> __Result<__pojo::Held<'_>> {
            #field
        }

        fn field_mut(&mut self, __number: usize) -> __Option<&mut dyn __Pojo> {
            #field_mut
        }

        fn store(
            &mut self,
            __number: usize,
            __value: ::std::boxed::Box<dyn __Pojo>,
            __builder: &__pojo::Builder<'_>,
        ) -> __Result<()> {
            #store
        }

        fn check_round_trip(&self, __number: usize) -> __Result<()> {
            #round_trip
        }
    }
}
