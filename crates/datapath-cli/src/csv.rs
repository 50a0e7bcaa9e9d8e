//! `--csv` and `--tsv`.

use datapath::Encoder;

use crate::target::To;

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
    #[arg(long)]
    pub omit_header: bool,

    /// In a table, put no `'` before text that a spreadsheet would run as a formula
    #[arg(long)]
    pub no_guard: bool,
}

impl CsvArgs {
    pub fn format(&self) -> Option<To> {
        self.csv.then_some(To::Csv).or(self.tsv.then_some(To::Tsv))
    }

    /// Whether an option is given that only a table has use for.
    pub fn shapes_table(&self) -> bool {
        self.omit_header || self.no_guard
    }

    pub fn encoder(&self) -> Option<Encoder> {
        let encoder = self.csv.then(Encoder::csv).or(self.tsv.then(Encoder::tsv));
        encoder.map(|encoder| encoder.guard_formulas(!self.no_guard).with_header(!self.omit_header))
    }
}
