//! Times whole runs of the command beside jq.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, ensure};
use bytepath_benches::documents::{Shape, log_record};
use datapath::{Document, Printer, Query};
use xshell::cmd;

use super::{Comparison, Footprint, Section};
use crate::workspace::Workspace;

const SIZE: usize = 200_000_000;
pub(super) const ROUNDS: usize = 2;
pub(super) const RUNS_A_ROUND: usize = 6;

const TWEETS: &str = "find . --filter user.lang=en --select id,text";
const LOGS: &str = "find . --filter level=error --select time,message";
const JQ_TWEETS: &str = r#"select(.user.lang == "en") | {id, text}"#;
const JQ_LOGS: &str = r#"select(.level == "error") | {time, message}"#;

pub(super) fn build(workspace: &Workspace) -> anyhow::Result<PathBuf> {
    let shell = &workspace.shell;
    cmd!(shell, "jq --version").read().context("jq is the peer; install it")?;
    cmd!(shell, "time --version")
        .read()
        .context("GNU time measures memory; install it (Debian: time)")?;
    cmd!(shell, "cargo build --release -p datapath-cli").run()?;
    Ok(workspace.target_dir.join("release/datapath").into())
}

/// A command line, and the best of its runs.
struct Contender {
    words: Vec<String>,
    input: Input,
    output: PathBuf,
    seconds: f64,
    mebibytes: f64,
}

enum Input {
    File(PathBuf),
    /// An array of the records, this many times over, through a pipe.
    Pipe(String, usize),
}

impl Contender {
    fn run(&mut self) -> anyhow::Result<()> {
        let memory = self.output.with_extension("kib");
        let mut command = Command::new("time");
        command
            .args(["-f", "%M", "-o"])
            .arg(&memory)
            .args(&self.words)
            .stdout(File::create(&self.output)?);
        match &self.input {
            Input::File(file) => command.arg(file),
            Input::Pipe(..) => command.stdin(Stdio::piped()),
        };
        let start = Instant::now();
        let mut child = command.spawn()?;
        if let (Input::Pipe(records, copies), Some(pipe)) = (&self.input, child.stdin.take()) {
            write_array(pipe, records, *copies, |text| text.into())?;
        }
        ensure!(child.wait()?.success(), "{:?} failed", self.words);
        self.seconds = self.seconds.min(start.elapsed().as_secs_f64());
        self.mebibytes =
            self.mebibytes.max(fs::read_to_string(memory)?.trim().parse::<f64>()? / 1024.0);
        Ok(())
    }

    /// jq respells long numbers, so both sides pass through it.
    fn check_output_equals(&self, other: &Self) -> anyhow::Result<()> {
        let respelled = |file: &Path| {
            Command::new("jq").args(["-c", "."]).arg(file).output().map(|output| output.stdout)
        };
        let is_same = fs::read(&self.output)? == fs::read(&other.output)?
            || respelled(&self.output)? == respelled(&other.output)?;
        ensure!(
            is_same && fs::metadata(&self.output)?.len() > 0,
            "{:?} and {:?} print different things",
            self.words,
            other.words
        );
        Ok(())
    }
}

fn write_array(
    mut out: impl Write,
    records: &str,
    copies: usize,
    encode: impl Fn(&str) -> Vec<u8>,
) -> io::Result<()> {
    let (entries, comma) = (encode(records), encode(","));
    for copy in 0..copies {
        out.write_all(&if copy == 0 { encode("[") } else { comma.clone() })?;
        out.write_all(&entries)?;
    }
    out.write_all(&encode("]"))
}

