//! The bounds of the implementations, and which of serde's functions they allow to be called.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{ExprPath, Generics, Ident, WherePredicate, parse_quote};

use crate::model::{Field, Model, Variant};
use crate::serde::DefaultValue;

/// Every type parameter is `'static`, and `Pojo` too if paths see a field that holds it. A bound on
/// a field's whole type would be circular where types hold each other.
pub fn bounded(model: &Model<'_>) -> Generics {
    let mut generics = model.input.generics.clone();
    let bounds = &mut generics.make_where_clause().predicates;
    let fields = || {
        model
            .variants
            .iter()
            .flat_map(Variant::visible)
            .filter(|_| model.attributes.bound.is_none())
    };
    for parameter in parameters(model) {
        bounds.push(parse_quote!(#parameter: 'static));
        for Field { ty, attributes, .. } in fields() {
            for used in uses(ty.to_token_stream(), parameter) {
                bounds.push(match (attributes.through_serde, attributes.text) {
                    (true, _) => parse_quote!(#ty: __pojo::Serialize + __pojo::DeserializeOwned),
                    (_, true) => parse_quote!(#used: __pojo::Textual),
                    _ => parse_quote!(#used: __Pojo),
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

fn parameters<'a>(model: &Model<'a>) -> impl Iterator<Item = &'a Ident> + use<'a> {
    model.input.generics.type_params().map(|parameter| &parameter.ident)
}

pub fn is_generic(model: &Model<'_>) -> bool {
    parameters(model).next().is_some()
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

/// Whether any token of `code`, at any depth, passes the test.
pub fn has_token(code: TokenStream, test: &impl Fn(&TokenTree) -> bool) -> bool {
    code.into_iter().any(|token| match &token {
        TokenTree::Group(group) => has_token(group.stream(), test),
        other => test(other),
    })
}

fn mentions(code: impl ToTokens, parameter: &Ident) -> bool {
    let names = |token: &TokenTree| matches!(token, TokenTree::Ident(name) if name == parameter || name == "Self");
    has_token(code.into_token_stream(), &names)
}

/// What serde calls a function for.
#[derive(Clone, Copy)]
pub enum Purpose {
    Default,
    SkipTest,
    Serialize,
}

/// Whether a function that serde calls with a `ty` compiles in our implementation too. It may lean
/// on a bound that only serde's has: one from `bound = "…"`, or one that serde infers.
pub fn can_call(
    model: &Model<'_>,
    function: &ExprPath,
    ty: impl ToTokens,
    purpose: Purpose,
) -> bool {
    let fields = || model.variants.iter().flat_map(|variant| &variant.fields);
    let has_bound = model.attributes.serde.has_bound
        || model.variants.iter().any(|variant| variant.serde.has_bound)
        || fields().any(|field| field.attributes.serde.has_bound);
    let is_inferred = |parameter: &Ident| {
        let mut users = fields()
            .filter(|field| mentions(field.ty, parameter))
            .map(|field| &field.attributes.serde);
        match purpose {
            Purpose::Default => {
                matches!(model.attributes.serde.default, Some(DefaultValue::Trait))
                    || users.any(|serde| match serde.default {
                        Some(DefaultValue::Trait) => true,
                        Some(DefaultValue::Function(_)) => false,
                        None => serde.skip_deserializing,
                    })
            }
            // A test for a parameter that has bounds of its own is taken to lean on those.
            Purpose::SkipTest => !has_own_bounds(&model.input.generics, parameter),
            Purpose::Serialize => {
                users.any(|serde| !serde.skip_serializing && !serde.is_rewritten())
            }
        }
    };
    let mut involved =
        parameters(model).filter(|parameter| mentions(quote!(#function #ty), parameter));
    is_of_a_collection(function) || involved.all(|parameter| !has_bound && !is_inferred(parameter))
}

fn has_own_bounds(generics: &Generics, parameter: &Ident) -> bool {
    let mut clauses = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
    generics.type_params().any(|own| own.ident == *parameter && !own.bounds.is_empty())
        || clauses.any(|clause| matches!(clause, WherePredicate::Type(clause) if mentions(&clause.bounded_ty, parameter)))
}

/// Such functions, like `Option::is_none` and `Vec::new`, ask nothing of the entries.
pub fn is_of_a_collection(function: &ExprPath) -> bool {
    const OWNERS: [&str; 9] = [
        "Option", "Vec", "VecDeque", "HashMap", "HashSet", "BTreeMap", "BTreeSet", "IndexMap",
        "IndexSet",
    ];
    let owner = function.path.segments.iter().nth_back(1);
    owner.is_some_and(|owner| OWNERS.iter().any(|name| owner.ident == name))
}
