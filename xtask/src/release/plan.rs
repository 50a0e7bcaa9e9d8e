//! Decides from the tags whether a version may be released, and what is left to do.

use anyhow::ensure;
use cargo_metadata::semver::Version;

use super::repository::{Place, Tag, tag};

#[derive(Debug, PartialEq)]
pub enum Plan {
    /// The version has no tag yet. Its API is held against that of `baseline`.
    Prepare { baseline: Option<Version> },
    /// The version is tagged and checked out, so only uploads can be missing.
    Resume,
}

/// Plans the release of `wanted`, where the manifests say `current`.
pub fn decide(
    wanted: &Version,
    current: &Version,
    tags: &[Tag],
    publish: bool,
) -> anyhow::Result<Plan> {
    ensure!(wanted.build.is_empty(), "{wanted} has build metadata, which cargo ignores: drop it");
    if let Some(own) = tags.iter().find(|tag| tag.version == *wanted) {
        let name = tag(wanted);
        ensure!(publish, "{name} exists: choose a later version, or upload it with --publish");
        ensure!(
            own.place == Place::Head,
            "{name} is not checked out: run `git switch --detach {name}` to publish it"
        );
        ensure!(current == wanted, "{name} is no release: its manifests say {current}");
        return Ok(Plan::Resume);
    }

    ensure!(wanted >= current, "{wanted} is older than {current}, which the manifests have");
    // Tags on other branches are left out, so that an old series can still get a fix.
    let earlier =
        || tags.iter().filter(|tag| tag.place != Place::Elsewhere).map(|tag| &tag.version);
    let last = earlier().max();
    if let Some(last) = last {
        ensure!(wanted > last, "{wanted} is older than the last release, {last}");
    }
    // A pre-release promises nothing, so as a baseline it would let any break through.
    let baseline = earlier().filter(|version| version.pre.is_empty()).max().or(last);
    Ok(Plan::Prepare { baseline: baseline.cloned() })
}

#[cfg(test)]
mod tests {
    use super::Place::{Ancestor, Elsewhere, Head};
    use super::*;

    fn outcome(wanted: &str, current: &str, tags: &[(&str, Place)], publish: bool) -> String {
        let tags: Vec<_> = tags
            .iter()
            .map(|&(name, place)| Tag { version: name.parse().unwrap(), place })
            .collect();
        match decide(&wanted.parse().unwrap(), &current.parse().unwrap(), &tags, publish) {
            Ok(Plan::Prepare { baseline: Some(baseline) }) => format!("against {baseline}"),
            Ok(Plan::Prepare { baseline: None }) => "first".into(),
            Ok(Plan::Resume) => "resume".into(),
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn the_first_release_has_no_baseline_and_may_keep_the_version() {
        assert_eq!(outcome("0.1.0", "0.1.0", &[], false), "first");
        assert_eq!(outcome("1.0.0", "0.1.0", &[], true), "first");
    }

    #[test]
    fn the_baseline_is_the_last_full_release_of_this_branch() {
        let tags = [
            ("1.10.0", Ancestor),
            ("1.9.0", Ancestor),
            ("1.11.0-rc.1", Head),
            ("2.0.0", Elsewhere),
        ];
        assert_eq!(outcome("1.11.0", "1.11.0-rc.1", &tags, false), "against 1.10.0");
        let tags = [("1.0.0-rc.1", Ancestor)];
        assert_eq!(outcome("1.0.0", "1.0.0-rc.1", &tags, false), "against 1.0.0-rc.1");
    }

    #[test]
    fn versions_only_go_up() {
        assert!(outcome("0.0.9", "0.1.0", &[], false).contains("older than 0.1.0"));
        let tags = [("0.3.0", Ancestor)];
        assert!(outcome("0.2.0", "0.1.0", &tags, false).contains("the last release, 0.3.0"));
        assert!(outcome("0.4.0+ci", "0.3.0", &tags, false).contains("build metadata"));
    }

    #[test]
    fn a_tagged_version_can_only_be_published_and_only_from_its_tag() {
        assert_eq!(outcome("0.2.0", "0.2.0", &[("0.2.0", Head)], true), "resume");
        assert!(outcome("0.2.0", "0.2.0", &[("0.2.0", Head)], false).contains("v0.2.0 exists"));
        assert!(
            outcome("0.2.0", "0.1.0", &[("0.2.0", Head)], true).contains("manifests say 0.1.0")
        );
        for place in [Ancestor, Elsewhere] {
            let message = outcome("0.2.0", "0.2.0", &[("0.2.0", place)], true);
            assert!(message.contains("git switch --detach v0.2.0"), "{message}");
        }
    }
}