/// Writes the inputs into `folder`, and gives the tweets with commas between them and the number
/// of copies that fill a file.
fn write_inputs(folder: &Path, corpus: Option<&Path>) -> anyhow::Result<(String, usize)> {
    let mut lines = Vec::new();
    Printer::new(&"statuses".parse::<Query>()?)
        .print(Document::from_text(&Shape::Tweets.load(corpus)?), &mut lines)?;
    let (copies, lines) = (SIZE.div_ceil(lines.len()), String::from_utf8(lines)?);
    let records = lines.trim_end().replace('\n', ",");
    let create = |name| File::create(folder.join(name));
    fs::write(folder.join("lines"), lines.repeat(copies))?;
    write_array(create("array")?, &records, copies, |text| text.into())?;
    let mut wide = create("utf16")?;
    wide.write_all(b"\xFF\xFE")?;
    write_array(wide, &records, copies, |text| {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    })?;

    let (mut logs, mut random, mut written) =
        (BufWriter::new(create("logs")?), fastrand::Rng::with_seed(1), 0);
    while written < SIZE {
        let record = log_record(&mut random);
        writeln!(logs, "{record}")?;
        written += record.len() + 1;
    }
    logs.flush()?;
    // Otherwise the kernel writes them out while the clock runs.
    ["lines", "array", "utf16", "logs"]
        .into_iter()
        .try_for_each(|name| File::open(folder.join(name))?.sync_all())?;
    Ok((records, copies))
}

pub(super) fn measure(datapath: &Path, corpus: Option<&Path>) -> anyhow::Result<Section> {
    let folder = tempfile::tempdir()?;
    let (records, copies) = write_inputs(folder.path(), corpus)?;
    let mut outputs = (0..).map(|number| folder.path().join(format!("output-{number}")));
    let mut contender = |words, input| Contender {
        words,
        input,
        output: outputs.next().unwrap_or_default(),
        seconds: f64::INFINITY,
        mebibytes: 0.0,
    };
    let file = |name| Input::File(folder.path().join(name));
    let ours = |line: &str| {
        [datapath.display().to_string()]
            .into_iter()
            .chain(line.split(' ').map(String::from))
            .collect()
    };
    let jq = |program: &str| ["jq", "-c", program].map(String::from).to_vec();

    let mut peers = [
        contender(jq(&format!(".[] | {JQ_TWEETS}")), file("array")),
        contender(jq(JQ_TWEETS), file("lines")),
        contender(jq(JQ_LOGS), file("logs")),
    ];
    let mut runs = [
        contender(ours(TWEETS), file("array")),
        contender(ours(TWEETS), Input::Pipe(records.clone(), copies)),
        contender(ours(TWEETS), file("utf16")),
        contender(ours(&format!("{TWEETS} --threads 2")), file("lines")),
        contender(ours(&format!("{TWEETS} --threads 1")), file("lines")),
        contender(ours(LOGS), file("logs")),
    ];
    for _ in 0..ROUNDS {
        for peer in &mut peers {
            peer.run()?;
            (0..RUNS_A_ROUND / 3).try_for_each(|_| runs.iter_mut().try_for_each(Contender::run))?;
        }
    }
    let mut huge = contender(ours(TWEETS), Input::Pipe(records, 10 * copies));
    huge.run()?;

    let ([jq_array, jq_lines, jq_logs], [array, pipe, utf16, lines, one_thread, logs]) =
        (&peers, &runs);
    let rows = [
        ("Tweet filter, one array", array, "jq", jq_array, 40.0),
        ("Tweet filter, one array from a pipe", pipe, "jq, from the file", jq_array, 20.0),
        ("Tweet filter, one array in UTF-16", utf16, "our UTF-8", array, 0.5),
        ("Tweet filter, JSON Lines, two threads", lines, "jq", jq_lines, 50.0),
        ("Tweet filter, JSON Lines, two threads", lines, "our one thread", one_thread, 1.6),
        ("150-byte log records, half matching, two fields", logs, "jq", jq_logs, 25.0),
    ];
    let mut comparisons = Vec::new();
    for (work, ours, name, peer, target) in rows {
        ours.check_output_equals(peer)?;
        let (ratio, time) = (peer.seconds / ours.seconds, format!("{:.0} ms", ours.seconds * 1e3));
        comparisons.push(Comparison {
            work: work.into(),
            peer: name.into(),
            ours: time,
            ratio,
            target: Some(target),
            capped: None,
        });
    }
    let footprints = [
        (format!("One array (jq takes {:.0} MiB)", jq_array.mebibytes), array),
        ("One array from a pipe".into(), pipe),
        ("One array of 2 GB from a pipe".into(), &huge),
        (format!("JSON Lines, two threads (jq takes {:.0} MiB)", jq_lines.mebibytes), lines),
    ];
    let footprints =
        footprints.map(|(work, run)| Footprint { work, mebibytes: run.mebibytes }).into();
    Ok(Section { title: "The command, whole process, 200 MB", comparisons, footprints })
}
