//! The documents under a directory.

use std::fs;
// On Windows, it takes a privilege to make one.
#[cfg(unix)]
use std::os::unix::fs::symlink;
use std::path::{MAIN_SEPARATOR, Path};

use datapath::{Dialect, ErrorKind, Folder, Format, JsonPath, ReadOptions};

fn tree(files: &[&str]) -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    for file in files.iter().map(|file| root.path().join(file)) {
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, "").unwrap();
    }
    root
}

fn list(root: &Path, globs: &[&str]) -> String {
    names(root, Folder::new(root).globs(globs).unwrap())
}

fn names(root: &Path, folder: Folder) -> String {
    let files = folder.files().map(|file| match file {
        Ok(path) => path.strip_prefix(root).unwrap().to_str().unwrap().replace(MAIN_SEPARATOR, "/"),
        Err(error) => format!("({error})"),
    });
    Vec::from_iter(files).join(" ")
}

#[test]
fn extensions_or_globs_choose_the_files_in_sorted_order() {
    let root = tree(&[
        "z.XML",
        "b/2.jsonl.gz",
        "b/1.json.xz",
        "a.ndjson",
        "c.log",
        "d.tar.gz",
        "json",
        "e.json/f.json",
    ]);
    let list = |globs| list(root.path(), globs);
    assert_eq!(list(&[]), "a.ndjson b/1.json.xz b/2.jsonl.gz e.json/f.json z.XML");
    assert_eq!(list(&["*.log", "b/*.gz"]), "b/2.jsonl.gz c.log");
    assert_eq!(list(&["!b", "!*.XML"]), "a.ndjson e.json/f.json");
    assert_eq!(Folder::new(".").globs(["[z-a]"]).unwrap_err().kind(), ErrorKind::BadPath);
}

#[test]
fn rotated_files_are_taken() {
    let taken = "a.json.gz.1 a.jsonl-20260105 a.jsonl-20260105.bz2 a.jsonl.1 a.jsonl.2.gz \
                 a.ndjson.2026-01-05T10-00 a.xml_7";
    // Windows drops a dot at the end of a name.
    let others = "a.1 a.json.bak a.json.1.tar a.json5 a.jsonl. a.txt.1".split(' ');
    let others = others.filter(|name| !(cfg!(windows) && name.ends_with('.')));
    let root = tree(&Vec::from_iter(taken.split(' ').chain(others)));
    assert_eq!(list(root.path(), &[]), taken);
}

#[cfg(feature = "gzip")]
fn gzip(text: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, text).unwrap();
    packer.finish().unwrap()
}

#[test]
#[cfg(feature = "gzip")]
fn a_log_is_taken_if_its_text_starts_with_a_brace() {
    let root = tree(&[]);
    let logs: [(_, &[u8]); 13] = [
        ("blank.log", b"\n\r\n {}"),
        ("damaged.log.1.gz", &gzip(b"{}")[..11]),
        ("legacy.LOG", b"{\"a\":\"\xe5\"}"),
        ("mark.log-20260105", b"\xef\xbb\xbf{}"),
        ("packed.log.2.gz", &gzip(b"{}")),
        ("wide.log", b"\xfe\xff\0{\0}"),
        ("zeros.log", &[&b"{}\n"[..], &[0; 99], b"{}\n"].concat()),
        ("x-binary.log", b"\x01\0\0\x02\0\0\0\0\xff{"),
        ("x-empty.log", b""),
        ("x-legacy.log", b"\xce\xf8 {}"),
        ("x-level.log", b"[INFO] {}"),
        ("x-packed.log.gz", &gzip(b"started")),
        ("x.catalog", b"{}"),
    ];
    logs.iter().for_each(|(name, bytes)| fs::write(root.path().join(name), bytes).unwrap());
    let taken = Vec::from_iter(logs.iter().map(|log| log.0).filter(|name| !name.starts_with('x')));
    assert_eq!(list(root.path(), &[]), taken.join(" "));
}

#[test]
#[cfg(all(feature = "gzip", feature = "xml"))]
fn an_empty_file_has_no_records() {
    let root = tree(&["a.json", "b.xml"]);
    let others: [(_, &[u8]); 3] =
        [("c.json", b"\xef\xbb\xbf \r\n"), ("d.jsonl.1.gz", &gzip(b"")), ("e.json", b" [")];
    others.iter().for_each(|(name, bytes)| fs::write(root.path().join(name), bytes).unwrap());
    let (path, usual) = ("$.a".parse::<JsonPath>().unwrap(), ReadOptions::new());
    for options in [usual, usual.dialect(Dialect::Strict), usual.format(Format::Xml)] {
        let (documents, mut counts) = (Folder::new(root.path()).documents(options), Vec::new());
        path.printer().print_all(documents, Vec::new(), |_, count| counts.push(count.ok()));
        assert_eq!(counts, [Some(0), Some(0), Some(0), Some(0), None], "{options:?}");
    }
}

#[test]
fn an_excluded_file_is_passed_over_under_any_name() {
    let root = tree(&["all.jsonl", "b.jsonl"]);
    let output = root.path().join("all.jsonl");
    fs::hard_link(&output, root.path().join("hard.json")).unwrap();
    #[cfg(unix)]
    symlink(&output, root.path().join("soft.json")).unwrap();
    let folder = Folder::new(root.path()).excluding(&fs::File::create(output).unwrap()).unwrap();
    assert_eq!(names(root.path(), folder), "b.jsonl");
}

