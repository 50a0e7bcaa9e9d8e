//! The errors that any format, and any search of it, can run into.

use super::{Error, ErrorKind, Remedy};

#[cold]
pub(crate) fn too_deep(max_depth: usize) -> Error {
    let message = format!("the document nests more than {max_depth} levels deep");
    Error::new(ErrorKind::LimitExceeded, message).with_remedy(Remedy::RaiseMaxDepth)
}

#[cold]
pub(crate) fn too_long(max_record: usize) -> Error {
    let message = format!(
        "the value that starts here must be held whole, and is longer than {max_record} bytes"
    );
    Error::new(ErrorKind::LimitExceeded, message).with_remedy(Remedy::RaiseMaxRecord)
}

#[cold]
pub(crate) fn out_of_memory() -> Error {
    Error::new(ErrorKind::LimitExceeded, "there is not enough memory for what must be held here")
}

#[cold]
pub(crate) fn truncated(inside: &str) -> Error {
    let message = format!("the input ends inside {inside}, so it may be truncated");
    Error::new(ErrorKind::BadDocument, message)
}
