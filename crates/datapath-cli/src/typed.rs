//! `--to arrow`, `parquet` and `xlsx`, which are features of the build.

use std::fs::File;
use std::io::Write;

use datapath::{Document, Result, Search};
#[cfg(any(feature = "arrow", feature = "xlsx"))]
use datapath_arrow::{Format, Schema, Table};

use crate::target::To;

const NOT_BUILT: &str = "this build has no such output; take a release archive, or add \
    `--features full` to `cargo install`";

/// An output that this build can write.
#[cfg(any(feature = "arrow", feature = "xlsx"))]
pub struct Typed {
    format: Format,
    schema: Option<Schema>,
}

#[cfg(any(feature = "arrow", feature = "xlsx"))]
impl Typed {
    pub fn new(to: To, schema: Option<&str>) -> Result<Self, String> {
        let format = match to {
            #[cfg(feature = "arrow")]
            To::Arrow => Format::Arrow,
            #[cfg(feature = "arrow")]
            To::Parquet => Format::Parquet,
            #[cfg(feature = "xlsx")]
            To::Xlsx => Format::Xlsx,
            _ => return Err(NOT_BUILT.into()),
        };
        let schema = schema.map(str::parse::<Schema>).transpose();
        Ok(Self { format, schema: schema.map_err(|error| error.to_string())? })
    }

    pub fn write(
        &self,
        search: &Search,
        limit: Option<u64>,
        threads: usize,
        documents: impl Iterator<Item = Result<Document<'static, File>>> + Send,
        out: impl Write + Send,
        report: impl FnMut(usize, Result<u64>) + Send,
    ) -> Result<()> {
        let table = Table::new(search).schema(self.schema.clone()).limit(limit).threads(threads);
        table.write(documents, self.format, out, report)
    }
}

/// This build can write none.
#[cfg(not(any(feature = "arrow", feature = "xlsx")))]
pub enum Typed {}

#[cfg(not(any(feature = "arrow", feature = "xlsx")))]
impl Typed {
    pub fn new(_: To, _: Option<&str>) -> Result<Self, String> {
        Err(NOT_BUILT.into())
    }

    pub fn write(
        &self,
        _: &Search,
        _: Option<u64>,
        _: usize,
        _: impl Iterator<Item = Result<Document<'static, File>>>,
        _: impl Write,
        _: impl FnMut(usize, Result<u64>),
    ) -> Result<()> {
        match *self {}
    }
}
