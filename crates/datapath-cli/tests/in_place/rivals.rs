//! Edits of one file at the same time.

use std::fs::{self, File};

use crate::support::{DATAPATH, Folder, messages};

/// `BYTEPATH_RIVAL_ROUNDS` asks for a longer run.
#[test]
fn rival_edits_all_land() {
    let rounds = std::env::var("BYTEPATH_RIVAL_ROUNDS").map_or(40, |text| text.parse().unwrap());
    let rest = "0,".repeat(5000);
    let folder = Folder::holding("");
    for round in 0..rounds {
        fs::write(&folder.file, format!(r#"{{"a":0,"b":0,"c":0,"rest":[{rest}0]}}"#)).unwrap();
        let mut remove = folder.command(DATAPATH);
        remove.args(["remove", "-i", "c"]).arg(&folder.file);
        let rivals = [folder.set("a", "file"), folder.set("b", "./file"), remove];
        for rival in rivals.map(|mut edit| edit.spawn().unwrap()) {
            assert_eq!(messages(rival.wait_with_output(), 0), "", "round {round}");
        }
        assert_eq!(
            folder.document().replace(&rest, ""),
            r#"{"a":1,"b":1,"rest":[0]}"#,
            "round {round}"
        );
        assert_eq!(folder.names(), ["file"]);
    }
}

/// On Windows, such a lock keeps every reader out.
#[test]
#[cfg(unix)]
fn a_caller_may_hold_its_own_lock_on_the_file() {
    let folder = Folder::holding("{}");
    let held = File::open(&folder.file).unwrap();
    held.lock().unwrap();
    let mut edit = assert_cmd::Command::from_std(folder.set("a", "file"));
    assert_eq!(messages(edit.timeout(std::time::Duration::from_secs(60)).output(), 0), "");
    assert_eq!(folder.document(), r#"{"a":1}"#);
}

#[test]
fn a_lock_that_was_left_behind_is_taken_over_but_data_under_its_name_is_not() {
    let folder = Folder::holding("{}");
    let lock = folder.path().join(".datapath-file.lock");
    File::create(&lock).unwrap();
    assert_eq!(messages(folder.set("a", "file").output(), 0), "");
    assert_eq!(folder.names(), ["file"]);

    fs::write(&lock, "data").unwrap();
    let error = messages(folder.set("b", "file").output(), 2);
    assert!(
        error.contains(".datapath-file.lock cannot be used: it is not an empty file"),
        "{error}"
    );
    assert!(!error.contains(r"\\?\"), "{error}");
    assert_eq!(
        (folder.document(), fs::read(&lock).unwrap()),
        (r#"{"a":1}"#.into(), b"data".into())
    );
}

#[test]
#[cfg(unix)]
fn the_longest_name_can_be_locked() {
    let (folder, name) = (Folder::holding("{}"), "€".repeat(85));
    fs::rename(&folder.file, folder.path().join(&name)).unwrap();
    assert_eq!(messages(folder.set("a", &name).output(), 0), "");
    assert_eq!(folder.names(), [name]);
}

#[cfg(target_os = "linux")]
mod while_an_edit_is_paused {
    use super::*;
    use crate::paused::{Paused, long_document, start_waiting};

    #[test]
    fn a_rival_waits_even_through_a_link_and_other_files_do_not() {
        let (folder, elsewhere) = (Folder::holding(&long_document()), Folder::holding(""));
        std::os::unix::fs::symlink(&folder.file, elsewhere.path().join("link")).unwrap();
        fs::write(folder.path().join("other"), "{}").unwrap();
        let first = Paused::start(&folder, &mut folder.set("a", "file"));
        let second = start_waiting(&mut elsewhere.set("b", "link"));
        assert_eq!(messages(folder.set("a", "other").output(), 0), "");
        assert_eq!(messages(first.resume(), 0) + &messages(second.wait_with_output(), 0), "");
        assert!(folder.document().starts_with(r#"{"a":1,"b":1,"#));
    }

    #[test]
    fn what_another_program_writes_is_not_overwritten() {
        let theirs = long_document().replace(r#""b":0"#, r#""b":7"#);
        for is_renamed in [false, true] {
            let folder = Folder::holding(&long_document());
            let edit = Paused::start(&folder, &mut folder.set("a", "file"));
            if is_renamed {
                // With the same size and time, only its identity tells it from the old file.
                let (new, time) =
                    (folder.path().join("new"), folder.file.metadata().unwrap().modified());
                fs::write(&new, &theirs).unwrap();
                File::open(&new).unwrap().set_modified(time.unwrap()).unwrap();
                fs::rename(new, &folder.file).unwrap();
            } else {
                let mut file = File::options().append(true).open(&folder.file).unwrap();
                std::io::Write::write_all(&mut file, b"\n").unwrap();
            }
            let written = folder.document();
            assert!(messages(edit.resume(), 2).contains("changed during the edit"));
            assert!(folder.document() == written);
            assert_eq!(folder.names(), ["file"]);
        }
    }
}
