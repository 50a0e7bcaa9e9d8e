//! `datapath query`.

use datapath::pojo::Edit;
use datapath::{JsonPath, Output, ReadOptions, Search};

use crate::edit::{self, ValueArgs};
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
#[command(group(clap::ArgGroup::new("meaning").multiple(true).requires("value").args(["string", "json", "from_file"])))]
#[command(group(clap::ArgGroup::new("naming").requires("change").args(["attribute", "element"])))]
struct EditArgs {
    /// Print the document with every match replaced by VALUE, which is read as for `set`
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, groups = ["change", "value"])]
    set: Option<String>,
    /// Print the document with VALUE added to every match, which must be an array or an XML element
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, groups = ["change", "value"])]
    append: Option<String>,
    /// Print the document with every match removed
    #[arg(long, group = "change")]
    remove: bool,
    /// Print the document with every match given the name NAME, which must be free
    #[arg(long, value_name = "NAME", group = "change")]
    rename: Option<String>,
    /// Print the document with a merge patch (RFC 7386) applied to every match; null removes
    #[arg(long, value_name = "VALUE", groups = ["change", "value"])]
    merge: Option<String>,
    /// Print the document with every match replaced by an expression of it, such as `@ + 1`
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, group = "change")]
    update: Option<String>,
    /// With --set, also add the path's last name to the objects that lack it
    #[arg(long, requires = "set", conflicts_with_all = ["append", "remove", "rename", "merge", "update"])]
    create: bool,
    #[command(flatten)]
    meaning: ValueArgs,
    /// Replace each FILE atomically instead of printing
    #[arg(short, long, requires_all = ["change", "files"])]
    in_place: bool,
    /// Edit even if a condition holds only by accident, --update gives null, or a FILE is protected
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
        let edit = self.edit.edit(&search, options, report);
        let Some(edit) = edit else {
            if !report.has_failed() {
                self.search.print(&search, Output::Matches, report);
            }
            return;
        };
        let (inputs, EditArgs { in_place, force, .. }) = (Input::all(self.search.files), self.edit);
        edit::apply(&edit, &inputs, options, in_place, force, report);
        for warning in search.warnings_after(inputs.iter().map(|input| &input.monitor)) {
            report.warning(None, &warning);
        }
    }
}

impl EditArgs {
    /// None if there is no edit, or an error has been reported.
    fn edit(&self, search: &Search, options: ReadOptions, report: &mut Report) -> Option<Edit> {
        let meaning = &self.meaning;
        let edit = match self {
            Self { set: Some(text), .. } => {
                Edit::set_all(search, meaning.value_of(text, options, report)?)
            }
            Self { append: Some(text), .. } => {
                Edit::append_to_all(search, meaning.value_of(text, options, report)?)
            }
            Self { merge: Some(text), .. } => {
                Edit::merge_all(search, meaning.data_of(text, options, report)?)
            }
            Self { update: Some(text), .. } => Edit::update_all(
                search,
                text.parse().inspect_err(|error| report.error(None, error)).ok()?,
            ),
            Self { rename: Some(name), .. } => Edit::rename_all(search, name),
            Self { remove: true, .. } => Edit::remove_all(search),
            _ => return None,
        };
        Some(meaning.shape(edit).create(self.create).force(self.force))
    }
}
