//! The breaks that cargo-semver-checks finds. An item's key is its name.

use anyhow::ensure;
use xshell::cmd;

use super::{Difference, RELEASED_COMMIT};
use crate::release::semver::{crates_at, require_tool};
use crate::workspace::{Workspace, select};

pub(super) fn breaks(workspace: &Workspace) -> anyhow::Result<Vec<Difference>> {
    let shell = &workspace.shell;
    require_tool(shell, RELEASED_COMMIT)?;
    let released = crates_at(shell, RELEASED_COMMIT)?;
    let packages = select(workspace.libraries().filter(|library| released.contains(&library.name)));
    let check = cmd!(
        shell,
        "cargo semver-checks --baseline-rev {RELEASED_COMMIT} --release-type=minor --all-features --color=never {packages...}"
    );
    let output = check.ignore_status().output()?;
    let differences = items(&String::from_utf8(output.stdout)?);
    ensure!(
        output.status.success() || !differences.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(differences)
}

/// The indented lines after each `Failed in:`. Each has the item before its place.
fn items(report: &str) -> Vec<Difference> {
    let lines = report
        .split("Failed in:\n")
        .skip(1)
        .flat_map(|list| list.lines().take_while(|line| line.starts_with("  ")));
    let difference = |line: &str| {
        let words =
            || line.split([' ', ',']).filter(|word| !word.is_empty() && !word.contains('/'));
        let item =
            words().find(|word| word.contains("::")).or_else(|| words().nth(1)).unwrap_or(line);
        Difference {
            key: item.rsplit("::").next().unwrap_or(item).into(),
            detail: line.trim().into(),
        }
    };
    lines.map(difference).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_item_of_a_report_is_named() {
        let report = "Description:\n  a::b\nFailed in:\n  struct datapath::Old, previously in file /a/b.rs:1\n  variant Output::Old2, previously in file /a/c.rs:2\n\n--- failure\nFailed in:\n  feature gone in the package's Cargo.toml\n";
        let keys: Vec<_> = super::items(report).into_iter().map(|it| it.key).collect();
        assert_eq!(keys, ["Old", "Old2", "gone"]);
    }
}
