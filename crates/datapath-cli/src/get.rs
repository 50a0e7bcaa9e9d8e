//! `datapath get`.

use std::path::PathBuf;

use crate::address::Address;
use crate::input::Input;
use crate::options::{DocumentArgs, StyleArgs};
use crate::report::Report;
use crate::{output, progress, terminal};

/// Print the value at a dotted path
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Get {
    /// Names and indexes joined by dots: `server.ports.0`, `server.ports[0]`, `hosts."a.example"`
    #[arg(value_name = "POJOPATH")]
    path: String,
    /// The document [default: standard input]
    file: Option<PathBuf>,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    document: DocumentArgs,
}

const EXAMPLES: &str = "\
Examples:
  datapath get server.ports.0 config.json
  datapath get 'dependencies.\"@types/node\"' package.json --raw
  datapath get project.version pom.xml --raw";

impl Get {
    pub fn run(self, report: &mut Report) {
        let path = match self.path.parse() {
            Ok(path) => path,
            Err(error) => return report.error(None, &error),
        };
        let input = Input::new(self.file);
        let printed = progress::during(std::slice::from_ref(&input), true, || {
            let (document, style) = (
                input.document(self.document.read_options())?,
                self.style.style().color(terminal::has_color()),
            );
            match &path {
                Address::One(path) => path.print(document, style, output::values()),
                Address::Each(path) => {
                    path.printer().style(style).print(document, output::values())
                }
            }
        });
        report.offers_lossy = true;
        if report.outcome(&input, printed) == Some(0) {
            report.found_nothing();
        }
    }
}
