//! `--to` and `--output`: what form the matches get, and where they go.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use datapath::Output;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct TargetArgs {
    /// Print the matches in this format [default: jsonl, or by the name of --output]
    #[arg(long, value_name = "FORMAT", conflicts_with_all = ["table", "count"])]
    to: Option<To>,

    /// Write to this file, which is replaced only if there is no error
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// The columns of Arrow or Parquet, as in `service string, ms long`; a last `...` leaves out others
    #[arg(long, value_name = "COLUMNS")]
    pub schema: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum To {
    #[value(alias = "ndjson")]
    Jsonl,
    Json,
    #[value(alias = "yml")]
    Yaml,
    Toml,
    Csv,
    Tsv,
    Table,
    Xlsx,
    #[value(alias = "arrows")]
    Arrow,
    Parquet,
}

impl To {
    /// What the printer is to give. None leaves that to the command.
    pub fn output(self) -> Option<Output> {
        Some(match self {
            Self::Jsonl | Self::Xlsx | Self::Arrow | Self::Parquet => return None,
            Self::Json => Output::Json,
            Self::Yaml => Output::Yaml,
            Self::Toml => Output::Toml,
            Self::Csv => Output::Csv,
            Self::Tsv | Self::Table => Output::Tsv,
        })
    }

    pub fn is_table(self) -> bool {
        matches!(self, Self::Csv | Self::Tsv | Self::Table)
    }

    pub fn is_typed(self) -> bool {
        matches!(self, Self::Xlsx | Self::Arrow | Self::Parquet)
    }
}

impl TargetArgs {
    pub fn is_given(&self) -> bool {
        self.to.is_some()
    }

    /// The format that `--to` asks for, or else that which another option has `chosen`, or else the
    /// file's name.
    pub fn format(&self, chosen: Option<To>) -> Result<Option<To>, String> {
        let extension = self.output.as_deref().and_then(Path::extension).unwrap_or_default();
        let extension = extension.to_string_lossy().to_ascii_lowercase();
        match &*extension {
            "gz" | "zst" | "bz2" | "xz" => {
                Err("--output does not compress; pipe the output into a program that does".into())
            }
            "xml" | "xls" | "feather" if self.to.or(chosen).is_none() => {
                Err(format!("there is no output in `.{extension}`; --to names a format"))
            }
            _ => Ok(self.to.or(chosen).or(To::from_str(&extension, false).ok())),
        }
    }
}
