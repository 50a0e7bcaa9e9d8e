//! What a crate may depend on.

use std::collections::BTreeSet;

use cargo_metadata::{DependencyKind, Target};
use xshell::cmd;

use crate::workspace::Workspace;

/// What only a feature or the command may bring in. A name covers its family, as in `clap_lex`.
const HEAVY: [(&str, &[&str]); 3] = [
    ("encoding tables", &["encoding_rs", "chardetng", "charcode"]),
    ("the entity table of XML", &["entities"]),
    ("a command-line crate", &["clap", "anstream", "anstyle", "console", "indicatif"]),
];

/// The siblings that a crate does not call with its default features, and so must not build.
const UNCALLED: [(&str, &[&str]); 2] = [
    ("datapath", &["bytechain", "nio-buffer"]),
    ("datapath-cli", &["bytechain", "nio-buffer", "datapath-arrow"]),
];

/// The dependencies inside the workspace that do not lead to a lower layer.
pub fn upward(workspace: &Workspace) -> Vec<String> {
    let mut breaches = Vec::new();
    for (layer, package) in workspace.crates.iter().enumerate() {
        let is_macro = package.targets.iter().any(Target::is_proc_macro);
        for dependency in package.dependencies.iter().filter(|each| each.path.is_some()) {
            let is_below = workspace.crates[..layer].iter().any(|low| *low.name == dependency.name);
            // A macro's examples need the crate that it writes code for. Without a version, the
            // dependency is left out of the package, so it makes no cycle there.
            let is_for_examples = is_macro
                && dependency.kind == DependencyKind::Development
                && dependency.req.comparators.is_empty();
            if !is_below && !is_for_examples {
                breaches.push(format!(
                    "{} depends on {}, which is not in a layer below it",
                    package.name, dependency.name
                ));
            }
        }
    }
    // A crate may need another both for itself and for its tests.
    breaches.dedup();
    breaches
}

/// The heavy crates that a library brings in with default features off, and the siblings that a
/// crate brings in without calling them.
pub fn heavy(workspace: &Workspace) -> anyhow::Result<Vec<String>> {
    let mut breaches = uncalled(workspace, &UNCALLED)?;
    for name in workspace.libraries().map(|library| library.name.as_str()) {
        for dependency in built_with(workspace, name, Some("--no-default-features"))? {
            if let Some(what) = heavy_kind(&dependency) {
                breaches.push(format!(
                    "{name} pulls in {what} without default features: see \
                     `cargo tree -p {name} --no-default-features --invert {dependency}`"
                ));
            }
        }
    }
    Ok(breaches)
}

fn uncalled(workspace: &Workspace, rules: &[(&str, &[&str])]) -> anyhow::Result<Vec<String>> {
    let mut breaches = Vec::new();
    for (name, siblings) in rules {
        let built = built_with(workspace, name, None)?;
        breaches.extend(siblings.iter().filter(|&&sibling| built.contains(sibling)).map(
            |sibling| {
                format!("{name} builds {sibling}: see `cargo tree -p {name} --invert {sibling}`")
            },
        ));
    }
    Ok(breaches)
}

/// The crates that a user of `name` builds, on any platform.
fn built_with(
    workspace: &Workspace,
    name: &str,
    features: Option<&str>,
) -> anyhow::Result<BTreeSet<String>> {
    let tree = cmd!(
        workspace.shell,
        "cargo tree --locked -p {name} {features...} --target all --edges no-dev --prefix none"
    )
    .read()?;
    Ok(tree.lines().filter_map(|line| line.split(' ').next()).map(String::from).collect())
}

/// What makes the crate `name` heavy, if it is.
fn heavy_kind(name: &str) -> Option<&'static str> {
    let is_of = |family: &&str| {
        name.strip_prefix(family)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(['-', '_']))
    };
    HEAVY.iter().find(|(_, families)| families.iter().any(is_of)).map(|(what, _)| *what)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heavy_name_covers_its_family_only() {
        assert_eq!(heavy_kind("encoding_rs"), Some("encoding tables"));
        assert_eq!(heavy_kind("clap_builder"), Some("a command-line crate"));
        assert_eq!(heavy_kind("clapper"), None);
        assert_eq!(heavy_kind("encoding-detect"), None);
    }

    /// After a crate is swapped for another, the list would guard against nothing.
    #[test]
    fn every_heavy_crate_is_one_that_the_workspace_uses() {
        let lock = std::fs::read_to_string(crate::workspace_root().join("Cargo.lock")).unwrap();
        for name in HEAVY.iter().flat_map(|(_, families)| *families) {
            assert!(lock.contains(&format!("name = \"{name}\"")), "{name} is no longer used");
        }
    }

    #[test]
    #[cfg_attr(wine, ignore = "it runs cargo")]
    fn a_sibling_that_is_built_through_another_is_a_breach() {
        let workspace = Workspace::at(crate::workspace_root()).unwrap();
        let breaches = uncalled(&workspace, &[("encoding-detect", &["nio-buffer", "datapath"])]);
        let breach = "encoding-detect builds nio-buffer: see \
            `cargo tree -p encoding-detect --invert nio-buffer`";
        assert_eq!(breaches.unwrap(), [breach]);
    }

    #[test]
    #[cfg_attr(wine, ignore = "it runs cargo")]
    fn a_dependency_on_a_higher_layer_is_a_breach() {
        let mut workspace = Workspace::at(crate::workspace_root()).unwrap();
        assert_eq!(upward(&workspace), [""; 0]);
        workspace.crates.swap(0, 1);
        let (upper, lower) = (&workspace.crates[0].name, &workspace.crates[1].name);
        let breach = format!("{upper} depends on {lower}, which is not in a layer below it");
        assert_eq!(upward(&workspace), [breach]);
    }
}
