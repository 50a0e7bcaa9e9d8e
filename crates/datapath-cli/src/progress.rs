//! The progress bar of long runs.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::input::Input;

const DELAY: Duration = Duration::from_secs(1);
const INTERVAL: Duration = Duration::from_millis(100);

static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Runs `work`, and if it takes long shows how much of `inputs` it has read.
///
/// The bar stays away when `work` prints to the terminal as it goes, or waits for it.
pub fn during<T>(inputs: &[Input], prints_as_it_goes: bool, work: impl FnOnce() -> T) -> T {
    let shares_terminal = (prints_as_it_goes && io::stdout().is_terminal())
        || (inputs.iter().any(Input::is_stdin) && io::stdin().is_terminal());
    if !io::stderr().is_terminal() || shares_terminal {
        return work();
    }
    std::thread::scope(|scope| {
        let (_until_done, done) = mpsc::channel::<()>();
        // Without a thread there is no bar, which is no reason to fail.
        drop(std::thread::Builder::new().spawn_scoped(scope, move || {
            let mut wait = DELAY;
            while done.recv_timeout(std::mem::replace(&mut wait, INTERVAL))
                == Err(RecvTimeoutError::Timeout)
            {
                BAR.get_or_init(|| new_bar(inputs))
                    .set_position(inputs.iter().map(|input| input.monitor.bytes_read()).sum());
            }
            BAR.get().inspect(|bar| bar.finish_and_clear());
        }));
        work()
    })
}

fn new_bar(inputs: &[Input]) -> ProgressBar {
    let (bar, template) = match inputs.iter().map(Input::size).sum() {
        Some(total) => (ProgressBar::new(total), "{wide_bar} {bytes} of {total_bytes}"),
        None => (ProgressBar::no_length(), "{spinner} {bytes}"),
    };
    bar.with_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    )
}

/// Hides the bar while `print` runs.
pub fn suspend(print: impl FnOnce()) {
    match BAR.get() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}
