//! The options that every command has, and what is known of the terminal.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anstream::ColorChoice;

static IS_QUIET: AtomicBool = AtomicBool::new(false);

#[derive(clap::Args)]
#[command(next_help_heading = "Terminal")]
pub struct TerminalArgs {
    /// When to colour JSON, tables and messages; `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: clap::ColorChoice,
    /// Give no warnings
    #[arg(short, long, global = true)]
    quiet: bool,
}

impl TerminalArgs {
    pub fn apply(&self) {
        IS_QUIET.store(self.quiet, Relaxed);
        match self.color {
            clap::ColorChoice::Auto => {}
            clap::ColorChoice::Always => ColorChoice::AlwaysAnsi.write_global(),
            clap::ColorChoice::Never => ColorChoice::Never.write_global(),
        }
    }
}

pub fn is_quiet() -> bool {
    IS_QUIET.load(Relaxed)
}

/// Whether standard output is coloured. No variable of the environment changes what a pipe gets.
pub fn has_color() -> bool {
    let is_wanted = ColorChoice::global() == ColorChoice::AlwaysAnsi || io::stdout().is_terminal();
    is_wanted && anstream::stdout().current_choice() == ColorChoice::AlwaysAnsi
}

/// The number of columns, if standard output is a terminal.
pub fn width() -> Option<usize> {
    const USUAL: usize = 80;
    let size = || terminal_size::terminal_size_of(io::stdout());
    io::stdout().is_terminal().then(|| size().map_or(USUAL, |(width, _)| width.0.into()))
}

/// JSON or a JSONPath with an escape for each character that would steer a terminal or cannot be
/// seen. Both mean the same afterwards, since they have such characters only between quotes.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unseen(c) {
            shown += &format!("\\u{:04x}", u32::from(c));
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Whether `c` would steer a terminal or turn the direction of the text.
pub fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether `c` [steers] or would not be seen.
pub fn is_unseen(c: char) -> bool {
    steers(c)
        || matches!(c, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(c, '\u{2028}' | '\u{2029}')
}
