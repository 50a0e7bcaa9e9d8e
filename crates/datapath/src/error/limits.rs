//! The errors that any format, and any search of it, can run into.

use super::{Error, ErrorKind, Remedy, quoted};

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
pub(crate) fn too_many_waiting(segment: &str, max_record: usize) -> Error {
    let message = format!(
        "the matches up to here must wait, since {} could still give an earlier one, and take more than {max_record} bytes",
        quoted(segment)
    );
    Error::new(ErrorKind::LimitExceeded, message).with_remedy(Remedy::UseDocumentOrder)
}

#[cold]
pub(crate) fn too_many_ways(most: usize) -> Error {
    let message = format!(
        "the query's stacked `..` segments and lists lead to this value in more than {most} ways"
    );
    Error::new(ErrorKind::LimitExceeded, message)
}

#[cold]
pub(crate) fn too_many_names(max_record: usize) -> Error {
    let message = format!(
        "paths number the elements of each name, and the names here take more than {max_record} bytes"
    );
    Error::new(ErrorKind::LimitExceeded, message).with_remedy(Remedy::RaiseMaxRecord)
}

#[cold]
pub(crate) fn too_many(things: &str, max_record: usize) -> Error {
    let message = format!("the {things} take more than {max_record} bytes");
    Error::new(ErrorKind::LimitExceeded, message).with_remedy(Remedy::RaiseMaxRecord)
}

#[cold]
pub(crate) fn out_of_memory() -> Error {
    Error::new(ErrorKind::LimitExceeded, "there is not enough memory for what must be held here")
}

/// Makes room for `more` items, without aborting when memory is short.
#[inline(always)]
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), Error> {
    if items.capacity() - items.len() >= more {
        return Ok(());
    }
    items.try_reserve(more).map_err(|_| out_of_memory())
}

#[cold]
pub(crate) fn truncated(inside: &str) -> Error {
    let message = format!("the input ends inside {inside}, so it may be truncated");
    Error::new(ErrorKind::BadDocument, message)
}
