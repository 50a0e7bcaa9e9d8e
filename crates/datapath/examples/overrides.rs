//! Applies `--set key=value` overrides to a typed configuration, and lists the keys.
//!
//! ```text
//! cargo run -p datapath --example overrides -- --set server.timeout=1m30s --set log.level=debug
//! cargo run -p datapath --example overrides -- --keys
//! ```

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use datapath::pojo::{self, Pojo, Type};
use regex::Regex;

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
    timeout: Duration,
    tls: Option<Tls>,
}

impl Default for Server {
    fn default() -> Self {
        let timeout = Duration::from_secs(30);
        Self { host: "localhost".into(), ports: vec![8080], timeout, tls: None }
    }
}

#[derive(Pojo)]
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

#[derive(Pojo, Default)]
struct Log {
    level: Level,
    targets: Vec<String>,
    #[pojo(text)]
    filter: Option<Regex>,
}

#[derive(Pojo, Default)]
#[pojo(rename_all = "lowercase")]
enum Level {
    Debug,
    #[default]
    Info,
    Error,
}

fn print_keys() -> datapath::Result<()> {
    for key in Type::of::<Config>().paths()?.iter().filter(|key| key.is_leaf()) {
        let choices = key.declared().variants().collect::<Vec<_>>().join("|");
        let takes = if choices.is_empty() { key.declared().to_string() } else { choices };
        println!("{:24} {takes}", key.path());
    }
    Ok(())
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut config = Config::default();
    let mut arguments = std::env::args().skip(1);
    while let Some(flag) = arguments.next() {
        match (&*flag, arguments.next().unwrap_or_default().split_once('=')) {
            ("--keys", _) => return Ok(print_keys()?),
            ("--set", Some((path, text))) => pojo::set_text(&mut config, path, text)?,
            _ => return Err("usage: overrides [--set PATH=VALUE]... [--keys]".into()),
        };
    }
    println!("{:#}", &config as &dyn Pojo);
    Ok(())
}

fn main() -> ExitCode {
    let outcome = run().inspect_err(|error| eprintln!("error: {error}"));
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
