//! Turns the expression of a `count` into checked arithmetic on the fields before it.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{BinOp, Error, Expr, Lit, LitInt, Member, Result};

use crate::attributes::literal;
use crate::model::binding;

/// The fields of a struct or variant, seen from the one at `index`. Each earlier one is bound to a
/// reference.
pub struct Scope<'a> {
    pub members: &'a [Member],
    pub index: usize,
}

impl Scope<'_> {
    pub fn count(&self, expression: &Expr) -> Result<TokenStream> {
        if literal(expression).is_some() {
            let why = "a count names an earlier field, as `len` or `self.0` does; \
                       a fixed number of elements is an array";
            return Err(Error::new_spanned(expression, why));
        }
        self.arithmetic(expression)
    }

    fn arithmetic(&self, expression: &Expr) -> Result<TokenStream> {
        let operand = match (expression, literal(expression)) {
            (_, Some(Lit::Int(number))) => {
                let wide = LitInt::new(&format!("{}i128", number.base10_digits()), number.span());
                quote!(#wide)
            }
            (Expr::Paren(inner), _) => return self.arithmetic(&inner.expr),
            (Expr::Group(inner), _) => return self.arithmetic(&inner.expr),
            (Expr::Binary(binary), _) => {
                let (left, right) =
                    (self.arithmetic(&binary.left)?, self.arithmetic(&binary.right)?);
                let step = match binary.op {
                    BinOp::Add(_) => quote!(Add::add),
                    BinOp::Sub(_) => quote!(Sub::sub),
                    BinOp::Mul(_) => quote!(Mul::mul),
                    BinOp::Div(_) => quote!(Div::div),
                    BinOp::Rem(_) => quote!(Rem::rem),
                    BinOp::BitAnd(_) => quote!(BitAnd::bitand),
                    BinOp::Shl(_) => quote!(Shl::shl),
                    BinOp::Shr(_) => quote!(Shr::shr),
                    _ => {
                        let why = "a count takes the operators `+ - * / % & << >>`";
                        return Err(Error::new_spanned(binary.op, why));
                    }
                };
                return Ok(quote!(::core::ops::#step(#left, #right)));
            }
            _ => self.operand(expression)?,
        };
        Ok(quote_spanned!(expression.span()=> __derive::Count::of(#operand)))
    }

    fn operand(&self, expression: &Expr) -> Result<TokenStream> {
        match expression {
            Expr::Group(inner) => self.operand(&inner.expr),
            Expr::Path(path) => match path.path.get_ident() {
                Some(name)
                    if self.position(&name.clone().into()).is_some() || !is_constant(name) =>
                {
                    self.field(&name.clone().into())
                }
                _ => Ok(quote!(#path)),
            },
            Expr::Field(access) => match &*access.base {
                Expr::Path(base) if base.path.is_ident("self") => self.field(&access.member),
                base => {
                    let (base, member) = (self.operand(base)?, &access.member);
                    Ok(quote!(#base.#member))
                }
            },
            Expr::MethodCall(call) if call.args.is_empty() => {
                let (receiver, method) = (self.operand(&call.receiver)?, &call.method);
                let turbofish = &call.turbofish;
                Ok(quote!(#receiver.#method #turbofish()))
            }
            Expr::Cast(_) => {
                Err(Error::new_spanned(expression, "a count takes any integer type: drop the cast"))
            }
            _ => Err(Error::new_spanned(
                expression,
                "a count is made of earlier fields, their methods without arguments, integers and \
                 constants",
            )),
        }
    }

    fn position(&self, member: &Member) -> Option<usize> {
        self.members.iter().position(|each| name(each) == name(member))
    }

    fn field(&self, member: &Member) -> Result<TokenStream> {
        let why = match self.position(member) {
            Some(index) if index < self.index => {
                let binding = binding(index);
                return Ok(quote!((*#binding)));
            }
            Some(_) => format!("`{}` must come before the vector that it counts", name(member)),
            None => format!("there is no field `{}`", name(member)),
        };
        Err(Error::new_spanned(member, why))
    }
}

fn is_constant(name: &syn::Ident) -> bool {
    name.to_string().starts_with(char::is_uppercase)
}

pub fn name(member: &Member) -> String {
    match member {
        Member::Named(name) => name.unraw().to_string(),
        Member::Unnamed(index) => index.index.to_string(),
    }
}
