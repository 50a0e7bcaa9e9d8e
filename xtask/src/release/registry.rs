//! The public registry, reached through cargo, so that cargo's login and proxy settings apply.

use std::process::Output;

use anyhow::{Context, bail};
use cargo_metadata::semver::Version;
use xshell::{Cmd, Shell, TempDir, cmd};

use crate::workspace::Workspace;

pub trait Registry {
    /// The logins and teams that own the crate `name`, or `None` if the name is free.
    fn owners(&self, name: &str) -> anyhow::Result<Option<Vec<String>>>;
    fn has(&self, name: &str, version: &Version) -> anyhow::Result<bool>;
    /// Uploads a crate of the checkout, and waits until others can depend on it.
    fn upload(&self, name: &str) -> anyhow::Result<()>;
}

pub struct CratesIo<'a> {
    checkout: &'a Shell,
    /// A fresh target folder, in which cargo finds no stale package.
    scratch: TempDir,
}

impl<'a> CratesIo<'a> {
    pub fn new(workspace: &'a Workspace) -> anyhow::Result<Self> {
        Ok(Self { checkout: &workspace.shell, scratch: workspace.shell.create_temp_dir()? })
    }

    /// Naming the registry keeps cargo from answering with the workspace's own crate.
    fn cargo(&self, arguments: &[&str]) -> Cmd<'a> {
        cmd!(self.checkout, "cargo {arguments...} --registry crates-io")
    }

    /// What cargo prints, or `None` if it fails with the words `absent`.
    fn ask(&self, arguments: &[&str], absent: &str) -> anyhow::Result<Option<String>> {
        let question = self.cargo(arguments).env("CARGO_TERM_COLOR", "never").ignore_status();
        let Output { status, stdout, stderr } = question.output()?;
        let text = |bytes| String::from_utf8_lossy(bytes);
        answer(status.success(), &text(&stdout), &text(&stderr), absent)
            .with_context(|| format!("`{question}` failed"))
    }
}

impl Registry for CratesIo<'_> {
    fn owners(&self, name: &str) -> anyhow::Result<Option<Vec<String>>> {
        let listing = self.ask(&["owner", "--list", name], &no_such_crate(name))?;
        Ok(listing.as_deref().map(logins))
    }

    fn has(&self, name: &str, version: &Version) -> anyhow::Result<bool> {
        let spec = format!("{name}@{version}");
        Ok(self.ask(&["info", &spec], &format!("could not find `{spec}`"))?.is_some())
    }

    fn upload(&self, name: &str) -> anyhow::Result<()> {
        let publish = self.cargo(&["publish", "--locked", "-p", name]);
        Ok(publish.env("CARGO_TARGET_DIR", self.scratch.path()).run()?)
    }
}

/// The registry's own words. A bare 404 could come from a proxy, and proves nothing.
fn no_such_crate(name: &str) -> String {
    format!("crate `{name}` does not exist")
}

/// Tells "it is not there" from "nobody knows": a failed question must never pass for a free name.
fn answer(passed: bool, out: &str, errors: &str, absent: &str) -> anyhow::Result<Option<String>> {
    match (passed, errors.contains(absent)) {
        (true, _) => Ok(Some(out.into())),
        (false, true) => Ok(None),
        (false, false) => bail!("{}", errors.trim()),
    }
}

/// Reads lines of the form `login (Full Name)`.
fn logins(listing: &str) -> Vec<String> {
    listing.lines().filter_map(|line| line.split_whitespace().next()).map(String::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_registrys_denial_means_that_a_name_is_free() {
        let fail = |errors| answer(false, "", errors, &no_such_crate("low"));
        let denial = "responded with an error (status 404 Not Found): crate `low` does not exist";
        assert_eq!(fail(denial).unwrap(), None);
        for errors in ["error: no token found", "failed to get a 200 OK response, got 404", ""] {
            assert_eq!(fail(errors).unwrap_err().to_string(), errors);
        }
    }

    #[test]
    fn owners_are_read_without_their_full_names() {
        let listing = "first (A Name)\nsecond\ngithub:org:team (team)\n";
        assert_eq!(logins(listing), ["first", "second", "github:org:team"]);
    }
}
