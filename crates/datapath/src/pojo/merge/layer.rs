//! The sources of settings that a merge takes.

use std::ffi::OsString;
use std::fmt;
use std::rc::Rc;

use super::patch::{Origin, Patch, Spelling};
use super::variables;
use crate::error::quoted;
use crate::pojo::{Pojo, PojoPath};
use crate::{Error, ErrorKind, Map, Result, Value};

/// Settings for [`merge`](crate::pojo::merge): a value, a file, environment variables or
/// `PATH=VALUE` arguments, or several of those, one [over](Self::then) the other.
///
/// An error names the layer that it is due to. `Debug` shows no value.
///
/// ```
/// # #[cfg(feature = "derive")] {
/// use datapath::pojo::{self, Layer, Pojo};
///
/// #[derive(Pojo, Clone, Default)]
/// struct Config {
///     agent_id: String,
///     ports: Vec<u16>,
/// }
///
/// let environment = Layer::variables("APP_", [("APP_AGENT_ID", "007"), ("APP_PORTS", "80,81")]);
/// let mut config = Config::default();
/// pojo::merge(&mut config, environment.then(Layer::assignments(["ports.1=443"])))?;
/// assert_eq!((&*config.agent_id, &*config.ports), ("007", &[80, 443][..]));
///
/// let error = pojo::merge(&mut config, Layer::variables("APP_", [("APP_PROTS", "1")])).unwrap_err();
/// assert!(error.to_string().ends_with("did you mean `APP_PORTS`?"));
/// # }
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Layer(Vec<Source>);

#[derive(Clone)]
struct Source {
    content: Content,
    name: Option<String>,
    ignores_unknown: bool,
}

#[derive(Clone)]
enum Content {
    Value(Value),
    Variables { prefix: String, variables: Vec<(String, OsString)> },
    Assignments(Vec<String>),
}

impl Layer {
    /// No settings.
    pub fn new() -> Self {
        Self::default()
    }

    fn of(content: Content) -> Self {
        Self(vec![Source { content, name: None, ignores_unknown: false }])
    }

    /// The process's environment variables that start with `prefix`, as they are now. A prefix
    /// that does not end in `_` is given one.
    ///
    /// The type that is merged into tells where a name's words part, and what the text means:
    ///
    /// | Variable | Sets |
    /// |---|---|
    /// | `APP_DB_MAX_IDLE` | `db.max_idle`, `db.maxIdle` or `db.max-idle`, whichever there is |
    /// | `APP_LOG__LEVEL` | `log.level`, even beside a field `log_level`, which `APP_LOG_LEVEL` is |
    /// | `APP_PORTS=80,443` | the whole list; JSON works too, also for a struct or a map |
    /// | `APP_PEERS_0_HOST` | a field of an entry, or of a new last one |
    /// | `APP_ZONES_EU_WEST_URL` | `url` under a key such as `eu-west`, or else under a new `eu_west` |
    /// | `APP_PROXY=` | an `Option` to `None`, unless its content takes the empty text |
    ///
    /// A new key is in lower case, unless it is written with a lower-case letter. In a JSON value,
    /// only `__` parts new names, and text stays text unless it replaces a number or a boolean.
    ///
    /// Any variable may be a secret, so no error repeats a value, apart from what your own
    /// `try_from` or setter says of a struct.
    pub fn env(prefix: &str) -> Self {
        Self::variables(prefix, std::env::vars_os())
    }

    /// As [`env`](Self::env), from these names and values: a `.env` file's, a test's, or the
    /// environment less those that mean something else.
    pub fn variables(
        prefix: &str,
        variables: impl IntoIterator<Item = (impl Into<OsString>, impl Into<OsString>)>,
    ) -> Self {
        let is_whole = prefix.is_empty() || prefix.ends_with('_');
        let prefix = [prefix, if is_whole { "" } else { "_" }].concat();
        let variables = (variables.into_iter())
            .map(|(name, value)| (name.into().to_string_lossy().into_owned(), value.into()))
            .filter(|(name, _)| name.starts_with(&prefix))
            .collect();
        Self::of(Content::Variables { prefix, variables })
    }

