//! `--csv` and `--tsv`.

use datapath::{Encoder, Output, Printer};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct CsvArgs {
    /// Print a header and rows of CSV; without --select, once the input has ended
    #[arg(long, group = "table")]
    csv: bool,
    /// Print a header and rows with tabs between the cells
    #[arg(long, group = "table")]
    tsv: bool,
    /// Leave out the table's header
    #[arg(long, requires = "table")]
    omit_header: bool,

    /// In a table, put no `'` before text that a spreadsheet would run as a formula
    #[arg(long, requires = "table")]
    no_guard: bool,
}

impl CsvArgs {
    pub fn is_table(&self) -> bool {
        self.csv || self.tsv
    }

    /// `printer`, set to print the table if one is wanted.
    pub fn apply<'q>(&self, printer: Printer<'q>) -> Printer<'q> {
        let output = self.csv.then_some(Output::Csv).or(self.tsv.then_some(Output::Tsv));
        output.map_or(printer, |output| {
            printer.output(output).guard_formulas(!self.no_guard).with_header(!self.omit_header)
        })
    }

    pub fn encoder(&self) -> Option<Encoder> {
        let encoder = self.csv.then(Encoder::csv).or(self.tsv.then(Encoder::tsv));
        encoder.map(|encoder| encoder.guard_formulas(!self.no_guard).with_header(!self.omit_header))
    }
}
