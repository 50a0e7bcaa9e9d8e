//! Writes the implementations. The logic is `datapath`'s; this only describes and reaches fields.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Generics, Ident, parse_quote};

use crate::attributes::Computed;
use crate::model::{Field, Form, Model, Variant};

pub fn expand(model: &Model<'_>) -> TokenStream {
    let krate = model.attributes.krate.clone().unwrap_or_else(|| parse_quote!(::datapath));
    let (name, generics) = (&model.input.ident, bounded(model));
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let (methods, record) = if model.attributes.text {
        (text_methods(), None)
    } else {
        let record = record_methods(model);
        (
            pojo_methods(model),
            Some(quote! {
                #[automatically_derived]
                impl #parameters __pojo::Record for #name #arguments #bounds { #record }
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

/// Every type parameter is `'static`, and `Pojo` too if paths see a field that holds it. A bound on
/// a field's whole type would be circular where types hold each other.
fn bounded(model: &Model<'_>) -> Generics {
    let mut generics = model.input.generics.clone();
    let bounds = &mut generics.make_where_clause().predicates;
    let fields = || {
        model
            .variants
            .iter()
            .flat_map(Variant::visible)
            .filter(|_| model.attributes.bound.is_none())
    };
    for parameter in model.input.generics.type_params().map(|parameter| &parameter.ident) {
        bounds.push(parse_quote!(#parameter: 'static));
        for Field { ty, attributes, .. } in fields() {
            for used in uses(ty.to_token_stream(), parameter) {
                bounds.push(match attributes.serde {
                    true => parse_quote!(#ty: __pojo::Serialize + __pojo::DeserializeOwned),
                    false => parse_quote!(#used: __Pojo),
                });
            }
        }
    }
    bounds.extend(model.attributes.bound.iter().flatten().cloned());
    if model.attributes.text {
        bounds.push(parse_quote!(Self: ::core::fmt::Display + ::core::str::FromStr<Err: ::core::fmt::Display>));
    }
    generics
}

/// Points an error at `source`, while names still resolve as the macro's own, also inside the
/// caller's `macro_rules!`.
fn at(source: &impl Spanned) -> Span {
    Span::call_site().located_at(source.span())
}

/// Each `T` or `T::Item` in a type, up to any `PhantomData`.
fn uses(ty: TokenStream, parameter: &Ident) -> Vec<TokenStream> {
    let is_marker =
        |token: &TokenTree| matches!(token, TokenTree::Ident(name) if name == "PhantomData");
    let tokens: Vec<_> = ty.into_iter().take_while(|token| !is_marker(token)).collect();
    let used_at = |at| match &tokens[at..] {
        [TokenTree::Group(group), ..] => uses(group.stream(), parameter),
        [TokenTree::Ident(name), TokenTree::Punct(colon), _, TokenTree::Ident(item), ..]
            if name == parameter && colon.as_char() == ':' =>
        {
            vec![quote!(#name::#item)]
        }
        [TokenTree::Ident(name), ..] if name == parameter => vec![quote!(#name)],
        _ => Vec::new(),
    };
    (0..tokens.len()).flat_map(used_at).collect()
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

/// A `match` on `scrutinee` with an arm for each visible field of each variant, which is bound to
/// `__field`. `arm` gives the pattern for the second half of the pair, and the result.
fn match_fields(
    model: &Model<'_>,
    scrutinee: TokenStream,
    otherwise: TokenStream,
    arm: impl Fn(&Variant<'_>, usize, &Field<'_>) -> Option<(TokenStream, TokenStream)>,
) -> TokenStream {
    let arms = model.variants.iter().flat_map(|variant| {
        let (path, arm) = (&variant.path, &arm);
        variant.visible().enumerate().filter_map(move |(number, field)| {
            let ((key, result), member) = (arm(variant, number, field)?, &field.member);
            Some(quote!((#path { #member: __field, .. }, #key) => #result,))
        })
    });
    quote! {
        #[allow(unreachable_patterns, deprecated)]
        match (self, #scrutinee) {
            #(#arms)*
            #otherwise
        }
    }
}

fn pojo_methods(model: &Model<'_>) -> TokenStream {
    let child = match_fields(
        model,
        quote!(__segment.name()),
        quote!(_ => __Option::None),
        |variant, _, field| {
            let (name, ty) = (&field.name, field.ty);
            let result = quote_spanned!(at(ty)=> <#ty as __Pojo>::pojo_present(__field));
            (variant.form != Form::Newtype && !field.attributes.serde)
                .then(|| (quote!(#name), result))
        },
    );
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

        fn pojo_create(__builder: &__pojo::Builder<'_>) -> __Result<Self> {
            __pojo::create_record(__builder)
        }

        fn pojo_convert(__source: &dyn __Pojo, __builder: &__pojo::Builder<'_>) -> __Result<Self> {
            __pojo::convert_record(__source, __builder)
        }
    }
}

fn record_methods(model: &Model<'_>) -> TokenStream {
    let (described, assembled) = (describe(model), model.variants.iter().map(assemble));
    let (paths, numbers) =
        (model.variants.iter().map(|variant| &variant.path), 0..model.variants.len());
    let (assembled_numbers, access) = (numbers.clone(), access_methods(model));
    quote! {
        fn described() -> &'static __pojo::RecordType {
            #described
        }

        #[allow(deprecated)]
        fn assemble(__variant: usize, __fields: &mut __pojo::Fields<'_>) -> __Result<Self> {
            match __variant {
                #(#assembled_numbers => __Result::Ok(#assembled),)*
                _ => __fields.no_variant(),
            }
        }

        fn default_value() -> __Option<Self> {
            __pojo::Probe::<Self>::try_default()
        }

        fn record_type(&self) -> &'static __pojo::RecordType {
            <Self as __pojo::Record>::described()
        }

        #[allow(deprecated)]
        fn variant_number(&self) -> usize {
            match *self {
                #(#paths { .. } => #numbers,)*
            }
        }

        #access
    }
}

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

fn access_methods(model: &Model<'_>) -> TokenStream {
    let getters = computed_arms(model, |computed| {
        let get = &computed.get;
        Some(quote_spanned!(at(get)=> __pojo::made(#get(__this))))
    });
    let otherwise = quote!(#getters _ => __Result::Ok(__pojo::Held::Lent(&())),);
    let field = match_fields(model, quote!(__number), otherwise, |_, number, field| {
        let result = match field.attributes.serde {
            true => {
                quote_spanned!(at(field.ty)=> __Value::from_serialize(__field).and_then(__pojo::made))
            }
            false => quote_spanned!(at(field.ty)=> __Result::Ok(__pojo::Held::Lent(__field))),
        };
        Some((quote!(#number), result))
    });
    let field_mut =
        match_fields(model, quote!(__number), quote!(_ => __Option::None), |_, number, field| {
            let result = quote_spanned!(at(field.ty)=> __Option::Some(__field));
            (!field.attributes.serde).then(|| (quote!(#number), result))
        });
    let setters = computed_arms(model, |computed| {
        let set = computed.set.as_ref()?;
        Some(quote_spanned!(at(set)=> __pojo::call_setter(__this, #set, __value, __builder)))
    });
    let store = match_fields(
        model,
        quote!(__number),
        quote!(#setters _ => __Result::Ok(()),),
        |_, number, field| {
            let result =
                quote_spanned!(at(field.ty)=> __pojo::store_serde(__field, __value, __builder));
            field.attributes.serde.then(|| (quote!(#number), result))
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
    }
}

fn describe(model: &Model<'_>) -> TokenStream {
    let tagging = match &model.attributes.tag {
        _ if !model.is_enum => quote!(Struct),
        _ if model.attributes.untagged => quote!(Untagged),
        Some(tag) => quote!(Internal(#tag)),
        None => quote!(External),
    };
    let variants = model.variants.iter().map(|variant| {
        let stored = variant.visible().map(|Field { name, ty, attributes, .. }| {
            let access = match (attributes.read_only, attributes.serde) {
                (true, _) => quote!(ReadOnly),
                (_, true) => quote!(Setter),
                _ => quote!(Direct),
            };
            let seen = if attributes.serde { quote!(__Value) } else { quote!(#ty) };
            quote_spanned!(at(ty)=> __pojo::Field::stored::<#seen>(#name, __pojo::Access::#access))
        });
        let computed = model.attributes.computed.iter().map(|computed| {
            let (name, get) = (&computed.name, &computed.get);
            let access = if computed.set.is_some() { quote!(Setter) } else { quote!(ReadOnly) };
            quote_spanned!(at(get)=> __pojo::Field::computed::<Self, _>(#name, __pojo::Access::#access, #get))
        });
        let (name, form) = (&variant.name, Ident::new(&format!("{:?}", variant.form), Span::call_site()));
        quote! {
            __pojo::Variant { name: #name, form: __pojo::Form::#form, fields: const { &[#(#stored,)* #(#computed,)*] } }
        }
    });
    quote!(const { &__pojo::RecordType::new::<Self>(__pojo::Tagging::#tagging, const { &[#(#variants),*] }) })
}

fn assemble(variant: &Variant<'_>) -> TokenStream {
    let fields = variant.fields.iter().map(|Field { member, ty, name, attributes }| {
        let default = quote!(__pojo::Probe::<#ty>::try_default());
        match (attributes.skip, attributes.serde) {
            (true, _) => quote!(#member: __fields.skipped(#name, #default)?),
            (_, true) => quote_spanned!(at(ty)=> #member: __fields.take_serde(#default)?),
            _ => quote_spanned!(at(ty)=> #member: __fields.take::<#ty>()?),
        }
    });
    let path = &variant.path;
    quote!(#path { #(#fields),* })
}