    /// Arguments such as `server.ports[0]=80`, in order. The [path](PojoPath::from_shorthand) ends
    /// at the first `=`, and the type there decides what the text means.
    pub fn assignments(assignments: impl IntoIterator<Item: Into<String>>) -> Self {
        Self::of(Content::Assignments(assignments.into_iter().map(Into::into).collect()))
    }

    /// These settings with `later` over them.
    ///
    /// One merge of both does more than two merges: a new struct may take its required fields from
    /// either, `try_from` sees only the outcome, and a failure changes nothing.
    pub fn then(mut self, later: impl Into<Self>) -> Self {
        self.0.extend(later.into().0);
        self
    }

    /// Sets what errors call these settings, such as `--set`.
    pub fn named(mut self, name: &str) -> Self {
        self.0.iter_mut().for_each(|source| source.name = Some(name.into()));
        self
    }

    /// Passes over the names in these settings that the type lacks, which are otherwise errors.
    pub fn ignore_unknown(mut self) -> Self {
        self.0.iter_mut().for_each(|source| source.ignores_unknown = true);
        self
    }

    /// All the settings as one patch for `root`. None if there are none.
    pub(super) fn into_patch(self, root: &dyn Pojo) -> Result<Option<Patch>> {
        let mut all = None;
        for (layer, Source { content, name, ignores_unknown }) in self.0.into_iter().enumerate() {
            let origin =
                |name, spelling| Rc::new(Origin { layer, name, spelling, ignores_unknown });
            let name = name.map(quoted);
            let patches = match content {
                // An empty YAML file is null.
                Content::Value(Value::Null) => Vec::new(),
                Content::Value(value) => {
                    vec![Patch::of_value(value, &origin(name, Spelling::Json))?]
                }
                Content::Assignments(assignments) => {
                    let origin = origin(name, Spelling::Text);
                    let patch = |(text, number): (&String, _)| assignment(text, number, &origin);
                    let patches = assignments.iter().zip(1..).map(patch);
                    patches.collect::<Result<_>>().map_err(|error| origin.blame(error))?
                }
                Content::Variables { prefix, variables } => {
                    let origin = |variable: &str| {
                        let owner = name.as_ref().map(|name| format!(" of {name}"));
                        let owner = owner.unwrap_or_default();
                        let name = format!("the variable {}{owner}", quoted(variable));
                        origin(Some(name), Spelling::HiddenText)
                    };
                    variables::patches(&prefix, variables, root, all.as_ref(), origin)?
                }
            };
            for patch in patches {
                match &mut all {
                    Some(all) => Patch::absorb(all, patch),
                    None => all = Some(patch),
                }
            }
        }
        Ok(all)
    }
}

fn assignment(text: &str, number: usize, origin: &Rc<Origin>) -> Result<Patch> {
    // Without its `=`, there is no telling where a secret starts.
    let (path, text) = text.split_once('=').ok_or_else(|| {
        let why = format!("assignment {number} has no `=` between its path and its value");
        Error::new(ErrorKind::IllegalPath, why)
    })?;
    let path = PojoPath::from_shorthand(path)?;
    let route = path.route();
    if let Some(at) = route.segments.iter().position(|segment| segment.is_function()) {
        let why = "a merge calls no function; a name that starts with `@` needs double quotes";
        return Err(route.error_at(at, Error::new(ErrorKind::IllegalPath, why)));
    }
    Patch::of_text(route.segments.iter().map(|it| it.name().into()).collect(), text.into(), origin)
}

impl From<Value> for Layer {
    fn from(value: Value) -> Self {
        Self::of(Content::Value(value))
    }
}

impl From<Map> for Layer {
    fn from(members: Map) -> Self {
        Value::from(members).into()
    }
}

impl From<serde_json::Value> for Layer {
    fn from(value: serde_json::Value) -> Self {
        Value::from(value).into()
    }
}

impl fmt::Debug for Layer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.0.iter().map(|source| match (&source.name, &source.content) {
            (Some(name), _) => name,
            (_, Content::Variables { prefix, .. }) => prefix,
            (_, Content::Value(_)) => "a value",
            (_, Content::Assignments(_)) => "assignments",
        });
        f.debug_tuple("Layer").field(&Vec::<&str>::from_iter(names)).finish()
    }
}
