//! The methods of `Record` that describe the type.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::show::{flattens_itself, has_only_field_functions, passes_to, tagging, writing};
use super::{Visible, at, visible_in};
use crate::model::{Model, Name};

pub fn methods(model: &Model<'_>) -> TokenStream {
    let (serde, is_enum) = (&model.attributes.serde, model.is_enum);
    let gate = match (&serde.try_from, &serde.from) {
        (Some(_), _) if serde.has_into => quote!(TryFromAndInto),
        (Some(_), _) => quote!(TryFrom),
        (_, Some(_)) => quote!(From),
        _ => quote!(Open),
    };
    let (paths, numbers) =
        (model.variants.iter().map(|variant| &variant.path), 0..model.variants.len());
    let variants = numbers.clone().map(|number| variant(model, number));
    quote! {
        fn described() -> &'static __pojo::RecordType {
            const { &__pojo::RecordType::new::<Self>(#is_enum, __pojo::Gate::#gate, const { &[#(#variants),*] }) }
        }

        fn record_type(&self) -> &'static __pojo::RecordType {
            <Self as __pojo::Record>::described()
        }

        fn variant_number(&self) -> usize {
            match *self {
                #(#paths { .. } => #numbers,)*
            }
        }
    }
}

fn variant(model: &Model<'_>, number: usize) -> TokenStream {
    let variant = &model.variants[number];
    let stored = visible_in(model, number).map(stored_field);
    let computed = model.attributes.computed.iter().map(|computed| {
        let (name, get) = (&computed.name, &computed.get);
        let access = if computed.set.is_some() { quote!(Setter) } else { quote!(ReadOnly) };
        quote_spanned!(at(get)=> __pojo::Field::computed::<Self, _>(#name, __pojo::Access::#access, #get))
    });
    let (Name { own, written, aliases, .. }, form) =
        (&variant.name, format_ident!("{}", format!("{:?}", variant.form)));
    let (flattened, skipped): (Vec<_>, Vec<_>) = (variant.fields.iter())
        .filter(|field| field.attributes.skip && !field.attributes.serde.skip_serializing)
        .partition(|field| field.attributes.serde.flatten);
    let skipped = skipped.iter().map(|field| &field.name.written);
    let skips_flattened = !flattened.is_empty();
    let has_skipped = variant.fields.iter().any(|field| field.attributes.has_own_skip);
    let has_only_field_functions = has_only_field_functions(model, variant);
    let passes_to = match passes_to(model, variant) {
        Some((Some(number), _)) => quote!(Some(#number)),
        _ => quote!(None),
    };
    let (tagging, flattens_itself, writing) =
        (tagging(model, variant), flattens_itself(variant), writing(model, variant));
    quote! {
        __pojo::Variant {
            name: #own,
            serde_name: #written,
            aliases: &[#(#aliases),*],
            tagging: __pojo::Tagging::#tagging,
            form: __pojo::Form::#form,
            fields: const { &[#(#stored,)* #(#computed,)*] },
            skipped: &[#(#skipped),*],
            skips_flattened: #skips_flattened,
            has_skipped: #has_skipped,
            has_only_field_functions: #has_only_field_functions,
            passes_to: __Option::#passes_to,
            flattens_itself: #flattens_itself,
            writing: __pojo::Writing::#writing,
        }
    }
}

fn stored_field(Visible { field, lens, .. }: Visible<'_>) -> TokenStream {
    let (Name { own, aliases, .. }, serde) = (&field.name, &field.attributes.serde);
    let (ty, is_flattened, is_rewritten) = (field.ty, serde.flatten, serde.is_rewritten());
    let is_secret = serde.skip_serializing || serde.serialize_with.is_some();
    let access = field.attributes.read_only.then(|| quote!(access: __pojo::Access::ReadOnly,));
    let behind_serde = field
        .attributes
        .through_serde
        .then(|| quote!(behind_serde: __pojo::Probe::<#ty>::try_type,));
    quote! {
        __pojo::Field {
            aliases: &[#(#aliases),*],
            is_flattened: #is_flattened,
            is_rewritten: #is_rewritten,
            is_secret: #is_secret,
            #access
            #behind_serde
            ..Self::#lens.field(#own)
        }
    }
}
