//! Edits that a signal ends.

use std::os::unix::process::ExitStatusExt;
use std::sync::Arc;

use rustix::process::{Pid, Signal, kill_process};

use crate::paused::{Paused, long_document, start_waiting};
use crate::support::{DATAPATH, Folder, messages};

/// The tests may have been started with `signal` ignored, which an edit would inherit. A handler
/// is not inherited, and this one does what the default does.
fn stop_ignoring(signal: Signal) {
    signal_hook::flag::register_conditional_default(signal.as_raw(), Arc::new(true.into()))
        .unwrap();
}

#[test]
fn a_signal_ends_the_edit_and_leaves_only_the_old_file() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        stop_ignoring(signal);
        let folder = Folder::holding(&long_document());
        let edit = Paused::start(&folder, &mut folder.set("a", "file"));
        edit.send(signal);
        assert_eq!(edit.resume().unwrap().status.signal(), Some(signal.as_raw()));
        assert_eq!(folder.names(), ["file"]);
        assert!(folder.document() == long_document());
    }
}

#[test]
fn a_signal_ends_a_waiting_edit_and_leaves_the_lock_to_its_holder() {
    stop_ignoring(Signal::TERM);
    let folder = Folder::holding(&long_document());
    let first = Paused::start(&folder, &mut folder.set("a", "file"));
    let names = folder.names();
    let mut second = start_waiting(&mut folder.set("b", "file"));
    kill_process(Pid::from_child(&second), Signal::TERM).unwrap();
    assert_eq!(second.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
    assert_eq!(folder.names(), names);
    assert_eq!(messages(first.resume(), 0), "");
    assert!(folder.document().starts_with(r#"{"a":1,"b":0,"#));
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = Folder::holding(&long_document());
    let mut shell = folder.command("sh");
    shell.args(["-c", r#"trap '' HUP INT; exec "$0" set -i a 1 file"#, DATAPATH]);
    let edit = Paused::start(&folder, &mut shell);
    edit.send(Signal::HUP);
    edit.send(Signal::INT);
    assert_eq!(messages(edit.resume(), 0), "");
    assert!(folder.document().starts_with(r#"{"a":1,"#));
}

#[test]
fn a_limit_on_file_size_leaves_only_the_old_file() {
    let folder = Folder::holding(&long_document());
    let script = r#"ulimit -c 0; ulimit -f 8; exec "$0" set -i a 1 file"#;
    assert!(
        !folder.command("sh").args(["-c", script, DATAPATH]).output().unwrap().status.success()
    );
    assert_eq!(folder.names(), ["file"]);
    assert!(folder.document() == long_document());
}

#[test]
fn a_killed_edit_does_not_hold_up_its_rival() {
    let folder = Folder::holding(&long_document());
    let first = Paused::start(&folder, &mut folder.set("a", "file"));
    let second = start_waiting(&mut folder.set("b", "file"));
    drop(first);
    assert_eq!(messages(second.wait_with_output(), 0), "");
    assert!(folder.document().starts_with(r#"{"a":0,"b":1,"#));
}
