//! `datapath query`.

use datapath::pojo::Edit;
use datapath::{JsonPath, Output, ReadOptions, Result, Search};

use crate::edit;
use crate::input::Input;
use crate::report::Report;
use crate::search::SearchArgs;

/// Print the matches of a JSONPath (RFC 9535), one a line, or change them all
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Query {
    /// JSONPath such as `$..book[?@.price<10].title`, or jq's spelling such as `.a[].b`
    #[arg(value_name = "JSONPATH")]
    path: String,
    /// Print matches in the order of the text and not the RFC's, so that none waits in memory
    #[arg(long, help_heading = "Output")]
    document_order: bool,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    edit: EditArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Editing")]
#[command(group(
    clap::ArgGroup::new("change")
        .conflicts_with_all(["select", "limit", "count", "with_path", "raw", "pretty", "lossy"])
        .conflicts_with_all(crate::compute::RESHAPING)
.conflicts_with_all(["filter", "nul", "with_filename", "with_line", "csv", "tsv", "to", "output", "schema"])
        .conflicts_with_all(["skip_bad_lines", "skip_prefix", "glob", "range"])
))]
#[command(group(clap::ArgGroup::new("value")))]
struct EditArgs {
    /// Print the document with every match replaced by VALUE, which is read as for `set`
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, groups = ["change", "value"])]
    set: Option<String>,
    /// Print the document with VALUE added to every match, which must be an array
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, groups = ["change", "value"])]
    append: Option<String>,
    /// Print the document with every match removed
    #[arg(long, group = "change")]
    remove: bool,
    /// With --set, also add the path's last name to the objects that lack it
    #[arg(long, requires = "set", conflicts_with_all = ["append", "remove"])]
    create: bool,
    /// Store VALUE as a string, whatever it looks like
    #[arg(long, requires = "value", conflicts_with = "remove")]
    string: bool,
    /// Store VALUE as JSON, whatever it replaces, and refuse any other
    #[arg(long, requires = "value", conflicts_with_all = ["remove", "string"])]
    json: bool,
    /// Replace each FILE atomically instead of printing
    #[arg(short, long, requires_all = ["change", "files"])]
    in_place: bool,
    /// Edit even if a condition holds only by accident, or a FILE is read-only or has hard links
    #[arg(long, requires = "change")]
    force: bool,
}

const EXAMPLES: &str = "\
The word `query` may be left out.

Examples:
  datapath '$.packages.*.version' package-lock.json
  datapath '$.users[?@.name==$who].id' users.json --arg who \"$USER\"
  datapath . app.jsonl -w 'level==\"error\" || !user' -s time,msg
  datapath . app.jsonl --group-by service -s 'count(),p95(ms)'
  datapath . app.jsonl --sort-by 'ms desc' -n 10 -s 'path,s=ms / 1000'
  datapath '.cells[].outputs' notebook.ipynb --set '[]' --in-place";

impl Query {
    pub fn run(self, report: &mut Report) {
        let options = self.search.document.read_options();
        let path = JsonPath::from_shorthand(&self.path)
            .map(|path| Search::from(path).in_document_order(self.document_order));
        let Some(search) = self.search.compile(path, report) else { return };
        match self.edit.edit(&search, options) {
            Ok(None) => self.search.print(&search, Output::Matches, report),
            Ok(Some(_)) if !self.edit.in_place && self.search.files.len() > 1 => {
                report.fail(
                    "unsupported",
                    "only one edited document can be printed; --in-place edits several",
                );
            }
            Ok(Some(edit)) => {
                let (inputs, EditArgs { in_place, force, .. }) =
                    (Input::all(self.search.files), self.edit);
                edit::apply(&edit, &inputs, options, in_place, force, report);
                for warning in search.warnings_after(inputs.iter().map(|input| &input.monitor)) {
                    report.warning(None, &warning);
                }
            }
            Err(error) => report.error(None, &error),
        }
    }
}

impl EditArgs {
    fn edit(&self, search: &Search, options: ReadOptions) -> Result<Option<Edit>> {
        let value = |text| edit::value_of(text, self.string, self.json, options);
        let edit = match (&self.set, &self.append) {
            (Some(text), _) => Edit::set_all(search, value(text)?),
            (_, Some(text)) => Edit::append_to_all(search, value(text)?),
            _ if self.remove => Edit::remove_all(search),
            _ => return Ok(None),
        };
        Ok(Some(edit.create(self.create).force(self.force)))
    }
}