#[test]
fn hidden_files_are_passed_over_whatever_the_globs() {
    let root = tree(&[".a.json", ".cache/b.json", "c.json"]);
    assert_eq!(list(root.path(), &[]), "c.json");
    assert_eq!(list(root.path(), &["*.json"]), "c.json");
    assert_eq!(list(&root.path().join(".cache"), &[]), "b.json");
}

#[test]
fn ignore_files_count_only_in_a_repository_and_spare_what_is_asked_for() {
    let root =
        tree(&["c.json", "out/d.json", "e/f.json", "e/g.json", "e/h/f.json", "e/out/i.json"]);
    let (root, all) = (root.path(), "c.json e/f.json e/g.json e/h/f.json e/out/i.json out/d.json");
    fs::write(root.join(".gitignore"), "out/\nf.json\n").unwrap();
    assert_eq!(list(root, &[]), all);

    fs::create_dir_all(root.join(".git/info")).unwrap();
    assert_eq!(list(root, &[]), "c.json e/g.json");
    assert_eq!(names(root, Folder::new(root).ignore_files(false)), all);
    assert_eq!(list(root, &["f.*", "d.*"]), "e/f.json e/h/f.json");
    assert_eq!(list(root, &["!c.json"]), "e/g.json");
    assert_eq!(list(&root.join("e"), &[]), "f.json g.json h/f.json");
    assert_eq!(list(&root.join("out"), &[]), "d.json");

    fs::write(root.join(".git/info/exclude"), "/c.json\n/e/h\n").unwrap();
    fs::write(root.join("e/.gitignore"), "/g.json\n!f.json\n").unwrap();
    assert_eq!(list(root, &[]), "e/f.json");
    assert_eq!(list(&root.join("e/h/.."), &[]), "f.json");
    // A repository inside another has only its own rules.
    fs::write(root.join("e/.git"), "gitdir: elsewhere").unwrap();
    assert_eq!(list(root, &[]), "e/f.json e/h/f.json e/out/i.json");
}

#[test]
fn a_glob_that_matches_a_directory_chooses_all_under_it() {
    let root = tree(&["a/1.json", "a/b/2.txt", "c/a/3.xml", "c/4.json", "d/a"]);
    let list = |globs| list(root.path(), globs);
    assert_eq!(list(&["a/"]), "a/1.json a/b/2.txt c/a/3.xml");
    assert_eq!(list(&["a"]), "a/1.json a/b/2.txt c/a/3.xml d/a");
    assert_eq!(list(&["/a"]), "a/1.json a/b/2.txt");
    assert_eq!(list(&["c/a/"]), "c/a/3.xml");
    assert_eq!(list(&["a/", "!b/", "!*.xml"]), "a/1.json");
}

#[test]
#[cfg(unix)]
fn a_file_is_matched_under_any_of_its_names() {
    let root = tree(&["m/sub/1.json"]);
    for link in ["a", "b", "z"] {
        symlink("m", root.path().join(link)).unwrap();
    }
    for name in ["a", "b", "m", "z"] {
        for glob in ["/", "/**", "/sub/*.json"].map(|rest| format!("{name}{rest}")) {
            assert_eq!(list(root.path(), &[&glob]), format!("{name}/sub/1.json"));
        }
    }
    assert_eq!(list(root.path(), &["*/sub/*"]), "a/sub/1.json");
}

#[test]
#[cfg(unix)]
fn links_that_multiply_names_do_not_multiply_the_work() {
    let root = tree(&["top/0.json", "30/1.json"]);
    for level in 0..30 {
        let folder = root.path().join(if level == 0 { "top".into() } else { level.to_string() });
        fs::create_dir_all(&folder).unwrap();
        for link in ["a", "b"] {
            symlink(format!("../{}", level + 1), folder.join(link)).unwrap();
        }
    }
    let top = root.path().join("top");
    assert_eq!(list(&top, &["*.json"]), format!("0.json {}1.json", "a/".repeat(30)));
    let mut files = Folder::new(top).globs(["b/**/1.json"]).unwrap().files();
    assert_eq!(files.next().unwrap().unwrap_err().kind(), ErrorKind::LimitExceeded);
}

#[test]
#[cfg(unix)]
fn links_are_followed_once_and_a_broken_one_is_an_error_of_its_own() {
    let (root, outside) = (tree(&["a/1.json", "z.json"]), tree(&["2.json"]));
    let link = |name: &str, target: &Path| symlink(target, root.path().join(name)).unwrap();
    link("a/up", root.path());
    link("b", outside.path());
    link("c", outside.path());
    link("d.json", Path::new("a/1.json"));
    link("itself", Path::new("itself"));
    for broken in ["gone.json", "gone.txt", ".#gone.json"] {
        link(broken, Path::new("nowhere"));
    }
    assert_eq!(
        list(root.path(), &[]),
        "a/1.json b/2.json (`gone.json` is a link that leads nowhere) z.json"
    );
    assert!(list(&root.path().join("none"), &[]).starts_with("(the directory cannot be read"));
}
