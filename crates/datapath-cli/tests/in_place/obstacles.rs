//! What stands in the way of a rename.

use std::fs;

use crate::support::{DATAPATH, Folder, messages};

#[test]
fn a_read_only_file_is_replaced_only_by_force_and_stays_read_only() {
    let folder = Folder::holding("{}");
    let mut permissions = folder.file.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&folder.file, permissions).unwrap();
    assert!(messages(folder.set("a", "file").output(), 2).contains("it is read-only"));
    assert_eq!(messages(folder.set("a", "file").arg("--force").output(), 0), "");
    assert_eq!((folder.document(), folder.names()), (r#"{"a":1}"#.into(), vec!["file".into()]));
    assert!(folder.file.metadata().unwrap().permissions().readonly());
}

#[test]
fn a_file_with_other_hard_links_is_replaced_only_by_force() {
    let folder = Folder::holding("{}");
    let link = |name| fs::hard_link(&folder.file, folder.path().join(name)).unwrap();
    link("twin");
    let nothing = folder.command(DATAPATH).args(["remove", "-i", "a", "file"]).output();
    assert_eq!(messages(nothing, 1), "");
    assert_eq!(
        messages(folder.set("a", "file").output(), 2),
        "error[io]: file: 1 other hard link would keep the old content, so it is left as it was; --force replaces it\n"
    );
    link("third");
    assert!(messages(folder.set("a", "file").output(), 2).contains("2 other hard links"));
    assert_eq!((&*folder.document(), folder.names().len()), ("{}", 3));

    assert_eq!(messages(folder.set("a", "file").arg("--force").output(), 0), "");
    assert_eq!(folder.document(), r#"{"a":1}"#);
    assert_eq!(fs::read(folder.path().join("twin")).unwrap(), b"{}");
}

#[test]
#[cfg(windows)]
fn a_file_that_a_program_holds_open_is_left_whole_and_the_cause_is_named() {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARE_READ: u32 = 1;
    let folder = Folder::holding("{}");
    let _held = fs::File::options().read(true).share_mode(SHARE_READ).open(&folder.file).unwrap();
    let mut output = folder.command(DATAPATH);
    output.args([".", "file", "-o", "file"]);
    for mut command in [folder.set("a", "file"), output] {
        let error = messages(command.output(), 2);
        assert!(error.contains("left as it was: another program has it open"), "{error}");
        assert_eq!((folder.document(), folder.names()), ("{}".into(), vec!["file".into()]));
    }
}
