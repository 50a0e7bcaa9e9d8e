//! The streaming JSON scanner: it validates text and indexes its tokens, a window at a time.
//!
//! Two readers fill one index. The vector reader only recognises plain JSON. Whatever it turns
//! down goes to the lexer, which knows every dialect and words every error, and which is also the
//! portable back end.

mod compact;
pub(crate) mod fault;
mod grammar;
pub(crate) mod index;
mod lexer;
pub(crate) mod node;
pub(crate) mod scanner;
mod spare;
pub(crate) mod string;
mod vector;
pub(crate) mod window;
pub(crate) mod word;

#[cfg(test)]
mod tests;
