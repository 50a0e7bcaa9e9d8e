//! Layers a typed configuration: its defaults, a TOML or YAML file, the variables that start with
//! `APP_`, and `--set key=value`. It prints the outcome without its secrets, or lists the keys.
//!
//! ```text
//! APP_LOG_LEVEL=debug cargo run -p datapath --example overrides -- --set server.timeout=1m30s
//! cargo run -p datapath --example overrides -- --config app.toml
//! cargo run -p datapath --example overrides -- --keys
//! ```

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use datapath::pojo::{self, Layer, Pojo, Type};
use regex::Regex;

#[derive(Pojo, Clone, Default)]
struct Config {
    server: Server,
    log: Log,
    limits: BTreeMap<String, u32>,
}

#[derive(Pojo, Clone)]
struct Server {
    host: String,
    ports: Vec<u16>,
    timeout: Duration,
    tls: Option<Tls>,
}

impl Default for Server {
    fn default() -> Self {
        let timeout = Duration::from_secs(30);
        Self { host: "localhost".into(), ports: vec![8080], timeout, tls: None }
    }
}

#[derive(Pojo, Clone)]
struct Tls {
    certificate: PathBuf,
    #[serde(skip_serializing)]
    passphrase: String,
    #[serde(default = "yes")]
    verify: bool,
}

fn yes() -> bool {
    true
}

#[derive(Pojo, Clone, Default)]
struct Log {
    level: Level,
    targets: Vec<String>,
    #[pojo(text)]
    filter: Option<Regex>,
}

#[derive(Pojo, Clone, Default)]
#[pojo(rename_all = "lowercase")]
enum Level {
    Debug,
    #[default]
    Info,
    Error,
}

const USAGE: &str = "usage: overrides [--config FILE]... [--set PATH=VALUE]... [--keys]";

fn keys() -> datapath::Result<String> {
    let mut lines = Vec::new();
    for key in Type::of::<Config>().paths()?.iter().filter(|key| key.is_leaf()) {
        let choices = key.declared().variants().collect::<Vec<_>>().join("|");
        let takes = if choices.is_empty() { key.declared().to_string() } else { choices };
        lines.push(format!("{:24} {takes}", key.path()));
    }
    Ok(lines.join("\n"))
}

fn run(
    mut arguments: impl Iterator<Item = String>,
    environment: Layer,
) -> Result<String, Box<dyn Error>> {
    let (mut files, mut assignments) = (Layer::new(), Vec::new());
    while let Some(flag) = arguments.next() {
        match (&*flag, arguments.next()) {
            ("--config", Some(file)) => files = files.then(Layer::open(file)?),
            ("--set", Some(assignment)) => assignments.push(assignment),
            ("--keys", None) => return Ok(keys()?),
            _ => return Err(USAGE.into()),
        }
    }
    let mut config = Config::default();
    let assignments = Layer::assignments(assignments).named("--set");
    pojo::merge(&mut config, files.then(environment).then(assignments))?;
    Ok(format!("{:#}", &config as &dyn Pojo))
}

fn main() -> ExitCode {
    match run(std::env::args().skip(1), Layer::env("APP_")) {
        Ok(output) => println!("{output}"),
        Err(error) => {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use datapath::Value;

    use super::*;

    /// The output or the error, without the temporary folder's name.
    fn outcome((name, text): (&str, &str), variables: &[(&str, &str)], set: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join(name);
        std::fs::write(&file, text).unwrap();
        let arguments = ["--config", file.to_str().unwrap(), "--set", set].map(String::from);
        match run(arguments.into_iter(), Layer::variables("APP_", variables.iter().copied())) {
            Ok(json) => json.parse::<Value>().unwrap().to_string(),
            Err(error) => error.to_string().replace(file.to_str().unwrap(), name),
        }
    }

    #[test]
    fn each_layer_lies_over_those_before_it() {
        let toml =
            "[server]\nhost = 'file'\nports = [1, 2]\ntls.certificate = 'a.pem'\n[limits]\nup = 1";
        let yaml = "server:\n  host: file\n  ports: [1, 2]\n  tls: {certificate: a.pem}\nlog:\nlimits: {up: 1}";
        let variables = [
            ("APP_SERVER_HOST", "007"),
            ("APP_SERVER_PORTS_0", "3"),
            ("APP_SERVER_TLS_PASSPHRASE", "sesame"),
            ("APP_LIMITS_MAX_BODY", "9"),
        ];
        for file in [("app.toml", toml), ("app.yaml", yaml)] {
            assert_eq!(
                outcome(file, &variables, "server.ports[0]=4"),
                concat!(
                    r#"{"server":{"host":"007","ports":[4,2],"timeout":30.0,"#,
                    r#""tls":{"certificate":"a.pem","verify":true}},"#,
                    r#""log":{"level":"info","targets":[],"filter":null},"limits":{"max_body":9,"up":1}}"#
                )
            );
        }
    }

    #[test]
    fn errors_name_the_layer() {
        let (empty, fine) = (("app.yaml", "# nothing yet\n"), "log.level=debug");
        assert_eq!(
            outcome(("app.toml", "log.levle = 'info'"), &[], fine),
            "in `app.toml`, at `log.levle`: `Log` has no property `levle` (it has `level`, `targets`, `filter`); did you mean `level`?"
        );
        let malformed = outcome(("app.toml", "[server.tls]\npassphrase = sesame"), &[], fine);
        assert!(malformed.starts_with("line 2, column 14: in `app.toml`: "), "{malformed}");
        assert_eq!(
            outcome(("app.yaml", "log:\n---\nlog:"), &[], fine),
            "in `app.yaml`: a layer is one value, but there are more"
        );
        assert!(!malformed.contains("sesame"), "{malformed}");
        assert_eq!(
            outcome(("app.json", r#"{"passphrase": sesame}"#), &[], fine),
            "line 1, column 16: in `app.json`: the syntax is wrong here"
        );
        assert_eq!(
            outcome(empty, &[("APP_SERVER_TIMEOUT", "soon")], fine),
            "in the variable `APP_SERVER_TIMEOUT`, at `server.timeout`: the value does not fit `Duration`"
        );
        assert_eq!(
            outcome(empty, &[], "server.tls.certificate=a.pem"),
            "in `--set`, at `server.tls`: `Tls` needs a value for `passphrase`"
        );
    }

    #[test]
    fn the_keys_are_listed() {
        let keys = run(["--keys".into()].into_iter(), Layer::new()).unwrap();
        assert!(keys.contains("log.level                debug|info|error"), "{keys}");
    }
}
