//! Reads the files of benches/targets, which say what is compared with what.

use std::collections::HashMap;

use anyhow::{Context, bail};
use toml_edit::{DocumentMut, Item, Table};

use crate::workspace::Workspace;

pub(super) struct Targets {
    pub(super) rows: Vec<Row>,
    /// Command lines, by name.
    pub(super) runs: HashMap<String, String>,
    /// The work and the name of each run of which only the memory is reported.
    pub(super) memory: Vec<(String, String)>,
    /// The most memory that a run may take, where that is not the usual target.
    pub(super) mebibytes: HashMap<String, f64>,
}

/// A comparison of two of criterion's ids, or of two runs.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) work: String,
    pub(super) ours: String,
    pub(super) peer: String,
    pub(super) peer_name: String,
    pub(super) target: Option<f64>,
    /// Whether it is also measured with the vector code capped.
    pub(super) vector: bool,
    /// The targets under those caps.
    pub(super) capped_targets: [Option<f64>; 2],
    pub(super) check: Check,
}

/// What must be the same in the output of two runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Check {
    Lines,
    LinesInAnyOrder,
    /// The types and the rows of Parquet.
    Parquet,
    /// They do different work.
    Nothing,
}

impl Targets {
    pub(super) fn read(workspace: &Workspace, suite: &str) -> anyhow::Result<Self> {
        let file = format!("benches/targets/{suite}.toml");
        Self::parse(&workspace.shell.read_file(&file)?).context(file)
    }

    fn parse(toml: &str) -> anyhow::Result<Self> {
        let document: DocumentMut = toml.parse()?;
        let pairs = |name| {
            let table = document.get(name).and_then(Item::as_table);
            let pair = |table, key: &str| Ok((key.to_owned(), text(table, key)?));
            let pairs = table
                .into_iter()
                .flat_map(|table| table.iter().map(move |(key, _)| pair(table, key)));
            pairs.collect::<anyhow::Result<Vec<_>>>()
        };
        let rows = document.get("row").and_then(Item::as_array_of_tables);
        Ok(Self {
            rows: rows.context("there is no row")?.iter().map(row).collect::<Result<_, _>>()?,
            runs: pairs("run")?.into_iter().collect(),
            memory: pairs("memory")?,
            mebibytes: (document.get("mebibytes").and_then(Item::as_table).into_iter().flatten())
                .map(|(run, size)| {
                    Ok((run.into(), size.as_float().context("a target is a float")?))
                })
                .collect::<anyhow::Result<_>>()?,
        })
    }
}

fn text(table: &Table, key: &str) -> anyhow::Result<String> {
    let text = table.get(key).and_then(Item::as_str);
    text.map(String::from).with_context(|| format!("`{key}` must be a string"))
}

fn row(table: &Table) -> anyhow::Result<Row> {
    let target =
        |key| table.get(key).map(|item| item.as_float().context("a target is a float")).transpose();
    Ok(Row {
        work: text(table, "work")?,
        ours: text(table, "ours")?,
        peer: text(table, "peer")?,
        peer_name: text(table, "peer_name")?,
        target: target("target")?,
        vector: table.get("vector").and_then(Item::as_bool).unwrap_or(false),
        capped_targets: [target("avx2_target")?, target("portable_target")?],
        check: match table.get("check").map(Item::as_str) {
            None => Check::Lines,
            Some(Some("any order")) => Check::LinesInAnyOrder,
            Some(Some("parquet")) => Check::Parquet,
            Some(Some("nothing")) => Check::Nothing,
            Some(_) => bail!("`check` is \"any order\", \"parquet\" or \"nothing\""),
        },
    })
}
