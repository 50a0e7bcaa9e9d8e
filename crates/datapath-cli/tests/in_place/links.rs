//! Symbolic links and mounts.

use std::fs;
use std::os::unix::fs::symlink;

use crate::support::{DATAPATH, Folder, messages, not_run};

#[test]
fn a_chain_of_symbolic_links_stays_and_a_broken_one_is_an_error() {
    let (folder, links) = (Folder::holding("{}"), Folder::holding(""));
    for (name, target) in
        [("first", "second"), ("second", "folder/file"), ("broken", "none"), ("loop", "loop")]
    {
        symlink(target, links.path().join(name)).unwrap();
    }
    symlink(folder.path(), links.path().join("folder")).unwrap();
    let names = links.names();
    assert_eq!(messages(links.set("a", "first").output(), 0), "");
    assert!(messages(links.set("a", "broken").output(), 2).starts_with("error[io]: broken: "));
    assert!(messages(links.set("a", "loop").output(), 2).starts_with("error[io]: loop: "));
    assert!(messages(links.set("a", "folder").output(), 2).contains("needs a regular file"));
    assert_eq!((folder.document(), folder.names()), (r#"{"a":1}"#.into(), vec!["file".into()]));
    assert_eq!(links.names(), names);
    assert!(["first", "second", "broken"].iter().all(|name| links.path().join(name).is_symlink()));
}

#[test]
fn a_bind_mounted_file_gets_the_cause_and_a_way_out_that_works() {
    let folder = Folder::holding("{}");
    let inside = folder.path().join("inside");
    fs::create_dir(&inside).unwrap();
    fs::write(inside.join("mounted"), "").unwrap();
    // The mounts are private to the shell, and end with it.
    let shell = |script: String| {
        folder
            .command("unshare")
            .args(["--map-root-user", "--mount", "sh", "-ec", &script, DATAPATH])
            .output()
    };
    let mount = "mount --bind file inside/mounted";
    if !shell(mount.into()).is_ok_and(|output| output.status.success()) {
        return not_run("the right to mount in a namespace of its own");
    }
    for surroundings in [":", "mount --bind inside inside; mount -o remount,bind,ro inside"] {
        let error = messages(
            shell(format!(r#"{surroundings}; {mount}; "$0" set -i a 1 inside/mounted"#)),
            2,
        );
        assert!(
            ["bind-mounted", "mount its folder", "`cp`"].iter().all(|part| error.contains(part)),
            "{error}"
        );
        assert_eq!((&*folder.document(), fs::read_dir(&inside).unwrap().count()), ("{}", 1));
    }
    messages(
        shell(format!(r#"{mount}; "$0" set a 1 inside/mounted > new; cp new inside/mounted"#)),
        0,
    );
    assert_eq!(folder.document(), r#"{"a":1}"#);
}
