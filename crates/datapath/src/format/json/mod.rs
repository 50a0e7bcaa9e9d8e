//! The streaming JSON scanner: it validates text and indexes its tokens, a window at a time.
//!
//! Two readers fill one index. The vector reader only recognises plain JSON. Whatever it turns
//! down goes to the lexer, which knows every dialect and words every error, and which is also the
//! portable back end.

mod fault;
mod grammar;
mod lexer;
pub(crate) mod scanner;
mod vector;

#[cfg(test)]
mod tests;
