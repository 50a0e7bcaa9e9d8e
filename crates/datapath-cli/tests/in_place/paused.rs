//! Stops an edit while it writes its new file.

use std::fs;
use std::io;
use std::path::PathBuf;
use std::process::{Child, Command, Output};
use std::time::Duration;

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process, waitid};

use crate::support::Folder;

/// A document whose edit lasts long enough to be caught at it.
pub fn long_document() -> String {
    format!("{{\"a\":0,\"b\":0,\"rest\":[{}0]}}", "[1],".repeat(300_000))
}

pub struct Paused {
    child: Option<Child>,
    pub temporary: PathBuf,
}

impl Paused {
    /// An edit that gets too far before it stops is tried again on the old document.
    pub fn start(folder: &Folder, edit: &mut Command) -> Self {
        let document = folder.document();
        let unfinished = || {
            let name = folder.names().into_iter().find(|name| name.ends_with(".tmp"))?;
            let path = folder.path().join(name);
            (path.metadata().ok()?.len() < document.len() as u64).then_some(path)
        };
        for _ in 0..100 {
            let mut child = edit.spawn().unwrap();
            let pid = Pid::from_child(&child);
            let has_ended = || {
                let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
                waitid(WaitId::Pid(pid), options).unwrap().is_some()
            };
            while unfinished().is_none() && !has_ended() {
                std::thread::sleep(Duration::from_micros(200));
            }
            kill_process(pid, Signal::STOP).unwrap();
            let stopped = WaitIdOptions::STOPPED | WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
            waitid(WaitId::Pid(pid), stopped).unwrap();
            if let Some(temporary) = unfinished() {
                return Self { child: Some(child), temporary };
            }
            kill_process(pid, Signal::CONT).unwrap();
            assert!(child.wait().unwrap().success(), "{:?}", child.wait_with_output());
            fs::write(&folder.file, &document).unwrap();
        }
        panic!("the edit was never caught while it wrote");
    }

    pub fn send(&self, signal: Signal) {
        kill_process(Pid::from_child(self.child.as_ref().unwrap()), signal).unwrap();
    }

    pub fn resume(mut self) -> io::Result<Output> {
        self.send(Signal::CONT);
        self.child.take().unwrap().wait_with_output()
    }
}

/// A failed test must not leave a stopped process behind.
impl Drop for Paused {
    fn drop(&mut self) {
        if let Some(child) = &mut self.child {
            drop(child.kill().and_then(|()| child.wait()));
        }
    }
}

/// Starts `edit`, and returns once the kernel lists it as waiting for a lock.
pub fn start_waiting(edit: &mut Command) -> Child {
    let mut child = edit.spawn().unwrap();
    let pid = child.id().to_string();
    let is_waiting = |line: &str| line.contains("->") && line.split(' ').any(|word| word == pid);
    while !fs::read_to_string("/proc/locks").unwrap().lines().any(is_waiting) {
        assert_eq!(child.try_wait().unwrap(), None, "the edit did not wait");
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}
