//! The git side of a release.

use std::path::Path;

use anyhow::{Context, ensure};
use cargo_metadata::semver::Version;
use xshell::{Shell, cmd};

use super::versions;

/// A checkout that has no uncommitted changes.
pub struct Repository {
    shell: Shell,
    head: String,
}

/// The tag of a release.
pub struct Tag {
    pub version: Version,
    pub place: Place,
}

/// Where a tag is, seen from the commit that is checked out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Head,
    Ancestor,
    Elsewhere,
}

/// The name of the tag for `version`.
pub fn tag(version: &Version) -> String {
    format!("v{version}")
}

impl Repository {
    pub fn open(root: &Path) -> anyhow::Result<Self> {
        let shell = Shell::new()?;
        shell.change_dir(root);
        let head = clean_head(&shell)?;
        ensure!(
            cmd!(shell, "git rev-parse --is-shallow-repository").read()? == "false",
            "a shallow clone can hide the last release: run `git fetch --unshallow --tags`"
        );
        Ok(Self { shell, head })
    }

    pub fn tags(&self) -> anyhow::Result<Vec<Tag>> {
        let list = |filter: Option<&str>| -> anyhow::Result<Vec<Version>> {
            let names = cmd!(self.shell, "git tag --list --no-column {filter...}").read()?;
            Ok(names.lines().filter_map(|name| name.strip_prefix('v')?.parse().ok()).collect())
        };
        let (at_head, merged) = (list(Some("--points-at=HEAD"))?, list(Some("--merged=HEAD"))?);
        let locate = |version| {
            let place = match (at_head.contains(&version), merged.contains(&version)) {
                (true, _) => Place::Head,
                (_, true) => Place::Ancestor,
                _ => Place::Elsewhere,
            };
            Tag { version, place }
        };
        Ok(list(None)?.into_iter().map(locate).collect())
    }

    /// Fails now, and not after the builds, if git would refuse to commit.
    pub fn require_committer(&self) -> anyhow::Result<()> {
        let identity = cmd!(self.shell, "git var GIT_COMMITTER_IDENT").read();
        identity.map(drop).context("git cannot commit: set `user.name` and `user.email`")
    }

    pub fn clone_to(&self, folder: &Path) -> anyhow::Result<()> {
        let Self { shell, head } = self;
        cmd!(shell, "git clone --quiet --no-checkout . {folder}").run()?;
        Ok(cmd!(shell, "git -C {folder} switch --quiet --detach {head}").run()?)
    }

    /// Commits and tags the versions that were set in `clone`, or leaves the checkout as it was.
    pub fn commit_release(&self, clone: &Path, version: &Version) -> anyhow::Result<()> {
        let Self { shell, head } = self;
        ensure!(clean_head(shell)? == *head, "HEAD moved while the release was being checked");
        let (tag, message) = (tag(version), format!("Release {version}"));
        let commit = || -> anyhow::Result<()> {
            for file in versions::files(shell)? {
                shell.copy_file(clone.join(&file), file)?;
            }
            // A release that keeps the manifests' version changes no file.
            cmd!(shell, "git commit --quiet --all --allow-empty --message {message}").run()?;
            Ok(cmd!(shell, "git tag --annotate {tag} --message {message}").run()?)
        };
        commit().or_else(|error| {
            cmd!(shell, "git reset --quiet --hard {head}").run()?;
            Err(error.context("nothing was committed or tagged"))
        })
    }
}

/// The commit that is checked out, if the tree equals it.
fn clean_head(shell: &Shell) -> anyhow::Result<String> {
    let changes = cmd!(shell, "git status --porcelain --untracked-files=normal").read()?;
    ensure!(changes.is_empty(), "a release needs a clean tree; commit or remove:\n{changes}");
    Ok(cmd!(shell, "git rev-parse HEAD").read()?)
}

#[cfg(test)]
mod tests {
    use xshell::TempDir;

    use super::*;

    /// A repository in `repo` with one commit, and a `clone` with other contents.
    fn fixture() -> (Shell, TempDir) {
        let shell = Shell::new().unwrap();
        assert!(shell.var_os("GIT_DIR").is_none(), "unset GIT_DIR, or this would commit there");
        let folder = shell.create_temp_dir().unwrap();
        for file in ["Cargo.toml", "Cargo.lock", "fuzz/Cargo.lock"] {
            shell.write_file(folder.path().join("clone").join(file), "new").unwrap();
            shell.write_file(folder.path().join("repo").join(file), "old").unwrap();
        }
        shell.change_dir(folder.path().join("repo"));
        for arguments in [
            "init --quiet",
            "config user.name test",
            "config user.email test@example.invalid",
            "config commit.gpgSign false",
            "config tag.gpgSign false",
            "add .",
            "commit --quiet --message first",
        ] {
            git(&shell, arguments);
        }
        (shell, folder)
    }

    fn git(shell: &Shell, arguments: &str) -> String {
        shell.cmd("git").args(arguments.split(' ')).read().unwrap()
    }

    fn release(shell: &Shell, version: &str) -> anyhow::Result<()> {
        let root = shell.current_dir();
        Repository::open(&root)?.commit_release(&root.with_file_name("clone"), &version.parse()?)
    }

    #[test]
    #[cfg_attr(wine, ignore = "it runs git")]
    fn an_untracked_file_is_refused_by_name() {
        let (shell, _folder) = fixture();
        shell.write_file("notes.txt", "").unwrap();
        assert!(release(&shell, "1.0.0").unwrap_err().to_string().contains("notes.txt"));
    }

    #[test]
    #[cfg_attr(wine, ignore = "it runs git")]
    fn releases_are_committed_tagged_and_found_again() {
        let (shell, _folder) = fixture();
        for version in ["1.0.0", "1.1.0", "1.2.0"] {
            release(&shell, version).unwrap();
        }
        assert_eq!(git(&shell, "show v1.0.0:Cargo.toml"), "new");
        assert_eq!(git(&shell, "show v1.0.0:fuzz/Cargo.lock"), "new");
        git(&shell, "tag vendor");
        git(&shell, "switch --quiet --detach v1.1.0");
        let tags = Repository::open(&shell.current_dir()).unwrap().tags().unwrap();
        let places: Vec<_> = tags.iter().map(|tag| tag.place).collect();
        assert_eq!(places, [Place::Ancestor, Place::Head, Place::Elsewhere]);
    }

    #[test]
    #[cfg_attr(wine, ignore = "it runs git")]
    fn a_failed_tag_takes_the_commit_back() {
        let (shell, _folder) = fixture();
        git(&shell, "tag v1.0.0");
        assert!(release(&shell, "1.0.0").is_err());
        assert_eq!(git(&shell, "log --format=%s"), "first");
        assert_eq!(shell.read_file("Cargo.toml").unwrap(), "old");
    }
}
