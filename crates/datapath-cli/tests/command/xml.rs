//! Edits of XML through the command.

use crate::support::{folder, run, run_in};

const PROJECT: &str = "\
<Project>\r
  <ItemGroup>\r
    <Reference Include='A' Version='1.0' />\r
    <Reference Include='B' />\r
  </ItemGroup>\r
</Project>\r
";

#[test]
fn query_sets_creates_and_removes() {
    run(&["query", "$..Reference[?@.Include=='A'].Version", "--set", "1.10"], PROJECT)
        .prints(&PROJECT.replace("1.0", "1.10"));
    run(&["query", "$..Reference", "--where", "@.Version", "--remove"], PROJECT)
        .prints(&PROJECT.replace("    <Reference Include='A' Version='1.0' />\r\n", ""));
    let create = ["query", "$..Reference.Version", "--where", "!@", "--set", "2", "--create"];
    run(&create, PROJECT).prints(&PROJECT.replace("'B' />", "'B' Version='2' />"));
    let created = "'B'>\r\n      <Version>2</Version>\r\n    </Reference>";
    run(&[&create[..], &["--element"]].concat(), PROJECT)
        .prints(&PROJECT.replace("'B' />", created));
}

#[test]
fn a_condition_also_decides_on_an_empty_element() {
    let create =
        |condition| run(&["query", "$.r.n", "-w", condition, "--set", "2", "--create"], "<r/>");
    create("!@").prints("<r><n>2</n></r>");
    let unchanged = create("@ == 1");
    assert_eq!((unchanged.status, &*unchanged.out), (1, "<r/>"));
}

#[test]
fn in_place_a_refusal_changes_nothing() {
    let dir = folder(&[("app.csproj", PROJECT.as_bytes())]);
    let content = || std::fs::read_to_string(dir.path().join("app.csproj")).unwrap();
    let set = |path| run_in(dir.path(), &["set", path, "C", "app.csproj", "-i"], "");
    set("Project.ItemGroup").fails_with(&["error[unsupported]", "line 3", "child elements"]);
    assert_eq!(content(), PROJECT);
    set("Project.ItemGroup.Reference.1.Include").prints("");
    assert_eq!(content(), PROJECT.replace("'B'", "'C'"));
}

#[test]
fn the_format_and_strictness_apply_to_edits() {
    let flawed = "<r k='<'><a>1</a></r>";
    let tolerated = run(&["set", "r.a", "2"], flawed);
    assert_eq!(tolerated.out, "<r k='<'><a>2</a></r>");
    assert!(tolerated.err.contains("warning") && tolerated.err.contains("column 7"));
    run(&["set", "r.a", "2", "--strict", "--format", "xml"], flawed)
        .fails_with(&["error[bad-document]", "column 7"]);
    run(&["set", "r.a", "2", "--format", "json"], flawed)
        .fails_with(&["error[unsupported]", "XML"]);
}
