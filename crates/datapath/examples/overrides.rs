//! Applies `--set key=value` overrides to a typed configuration.
//!
//! ```text
//! cargo run -p datapath --example overrides -- --set server.ports.1=8443 --set log.level=debug
//! ```

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use datapath::pojo::{self, Pojo};
use datapath::{ErrorKind, Value};

#[derive(Pojo, Default)]
struct Config {
    server: Server,
    log: Log,
    limits: BTreeMap<String, u32>,
}

#[derive(Pojo)]
struct Server {
    host: String,
    ports: Vec<u16>,
    tls: Option<Tls>,
}

impl Default for Server {
    fn default() -> Self {
        Self { host: "localhost".into(), ports: vec![8080], tls: None }
    }
}

#[derive(Pojo)]
struct Tls {
    certificate: PathBuf,
    verify: bool,
}

#[derive(Pojo, Default)]
struct Log {
    level: Level,
    targets: Vec<String>,
}

#[derive(Pojo, Default)]
#[pojo(rename_all = "lowercase")]
enum Level {
    Debug,
    #[default]
    Info,
    Error,
}

/// The type at `path` decides what `text` means. What it cannot take as text may be JSON.
fn apply(config: &mut Config, path: &str, text: &str) -> datapath::Result<()> {
    match (pojo::set(config, path, text.to_owned()), text.parse::<Value>()) {
        (Err(error), Ok(json)) if error.kind() == ErrorKind::Conversion => {
            pojo::set(config, path, json)
        }
        (outcome, _) => outcome,
    }
    .map(drop)
}

fn main() -> ExitCode {
    let mut config = Config::default();
    let mut arguments = std::env::args().skip(1);
    while let Some(flag) = arguments.next() {
        let assignment = arguments.next().unwrap_or_default();
        let Some((path, text)) = assignment.split_once('=').filter(|_| flag == "--set") else {
            eprintln!("usage: overrides [--set PATH=VALUE]...");
            return ExitCode::FAILURE;
        };
        if let Err(error) = apply(&mut config, path, text) {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    }
    println!("{:#}", &config as &dyn Pojo);
    ExitCode::SUCCESS
}
