//! Writes the implementation. Each part of a layout gives its size, its read and its write
//! together, so that the three cannot disagree.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, parse_quote};

use crate::attributes::Frame;
use crate::model::{Body, Field, Model, TagType, Variant};

/// The code for a run of bytes: a `Size` expression, and statements on `__input` and `__sink`.
struct Part {
    size: TokenStream,
    get: TokenStream,
    emit: TokenStream,
}

impl Part {
    /// One step each way, as expressions whose errors are to carry `name`.
    fn step(name: &str, size: TokenStream, get: TokenStream, emit: TokenStream) -> Self {
        let (get, emit) = (named(get, name), named(emit, name));
        Self { size, get: quote!(#get;), emit: quote!(#emit;) }
    }

    fn padding(name: &str, len: &Expr) -> Self {
        let size = quote!(__derive::Size::exactly(#len));
        Self::step(name, size, quote!(__input.skip(#len)), quote!(__sink.zeros(#len)))
    }

    fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut all =
            Self { size: quote!(__derive::Size::exactly(0)), get: quote!(), emit: quote!() };
        for Self { size, get, emit } in parts {
            all.size.extend(quote!(.then(#size)));
            all.get.extend(get);
            all.emit.extend(emit);
        }
        all
    }

    /// `key` tells this frame's variable from those of the frames within it.
    fn framed(self, frame: &Frame, name: &str, key: &str) -> Self {
        let magic = frame.magic.as_ref().map(|magic| {
            let span = magic.span();
            Self::step(
                name,
                quote_spanned!(span=> __derive::Size::of_value(&#magic)),
                quote_spanned!(span=> __derive::check_magic(&#magic, __input)),
                quote!(__nio::Record::emit(&#magic, __sink)),
            )
        });
        let pad_to = frame.pad_to.as_ref().map(|unit| {
            let (get, emit) =
                (quote!(__input.skip_padding(#unit)), quote!(__derive::pad_to(#unit, __sink)));
            Self::step(name, quote!(__derive::Size::VARYING), get, emit)
        });
        let [before, after] = [&frame.pad_before, &frame.pad_after]
            .map(|len| len.as_ref().map(|len| Self::padding(name, len)));
        let whole =
            Self::sequence([before, magic, Some(self), after, pad_to].into_iter().flatten());

        let Some(order) = &frame.order else { return whole };
        let (Self { size, get, emit }, outer) = (whole, format_ident!("__{key}_order"));
        Self {
            size,
            get: quote! {
                let #outer = __derive::replace_order(__input, __nio::ByteOrder::#order);
                #get
                __input.set_order(#outer);
            },
            emit: quote! {
                let #outer = __sink.replace_order(__nio::ByteOrder::#order);
                #emit
                __sink.replace_order(#outer);
            },
        }
    }
}

fn named(result: TokenStream, name: &str) -> TokenStream {
    quote!(__derive::named(#result, &#name)?)
}

/// Leaves the value in `__fieldN_value`, and a reference to it in `__fieldN`, as writing has it.
fn bind(field: &Field<'_>, value: TokenStream) -> TokenStream {
    let (binding, ty) = (&field.binding, field.ty);
    let owner = format_ident!("{binding}_value");
    quote!(let #owner: #ty = #value; let #binding = &#owner;)
}

fn field(field: &Field<'_>) -> Part {
    let Field { binding, ty, name, .. } = field;
    let (size, get, emit) = match &field.count {
        Some(count) => (
            quote!(__derive::Size::VARYING),
            quote_spanned!(ty.span()=> __derive::get_counted::<#ty>(#count, __input)),
            quote_spanned!(ty.span()=> __derive::emit_counted::<#ty>(#count, #binding, __sink)),
        ),
        None => (
            quote!(__derive::Size::of::<#ty>()),
            quote!(<#ty as __nio::Record>::get_from(__input)),
            quote!(<#ty as __nio::Record>::emit(#binding, __sink)),
        ),
    };
    let emit = named(emit, name);
    Part { size, get: bind(field, named(get, name)), emit: quote!(#emit;) }.framed(
        &field.frame,
        name,
        "field",
    )
}

/// The braces that take the fields apart, and those that put them together.
fn pattern_and_value(fields: &[Field<'_>]) -> (TokenStream, TokenStream) {
    let members = Vec::from_iter(fields.iter().map(|field| &field.member));
    let bindings = fields.iter().map(|field| &field.binding);
    let owners = fields.iter().map(|field| format_ident!("{}_value", field.binding));
    (quote!({ #(#members: #bindings),* }), quote!({ #(#members: #owners),* }))
}

fn structure(fields: &[Field<'_>]) -> Part {
    let Part { size, get, emit } = Part::sequence(fields.iter().map(field));
    let (pattern, value) = pattern_and_value(fields);
    Part {
        size,
        get: quote!(#get let __record = Self #value;),
        emit: quote!(let Self #pattern = __this; #emit),
    }
}

impl TagType {
    fn bits(&self, tag: impl quote::ToTokens) -> TokenStream {
        match &self.unsigned {
            Some(unsigned) => quote!(#tag as #unsigned as u64),
            None => quote!(__derive::array_bits(&#tag)),
        }
    }
}

/// The tags as constants, and the check that they differ.
fn tags(tag_type: &TagType, variants: &[Variant<'_>]) -> TokenStream {
    let (ty, mut items, mut bits) = (&tag_type.ty, quote!(), Vec::new());
    for (index, variant) in variants.iter().enumerate() {
        let Some(tag) = &variant.tag else { continue };
        let (constant, rank) = (format_ident!("__TAG{index}"), bits.len());
        let why = format!("`{}` has the tag of an earlier variant", variant.name);
        items.extend(quote!(const #constant: #ty = #tag;));
        items.extend(quote_spanned! {variant.ident.span()=>
            const _: () = ::core::assert!(__derive::is_new_tag(__TAGS, #rank), #why);
        });
        bits.push(tag_type.bits(constant));
    }
    quote!(#items const __TAGS: &[u64] = &[#(#bits),*];)
}

/// A variant with its tag, as the arms of two `match` expressions. The size leaves the tag out.
fn variant(index: usize, variant: &Variant<'_>, tag_type: &TagType) -> Part {
    let Variant { ident, name, fields, .. } = variant;
    let (pattern, value) = pattern_and_value(fields);
    let (tag_pattern, get_tag, emit_tag, rest) = match (&variant.tag, &fields[..]) {
        (None, [first, rest @ ..]) => {
            let (binding, ty, bits) = (&first.binding, &tag_type.ty, tag_type.bits(quote!(__tag)));
            let check =
                named(quote!(__derive::check_other_tag(#bits, __TAGS, __sink)), &first.name);
            let span = first.ty.span();
            let emit_tag = quote_spanned!(span=> let __tag: #ty = *#binding; #check;);
            (quote!(_), bind(first, quote_spanned!(span=> __tag)), emit_tag, rest)
        }
        (_, rest) => {
            let constant = format_ident!("__TAG{index}");
            (quote!(#constant), quote!(), quote!(let __tag = #constant;), rest)
        }
    };
    let write_tag = named(quote!(__nio::Record::emit(&__tag, __sink)), name);
    let Part { size, get, emit } =
        Part::sequence(rest.iter().map(field)).framed(&variant.frame, name, "variant");
    Part {
        size,
        get: quote!(#tag_pattern => { #get_tag #get Self::#ident #value }),
        emit: quote!(Self::#ident #pattern => { #emit_tag #write_tag; #emit }),
    }
}

fn enumeration(name: &str, tag_type: &TagType, variants: &[Variant<'_>]) -> Part {
    // The arm for any tag comes last.
    let (known, other): (Vec<_>, Vec<_>) =
        variants.iter().enumerate().partition(|(_, each)| each.tag.is_some());
    let arms = known.iter().chain(&other).map(|(index, each)| variant(*index, each, tag_type));
    let arms = Vec::from_iter(arms);
    let size = arms.iter().map(|arm| arm.size.clone()).reduce(|all, size| quote!(#all.or(#size)));
    let (gets, emits) = (arms.iter().map(|arm| &arm.get), arms.iter().map(|arm| &arm.emit));

    let (ty, bits) = (&tag_type.ty, tag_type.bits(quote!(__tag)));
    let tag = named(quote!(<#ty as __nio::Record>::get_from(__input)), name);
    let unknown = named(quote!(__derive::unknown_tag(#bits, __position)), name);
    let unknown = other.is_empty().then(|| quote!(_ => #unknown));
    Part {
        size: quote!(__derive::Size::of::<#ty>().then(#size)),
        get: quote! {
            let __position = __input.position();
            let __tag = #tag;
            let __record = match __tag { #(#gets)* #unknown };
        },
        emit: quote!(match __this { #(#emits)* }),
    }
}

/// The value of `IS_FLAT`. It looks into vectors, and so stands apart from the size, which in a
/// recursive type would then depend on itself.
fn is_flat(model: &Model<'_>) -> TokenStream {
    let (mut frames, mut fields) = (vec![&model.frame], Vec::new());
    match &model.body {
        Body::Struct(own) => fields.extend(own),
        Body::Enum(_, variants) => {
            frames.extend(variants.iter().map(|variant| &variant.frame));
            fields.extend(variants.iter().flat_map(|variant| &variant.fields));
        }
    }
    frames.extend(fields.iter().map(|field| &field.frame));
    let is_anywhere = frames.iter().all(|frame| frame.pad_to.is_none());
    let magics = frames.iter().filter_map(|frame| frame.magic.as_ref());
    let fields = fields.iter().map(|Field { ty, count, .. }| match count {
        Some(_) => quote!(__derive::has_fixed_elements::<#ty>()),
        None => quote!(<#ty as __nio::Record>::IS_FLAT),
    });
    quote!(#is_anywhere #(& __derive::Size::of_value(&#magics).is_fixed)* #(& #fields)*)
}

pub fn expand(model: &Model<'_>) -> TokenStream {
    let Model { input, root, name, .. } = model;
    let (constants, content) = match &model.body {
        Body::Struct(fields) => (quote!(), structure(fields)),
        Body::Enum(tag, variants) => (tags(tag, variants), enumeration(name, tag, variants)),
    };
    let Part { size, get, emit } = content.framed(&model.frame, name, "type");

    let is_flat = is_flat(model);

    let mut generics = input.generics.clone();
    for parameter in input.generics.type_params().map(|parameter| &parameter.ident) {
        generics.make_where_clause().predicates.push(parse_quote!(#parameter: __nio::Record));
    }
    let (ident, (parameters, arguments, bounds)) = (&input.ident, generics.split_for_impl());
    let result = |value| quote!(::core::result::Result<#value, __nio::Error>);
    let (record, nothing) = (result(quote!(Self)), result(quote!(())));

    // Only once inlined do the checks of a fixed layout fold away. A recursive type goes through a
    // vector or a box, which end the inlining.
    quote! {
        const _: () = {
            use #root as __nio;
            use __nio::__derive;
            #constants

            #[automatically_derived]
            impl #parameters __nio::Record for #ident #arguments #bounds {
                const MIN_SIZE: usize = #size.min;
                const IS_FIXED: bool = #size.is_fixed;
                const IS_FLAT: bool = #is_flat;

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn get_from<__S: __nio::Storage>(__input: &mut __nio::ByteBuffer<__S>) -> #record {
                    #get
                    ::core::result::Result::Ok(__record)
                }

                #[inline]
                fn put_into<__S: __nio::StorageMut>(
                    &self,
                    __output: &mut __nio::ByteBuffer<__S>,
                ) -> #nothing {
                    <Self as __nio::Record>::emit(self, __output)
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn emit<__K: __derive::Sink>(__this: &Self, __sink: &mut __K) -> #nothing {
                    #emit
                    ::core::result::Result::Ok(())
                }
            }
        };
    }
}
