//! Writes the files that the command and its peers read.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{bail, ensure};
use bytepath_benches::documents::{Shape, log_record};
use bytepath_benches::xml;
use datapath::{Document, Output, Printer, Query, Style};

const SIZE: usize = 200_000_000;

/// A folder of inputs, each of which is written when it is first wanted.
pub(super) struct Inputs {
    folder: tempfile::TempDir,
    /// Each tweet on a line.
    lines: String,
    /// Each tweet on several.
    indented: String,
}

impl Inputs {
    pub(super) fn new(corpus: Option<&Path>) -> anyhow::Result<Self> {
        let (tweets, query) = (Shape::Tweets.load(corpus)?, "statuses".parse::<Query>()?);
        let print = |style| {
            let mut out = Vec::new();
            Printer::new(&query).style(style).print(Document::from_text(&tweets), &mut out)?;
            anyhow::Ok(String::from_utf8(out)?)
        };
        let (lines, indented) = (print(Style::default())?, print(Style::default().pretty(true))?);
        Ok(Self { folder: tempfile::tempdir()?, lines, indented })
    }

    pub(super) fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Writes `times` as much as the input `name` has.
    pub(super) fn write_repeated(
        &self,
        name: &str,
        times: usize,
        mut out: impl Write,
    ) -> anyhow::Result<()> {
        if name == "array.json" {
            return Ok(self.write_array(times, out)?);
        }
        let file = self.file(name)?;
        Ok((0..times).try_for_each(|_| io::copy(&mut File::open(&file)?, &mut out).map(drop))?)
    }

    /// Writes an array of the tweets that is `times` as long as a file.
    fn write_array(&self, times: usize, out: impl Write) -> io::Result<()> {
        let entries = self.lines.trim_end().replace('\n', ",");
        write_array(out, &entries, times * SIZE.div_ceil(self.lines.len()))
    }

    pub(super) fn file(&self, name: &str) -> anyhow::Result<PathBuf> {
        let path = self.folder().join(name);
        if !path.exists() {
            let mut file = File::create(&path)?;
            self.write(name, &mut file)?;
            // Otherwise the kernel writes it out while the clock runs.
            file.sync_all()?;
        }
        Ok(path)
    }

    fn write(&self, name: &str, out: &mut File) -> anyhow::Result<()> {
        let indented_array = |out, start: &str| {
            let entries = self.indented.trim_end().replace("\n}\n{", &format!("\n}},\n{{{start}"));
            write_array(out, &entries, SIZE.div_ceil(self.indented.len()))
        };
        match name {
            "tweets.jsonl" => {
                out.write_all(self.lines.repeat(SIZE.div_ceil(self.lines.len())).as_bytes())?;
            }
            "array.json" => self.write_array(1, out)?,
            "object.json" => {
                out.write_all(b"{\"statuses\":")?;
                self.write_array(1, &mut *out)?;
                out.write_all(b"}")?;
            }
            "utf16.json" => {
                let text = fs::read_to_string(self.file("array.json")?)?;
                let units = [0xFEFF].into_iter().chain(text.encode_utf16());
                out.write_all(&units.flat_map(u16::to_le_bytes).collect::<Vec<_>>())?;
            }
            "indented.json" => indented_array(out, "")?,
            "commented.json" => indented_array(out, "\n  // Fetched by the nightly job.")?,
            "ids.json" => {
                let members = (0..1_000_000).map(|id| format!(r#""u{id}":{{"age":{}}}"#, id % 90));
                write!(out, "{{{}}}", Vec::from_iter(members).join(","))?;
            }
            "logs.jsonl" => {
                let (mut text, mut random) = (String::new(), fastrand::Rng::with_seed(1));
                while text.len() < SIZE {
                    text += &(log_record(&mut random) + "\n");
                }
                out.write_all(text.as_bytes())?;
            }
            "untidy.jsonl" => {
                // A stray line, a record cut short, one that only looks whole, and malformed bytes.
                let bad: [&[u8]; 4] = [
                    b"panic: runtime error: index out of range [3] with length 3\n",
                    b"{\"time\":\"2026-01-05T10:00:00Z\",\"level\":\"err\n",
                    b"{\"level\":\"error\",\"request\":{\"id\":7}\n",
                    b"\xFF\x00\xD8 core dumped\n",
                ];
                let (clean, mut text) = (fs::read(self.file("logs.jsonl")?)?, Vec::new());
                for (number, line) in clean.split_inclusive(|&byte| byte == b'\n').enumerate() {
                    text.extend_from_slice(line);
                    if number % 99 == 98 {
                        text.extend_from_slice(bad[number / 99 % bad.len()]);
                    }
                }
                out.write_all(&text)?;
            }
            "visits.jsonl" => {
                let mut random = fastrand::Rng::with_seed(2);
                let mut text = String::new();
                for line in fs::read_to_string(self.file("logs.jsonl")?)?.lines() {
                    text += &format!("{{\"visit\":{},{}\n", random.u32(..200_000), &line[1..]);
                }
                out.write_all(text.as_bytes())?;
            }
            "logs.csv" | "logs.yaml" => {
                let (output, size) = if name == "logs.csv" {
                    (Output::Csv, SIZE)
                } else {
                    (Output::Yaml, SIZE / 10)
                };
                let (mut random, root) = (fastrand::Rng::with_seed(3), ".".parse::<Query>()?);
                let (mut written, mut text) = (0, Vec::new());
                while written < size {
                    let lines =
                        String::from_iter((0..5000).map(|_| log_record(&mut random) + "\n"));
                    text.extend(b"---\n".iter().filter(|_| output == Output::Yaml));
                    Printer::new(&root)
                        .output(output)
                        .with_header(written == 0)
                        .print(Document::from_text(&lines), &mut text)?;
                    written += text.len();
                    out.write_all(text.drain(..).as_slice())?;
                }
            }
            "logs.jsonl.zst" => {
                let mut zstd = Command::new("zstd");
                zstd.arg("-c").arg(self.file("logs.jsonl")?).stdout(out.try_clone()?);
                ensure!(zstd.status()?.success(), "zstd failed");
            }
            "map.xml" => out.write_all(xml::map_nodes(SIZE / 2).as_bytes())?,
            "wiki.xml" => out.write_all(xml::wiki_pages(SIZE / 2).as_bytes())?,
            _ => bail!("there is no input `{name}`"),
        }
        Ok(())
    }
}

fn write_array(mut out: impl Write, entries: &str, copies: usize) -> io::Result<()> {
    for copy in 0..copies {
        out.write_all(if copy == 0 { b"[" } else { b"," })?;
        out.write_all(entries.as_bytes())?;
    }
    out.write_all(b"]")
}
