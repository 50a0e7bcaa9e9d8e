//! The options that compute, where they meet files and scripts.

use crate::support::{folder, run, run_in};

#[test]
fn several_files_are_one_input() {
    let dir =
        folder(&[("a.jsonl", b"{\"k\":1,\"n\":5}\n"), ("b.json", br#"[{"k":1,"n":2.5},{"k":2}]"#)]);
    let run = |options: &[&str]| run_in(dir.path(), &[&["find", ".", "."], options].concat(), "");
    run(&["--group-by", "k", "-s", "sum(n)", "--csv", "--omit-header"]).prints("1,7.5\n2,\n");
    run(&["--sort-by", "n", "-n", "2", "-s", "n"]).prints("{\"n\":2.5}\n{\"n\":5}\n");
    run(&["--unique-by", "k", "-s", "k", "-0"]).prints("{\"k\":1}\0{\"k\":2}\0");
}

#[test]
fn a_parameter_that_is_not_bound_names_the_options() {
    run(&[".", "-w", "a==$who"], "{}").fails_with(&["error[unbound]", "$who", "--arg NAME"]);
    run(&[".", "--argjson", "who", "word"], "{}").fails_with(&["--argjson who", "--arg takes"]);
}

#[test]
#[cfg(unix)]
fn a_full_disk_during_a_sort_is_an_error_and_leaves_no_file() {
    let log = String::from_iter((0..20_000).map(|n| format!("{{\"n\":{n}}}\n")));
    let dir = folder(&[("log.jsonl", log.as_bytes())]);
    std::fs::create_dir(dir.path().join("tmp")).unwrap();
    let sort = "TMPDIR=tmp datapath . log.jsonl --sort-by 'n desc' --max-record 32K";
    let shell = |line: &str| crate::support::shell(dir.path(), line);
    shell(&format!("{sort} | tail -n 1")).prints("{\"n\":0}\n");
    let full = shell(&format!("trap '' XFSZ; ulimit -f 64; {sort}"));
    full.fails_with(&["error[io]", "cannot wait in a file in tmp"]);
    assert_eq!((&*full.out, dir.path().join("tmp").read_dir().unwrap().count()), ("", 0));
}
