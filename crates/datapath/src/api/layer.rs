//! A file as a layer of settings.

use std::path::Path;

use crate::error::quoted;
use crate::pojo::Layer;
use crate::{Document, Error, ErrorKind, JsonPath, Result, Value};

impl Layer {
    /// The settings in a file of any [format](crate::Format), which its extension tells. A YAML or TOML
    /// file may be empty. Errors call the layer by the file's path, and one of syntax gives its line
    /// and column but quotes nothing.
    ///
    /// # Errors
    ///
    /// Those of [`Document::open`] and of reading; a second value is `bad-document`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().to_string_lossy();
        let roots = "$".parse::<JsonPath>()?.stream(Document::open(&path)?);
        let value = only_value(roots.map(|root| root.map_err(without_quotation)))
            .map_err(|error| error.prefixed(format_args!("in {}: ", quoted(&*name))))?;
        Ok(Self::from(value).named(&name))
    }
}

fn only_value(mut roots: impl Iterator<Item = Result<Value>>) -> Result<Value> {
    let first = roots.next().transpose()?;
    match roots.next().transpose()? {
        None => Ok(first.unwrap_or_default()),
        Some(_) => {
            Err(Error::new(ErrorKind::BadDocument, "a layer is one value, but there are more"))
        }
    }
}

/// What a reader quotes may be a password that lacks its quotes.
fn without_quotation(error: Error) -> Error {
    match error.position() {
        Some(position)
            if error.kind() == ErrorKind::BadDocument && error.message().contains('`') =>
        {
            Error::new(ErrorKind::BadDocument, "the syntax is wrong here").at(position)
        }
        _ => error,
    }
}
