//! The options that filter, shape, group and sort the matches.

use datapath::{Filter, Result, Search, SearchPath, Value};

const MATCHING: &str = "Matching";
const COMPUTING: &str = "Computing";

#[derive(clap::Args)]
pub struct ComputeArgs {
    /// Keep a match only if this holds, as in `level=="error" && ms>100`
    #[arg(short, long = "where", value_name = "EXPR", allow_hyphen_values = true, help_heading = MATCHING)]
    where_: Vec<String>,

    /// Clauses such as `level=error,warn;ms>100`, with = != == < <= > >= ~=
    #[arg(short, long, value_name = "FILTER", allow_hyphen_values = true, help_heading = MATCHING)]
    filter: Vec<String>,

    /// Give `$NAME` in the path and in expressions a string
    #[arg(long, num_args = 2, value_names = ["NAME", "TEXT"], allow_hyphen_values = true, help_heading = MATCHING)]
    arg: Vec<String>,

    /// Give `$NAME` any value, written as JSON
    #[arg(long, num_args = 2, value_names = ["NAME", "JSON"], allow_hyphen_values = true, help_heading = MATCHING)]
    argjson: Vec<String>,

    /// Make a record of each entry of this array, before it is tested; may be repeated
    #[arg(long, value_name = "PATH", help_heading = MATCHING)]
    unnest: Vec<String>,

    /// Keep only the first match of each combination of these keys
    #[arg(long, value_name = "KEYS", allow_hyphen_values = true, help_heading = MATCHING)]
    unique_by: Option<String>,

    /// The columns to print, as in `id,user.name,total=price * n` or `count(),p95(ms)`
    #[arg(short, long, value_name = "COLUMNS", allow_hyphen_values = true, help_heading = COMPUTING)]
    select: Option<String>,

    /// Print a row for each group, with the aggregates of --select
    #[arg(long, value_name = "KEYS", allow_hyphen_values = true, help_heading = COMPUTING, group = "groups")]
    group_by: Option<String>,

    /// Count the matches of each group, the largest first
    #[arg(long, value_name = "KEYS", allow_hyphen_values = true, help_heading = COMPUTING, group = "groups")]
    #[arg(conflicts_with = "select")]
    count_by: Option<String>,

    /// Sort by columns or keys, as in `ms desc,id`
    #[arg(long, value_name = "KEYS", allow_hyphen_values = true, help_heading = COMPUTING)]
    sort_by: Option<String>,
}

/// The options that make rows of the matches, and so go with no result and no edit.
pub const RESHAPING: [&str; 5] = ["unnest", "unique_by", "group_by", "count_by", "sort_by"];

impl ComputeArgs {
    /// Whether the last column is a count, to draw as a bar.
    pub fn only_counts(&self) -> bool {
        self.count_by.is_some()
    }

    /// `search` with all these options. An error comes with the option that it is in, if that is not
    /// clear from its text.
    pub fn apply(&self, mut search: Search) -> Result<Search, (Option<String>, datapath::Error)> {
        for pair in self.arg.chunks_exact(2) {
            search = search.bind(&pair[0], &*pair[1]);
        }
        for pair in self.argjson.chunks_exact(2) {
            let value = pair[1]
                .parse::<Value>()
                .map_err(|error| (Some(format!("--argjson {}", pair[0])), error))?;
            search = search.bind(&pair[0], value);
        }
        self.shape(search).map_err(|error| (None, error))
    }

    fn shape(&self, mut search: Search) -> Result<Search> {
        for filter in &self.filter {
            search = search.with_filter(&Filter::from_shorthand(filter)?)?;
        }
        if let Some(columns) = &self.select {
            search = search.with_columns(columns.parse()?);
        }
        for condition in &self.where_ {
            search = search.with_predicate(condition.parse()?);
        }
        for path in &self.unnest {
            search = search.unnest(SearchPath::from_shorthand(path)?);
        }
        if let Some(keys) = &self.unique_by {
            search = search.unique_by(keys.parse()?);
        }
        // Without keys, the match is its own.
        let keys =
            |keys: &str| if keys.trim_matches([',', ' ']).is_empty() { "." } else { keys }.parse();
        search = match (&self.group_by, &self.count_by) {
            (Some(own), _) => search.group_by(keys(own)?),
            (_, Some(own)) => search.count_by(keys(own)?),
            _ => search,
        };
        if let Some(keys) = &self.sort_by {
            search = search.sort_by(keys.parse()?);
        }
        search.check().map(|()| search)
    }
}
