//! The upload, and the one check before it that cargo does not make.

use std::process::Output;

use anyhow::{Context, bail, ensure};
use xshell::cmd;

use crate::workspace::Workspace;

/// Fails unless every name is free or belongs to `owner`. Cargo would find a stranger's name only
/// after it has uploaded the crates before that one, which cannot be undone.
pub fn check_names(workspace: &Workspace, owner: Option<&str>) -> anyhow::Result<()> {
    for package in &workspace.crates {
        let name = package.name.as_str();
        let question = cmd!(workspace.shell, "cargo owner --list {name} --color never");
        let Output { status, stdout, stderr } = question.ignore_status().output()?;
        let text = String::from_utf8_lossy(if status.success() { &stdout } else { &stderr });
        judge(name, if status.success() { Ok(&text) } else { Err(&text) }, owner)?;
    }
    Ok(())
}

/// The `answer` is lines of the form `login (Full Name)`, or else cargo's errors.
fn judge(name: &str, answer: Result<&str, &str>, owner: Option<&str>) -> anyhow::Result<()> {
    let logins = match answer {
        Ok(listing) => Vec::from_iter(listing.lines().filter_map(|it| it.split(' ').next())),
        // The registry's own words. A bare 404 could come from a proxy, and proves nothing.
        Err(errors) if errors.contains(&format!("crate `{name}` does not exist")) => return Ok(()),
        Err(errors) => bail!("cannot tell who owns `{name}`: {}", errors.trim()),
    };
    ensure!(
        owner.is_some_and(|owner| logins.iter().any(|login| owner.eq_ignore_ascii_case(login))),
        "the name `{name}` is taken on the registry, by [{}], so nothing was committed or uploaded. \
         If you are among those, pass `--owner LOGIN`; if not, see docs/releasing.md",
        logins.join(", ")
    );
    Ok(())
}

pub fn upload(workspace: &Workspace) -> anyhow::Result<()> {
    // In a used target folder, cargo would verify against old packages of the same version.
    let scratch = workspace.shell.create_temp_dir()?;
    let target_dir = scratch.path();
    cmd!(workspace.shell, "cargo publish --workspace --locked --target-dir {target_dir}")
        .run()
        .context(
            "the upload stopped; resume with `cargo publish --workspace --locked`, and \
             `--exclude NAME` for each crate that was uploaded",
        )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_in_use_must_be_ours() {
        let listing = Ok("first (A Name)\nsecond\ngithub:org:team (team)\n");
        for owner in ["First", "second", "github:org:team"] {
            judge("low", listing, Some(owner)).unwrap();
        }
        for owner in [None, Some("Name")] {
            let message = judge("low", listing, owner).unwrap_err().to_string();
            assert!(message.contains("by [first, second, github:org:team]"), "{message}");
        }
    }

    #[test]
    fn only_the_registrys_denial_means_that_a_name_is_free() {
        let denial = "responded with an error (status 404 Not Found): crate `low` does not exist";
        judge("low", Err(denial), None).unwrap();
        for errors in ["error: no token found", "failed to get a 200 OK response, got 404", ""] {
            let message = judge("low", Err(errors), Some("us")).unwrap_err().to_string();
            assert_eq!(message, format!("cannot tell who owns `low`: {errors}"));
        }
    }
}
