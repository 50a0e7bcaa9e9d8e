//! Builds with few features. In a workspace build, a sibling's choices hide a missing `cfg`.

use xshell::cmd;

use crate::workspace::Workspace;

/// Lints each crate with no features and with each alone, and returns the commands that failed.
pub fn failed_builds(workspace: &Workspace) -> Vec<String> {
    let shell = &workspace.shell;
    let mut breaches = Vec::new();
    for package in &workspace.crates {
        let name = package.name.as_str();
        for feature in [None].into_iter().chain(package.features.keys().map(Some)) {
            let feature = feature.map(|feature| format!("--features={feature}"));
            // First without the tests, whose dependencies can switch on features that are missing.
            for targets in [None, Some("--all-targets")] {
                let feature = feature.as_ref();
                let clippy = cmd!(
                    shell,
                    "cargo clippy --quiet --locked -p {name} --no-default-features {feature...} {targets...} -- -D warnings"
                );
                if clippy.run().is_err() {
                    breaches.push(format!("`{clippy}` fails"));
                    break;
                }
            }
        }
    }
    breaches
}
