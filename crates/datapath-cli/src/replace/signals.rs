//! Delays the signals that end the process, so that it can tidy up first.

use std::ffi::c_int;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Once};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;

const ENDING: [c_int; 6] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];

/// The signal that has come, or 0. The handler itself sets it, so that an edit cannot finish
/// between the signal and the moment when the signal thread gets to run.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From the first call on, a signal makes another thread call `react`, which must end the process.
pub fn catch(react: fn()) {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        // Under `nohup`, or behind `&` in a script, some signals are meant to have no effect.
        let wanted: Vec<_> = ENDING.into_iter().filter(|signal| !is_ignored(*signal)).collect();
        for &signal in &wanted {
            drop(signal_hook::flag::register_usize(signal, CAUGHT.clone(), signal as usize));
        }
        // Without the thread, a signal takes effect when the edit is about to replace the file.
        if let Ok(mut signals) = Signals::new(wanted) {
            drop(
                std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| react())),
            );
        }
    });
}

pub fn caught() -> Option<c_int> {
    Some(CAUGHT.load(Ordering::SeqCst) as c_int).filter(|signal| *signal != 0)
}

/// Ends as if `signal` had not been caught, so that a calling shell stops too.
pub fn end_process(signal: c_int) -> ! {
    // The first process of a container cannot be ended by its own signal.
    if std::process::id() != 1 {
        drop(signal_hook::low_level::emulate_default_handler(signal));
    }
    std::process::exit(128 + signal)
}

#[expect(unsafe_code, reason = "neither std nor signal-hook can read a signal's disposition")]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: All zeros is a valid `sigaction`. With a null new action the call changes nothing,
    // and it writes only to `current`.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
