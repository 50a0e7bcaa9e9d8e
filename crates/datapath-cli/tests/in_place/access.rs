//! Owners, permissions, ACLs and extended attributes.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;

use crate::paused::{Paused, long_document, start_waiting};
use crate::support::{DATAPATH, Folder, messages, not_run};

const ACCESS_ACL: &str = "system.posix_acl_access";
const DEFAULT_ACL: &str = "system.posix_acl_default";

const OWNER: u32 = 60_001;
const EDITOR: u32 = 60_002;
const NAMED: u32 = 60_003;
const STRANGER: u32 = 60_004;
const FILE_GROUP: u32 = 60_011;
const OTHER_GROUP: u32 = 60_012;

/// An ACL with these rights for the owner, one named user, the group, the mask and the others.
fn acl(named: u32, rights: [u16; 5]) -> Vec<u8> {
    let mut bytes = 2u32.to_le_bytes().to_vec();
    for (tag, rights) in [0x01u16, 0x02, 0x04, 0x10, 0x20].into_iter().zip(rights) {
        bytes.extend([tag, rights].map(u16::to_le_bytes).concat());
        bytes.extend(if tag == 0x02 { named } else { u32::MAX }.to_le_bytes());
    }
    bytes
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

fn owner_group_and_mode(path: &Path) -> (u32, u32, u32) {
    let metadata = path.metadata().unwrap();
    (metadata.uid(), metadata.gid(), metadata.mode() & 0o7777)
}

#[test]
fn an_acl_and_extended_attributes_are_kept() {
    let folder = Folder::holding("{}");
    let attributes = [
        ("user.origin", b"\0\xffbinary".to_vec()),
        ("user.empty", Vec::new()),
        (ACCESS_ACL, acl(NAMED, [4, 6, 0, 6, 0])),
    ];
    if attributes.iter().any(|(name, value)| xattr::set(&folder.file, name, value).is_err()) {
        return not_run("a file system with ACLs and extended attributes");
    }
    let script = r#"umask 777; exec "$0" set -i --force a 1 file"#;
    assert_eq!(messages(folder.command("sh").args(["-c", script, DATAPATH]).output(), 0), "");
    assert_eq!((&*folder.document(), owner_group_and_mode(&folder.file).2), (r#"{"a":1}"#, 0o460));
    for (name, value) in attributes {
        assert_eq!(xattr::get(&folder.file, name).unwrap(), Some(value), "{name}");
    }
}

#[test]
fn the_default_acl_of_the_folder_lets_no_one_in() {
    let folder = Folder::holding(&long_document());
    set_mode(&folder.file, 0o664);
    if xattr::set(folder.path(), DEFAULT_ACL, &acl(NAMED, [7; 5])).is_err() {
        return not_run("a file system with ACLs");
    }
    let edit = Paused::start(&folder, &mut folder.set("a", "file"));
    assert_eq!(owner_group_and_mode(&edit.temporary).2, 0o600);
    // Whoever closes the file during an edit does not want it opened again.
    set_mode(&folder.file, 0o640);
    assert_eq!(messages(edit.resume(), 0), "");
    assert_eq!(xattr::get(&folder.file, ACCESS_ACL).unwrap(), None);
    assert_eq!(owner_group_and_mode(&folder.file).2, 0o640);
}

#[test]
fn a_read_only_file_is_replaced_only_by_force() {
    let folder = Folder::holding("");
    for (edit, changed) in [
        (&["set", "a", "1"][..], r#"{"a":1}"#),
        (&["remove", "a"], "{}"),
        (&["query", "$.a", "--set", "2"], r#"{"a":2}"#),
    ] {
        set_mode(&folder.file, 0o644);
        fs::write(&folder.file, r#"{"a":0}"#).unwrap();
        set_mode(&folder.file, 0o444);
        let mut command = folder.command(DATAPATH);
        let error = messages(command.args(edit).args(["-i", "file"]).output(), 2);
        assert!(error.contains("read-only") && error.contains("--force"), "{error}");
        assert_eq!((&*folder.document(), folder.names().len()), (r#"{"a":0}"#, 1));
        assert_eq!(messages(command.arg("--force").output(), 0), "");
        assert_eq!((&*folder.document(), owner_group_and_mode(&folder.file).2), (changed, 0o444));
    }
}

/// A file of `OWNER` and `FILE_GROUP` in a folder that all may write to, with a copy of the
/// command that all may run.
struct Shared(Folder);

impl Shared {
    fn holding(document: &str) -> Self {
        let folder = Folder::holding(document);
        chown(&folder.file, Some(OWNER), Some(FILE_GROUP)).expect("only root can run this test");
        set_mode(folder.path(), 0o777);
        // A copy made in this process could still be open in another test's child, and not run.
        messages(folder.command("install").args([DATAPATH, "datapath"]).output(), 0);
        Self(folder)
    }

    fn set_as(&self, (user, group): (u32, u32), member: &str) -> Command {
        let mut command = self.0.command(self.0.path().join("datapath"));
        command.uid(user).gid(group).args(["set", "-i", member, "1", "file"]);
        command
    }

    /// What the kernel lets each user do with `path`, as a member of each group.
    fn rights(&self, path: &Path) -> Vec<String> {
        let script = r#"for right in r w x; do test -$right "$0" && echo $right; done"#;
        let mut rights = Vec::new();
        for user in [OWNER, EDITOR, NAMED, STRANGER] {
            for group in [FILE_GROUP, OTHER_GROUP] {
                let mut shell = self.0.command("sh");
                let output =
                    shell.uid(user).gid(group).args(["-c", script]).arg(path).output().unwrap();
                let granted = String::from_utf8(output.stdout).unwrap();
                rights.extend(granted.lines().map(|right| format!("{user}:{group} {right}")));
            }
        }
        rights
    }
}

#[test]
#[ignore = "needs root"]
fn root_keeps_the_owner_the_group_and_every_bit() {
    let Shared(folder) = Shared::holding("{}");
    set_mode(&folder.file, 0o6750);
    assert_eq!(messages(folder.set("a", "file").output(), 0), "");
    assert_eq!(owner_group_and_mode(&folder.file), (OWNER, FILE_GROUP, 0o6750));
}

#[test]
#[ignore = "needs root"]
fn no_one_gains_access_when_the_owner_or_the_group_cannot_be_kept() {
    let shared = Shared::holding(&long_document());
    let file = &shared.0.file;
    for (editor, mode, list, new_mode) in [
        ((EDITOR, FILE_GROUP), 0o660, None, 0o660),
        ((EDITOR, FILE_GROUP), 0o4750, None, 0o550),
        ((EDITOR, FILE_GROUP), 0o464, None, 0o444),
        ((OWNER, OTHER_GROUP), 0o640, None, 0o600),
        ((OWNER, OTHER_GROUP), 0o2775, None, 0o755),
        ((EDITOR, OTHER_GROUP), 0o606, None, 0o600),
        ((EDITOR, OTHER_GROUP), 0o660, Some(acl(EDITOR, [6, 6, 4, 6, 0])), 0o660),
        ((EDITOR, OTHER_GROUP), 0o664, Some(acl(NAMED, [6, 0, 6, 6, 4])), 0o464),
    ] {
        chown(file, Some(OWNER), Some(FILE_GROUP)).unwrap();
        set_mode(file, mode);
        if list.is_some_and(|list| xattr::set(file, ACCESS_ACL, &list).is_err()) {
            return not_run("a file system with ACLs for its last cases");
        }
        let before = shared.rights(file);
        // The editor counts only with the group that it has.
        let gained = |path: &Path| -> Vec<_> {
            let is_editor_elsewhere = |right: &str| {
                right.starts_with(&format!("{}:", editor.0))
                    && !right.contains(&format!(":{} ", editor.1))
            };
            let rights = shared.rights(path).into_iter();
            rights.filter(|right| !before.contains(right) && !is_editor_elsewhere(right)).collect()
        };
        assert!(before.contains(&format!("{}:{} r", editor.0, editor.1)));

        let edit = Paused::start(&shared.0, shared.set_as(editor, "a").arg("--force"));
        assert_eq!(owner_group_and_mode(&edit.temporary), (editor.0, editor.1, 0o600));
        let warning = messages(edit.resume(), 0);
        assert!(warning.contains(&format!("{OWNER}:{FILE_GROUP} cannot be kept")), "{warning}");
        assert_eq!(gained(file), [""; 0], "mode {mode:o}");
        assert_eq!(owner_group_and_mode(file), (editor.0, editor.1, new_mode), "mode {mode:o}");
    }
}

#[test]
#[ignore = "needs root"]
fn edits_of_different_users_wait_for_each_other() {
    let shared = Shared::holding(&long_document());
    set_mode(&shared.0.file, 0o660);
    let mut as_root = shared.0.command("sh");
    as_root.args(["-c", r#"umask 077; exec "$0" set -i a 1 file"#, DATAPATH]);
    let first = Paused::start(&shared.0, &mut as_root);
    let second = start_waiting(&mut shared.set_as((OWNER, FILE_GROUP), "b"));
    assert_eq!(messages(first.resume(), 0) + &messages(second.wait_with_output(), 0), "");
    assert!(shared.0.document().starts_with(r#"{"a":1,"b":1,"#));
}

#[test]
#[ignore = "needs root"]
fn a_folder_that_takes_no_new_file_is_named_as_the_cause() {
    let shared = Shared::holding("{}");
    set_mode(shared.0.path(), 0o755);
    let error = messages(shared.set_as((OWNER, FILE_GROUP), "a").output(), 2);
    assert_eq!(error, "error[io]: file: no new file can be written beside it: permission denied\n");
}

#[test]
#[ignore = "needs root"]
fn a_file_that_the_user_may_not_write_is_replaced_only_by_force() {
    let shared = Shared::holding("{}");
    set_mode(&shared.0.file, 0o644);
    let mut edit = shared.set_as((EDITOR, FILE_GROUP), "a");
    assert!(messages(edit.output(), 2).contains("this user may not write it"));
    assert_eq!(shared.0.document(), "{}");
    messages(edit.arg("--force").output(), 0);
    assert_eq!(shared.0.document(), r#"{"a":1}"#);
}
