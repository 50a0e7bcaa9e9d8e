//! Makes a release: checks, packages and an archive; on request a tag, and then the upload.
//!
//! Everything is built in a scratch clone. The checkout changes only once all of it has passed.

mod archive;
mod guide;
mod package;
mod plan;
mod publish;
mod repository;
pub mod semver;
mod versions;

use std::path::Path;

use cargo_metadata::semver::Version;
use xshell::cmd;

use self::plan::Plan;
use self::repository::{Repository, tag};
use self::semver::Baseline;
use crate::check::{self, Rule};
use crate::workspace::{Workspace, announce};

#[derive(clap::Args)]
pub struct Release {
    /// The version of every crate, such as 1.2.0 or 2.0.0-rc.1
    version: Version,
    /// Commit the new versions and tag the commit; without this, the checkout stays as it is
    #[arg(long)]
    execute: bool,
    /// Upload the crates with `cargo publish --workspace`, after doing --execute unless the tag exists
    #[arg(long)]
    publish: bool,
    /// Your login on the registry, or your team there: a name in use must belong to it
    #[arg(long, value_name = "LOGIN", requires = "publish")]
    owner: Option<String>,
}

impl Release {
    pub fn run(self) -> anyhow::Result<()> {
        let repository = Repository::open(crate::workspace_root())?;
        let workspace = Workspace::at(crate::workspace_root())?;
        let current = versions::current(&workspace)?;
        let plan = plan::decide(&self.version, &current, &repository.tags()?, self.publish)?;
        if !self.publish {
            return self.prepare(plan, &repository, &workspace);
        }

        announce("Check that the names are ours on the registry");
        publish::check_names(&workspace, self.owner.as_deref())?;
        self.prepare(plan, &repository, &workspace)?;
        announce("Upload");
        publish::upload(&workspace)?;
        eprintln!("\nEvery crate is published at {}.", self.version);
        Ok(())
    }

    /// Does all that comes before the upload.
    fn prepare(
        &self,
        plan: Plan,
        repository: &Repository,
        workspace: &Workspace,
    ) -> anyhow::Result<()> {
        let tag = tag(&self.version);
        let Plan::Prepare { baseline } = plan else {
            eprintln!("{tag} is tagged already, so only the upload remains.");
            return Ok(());
        };
        let commits = self.execute || self.publish;
        if commits {
            repository.require_committer()?;
        }
        let baseline = Baseline::new(&workspace.shell, baseline.as_ref())?;

        check::enforce(workspace, &[Rule::Layers, Rule::Licences])?;
        announce("Run the tests");
        // This is the build of `.ci/run`, which has every feature of the libraries.
        cmd!(workspace.shell, "cargo test --workspace --locked --features datapath-cli/full")
            .run()?;

        let scratch = tempfile::Builder::new().prefix("bytepath-release-").tempdir()?;
        let clone = self.versioned_clone(repository, &scratch.path().join("source"))?;
        announce("Check semver");
        let semver = baseline.check(&clone)?;
        announce("Package the crates");
        let packages = package::make(&clone, scratch.path())?;
        announce("Install the command from the packages, and run the guide with it");
        let command = package::install(&clone, &packages, scratch.path())?;
        package::check_version(&clone, &command, &self.version)?;
        guide::run(&clone, &command)?;
        announce("Build the archive");
        let folder = workspace.target_dir.join("dist").join(&tag);
        let archive = archive::build(&clone, &command, &self.version, folder.as_ref())?;

        let outcome = if commits {
            announce("Commit and tag");
            repository.commit_release(clone.root.as_ref(), &self.version)?;
            format!(
                "Committed and tagged. Nothing is pushed: `git push --atomic origin HEAD {tag}`."
            )
        } else {
            "This was a dry run: the checkout is unchanged. --execute commits and tags.".into()
        };
        announce(format_args!("Release {}", self.version));
        eprintln!("Semver:  {semver}\nArchive: {}\n{outcome}", archive.display());
        Ok(())
    }

    /// A clone in `folder` with the new versions.
    fn versioned_clone(&self, repository: &Repository, folder: &Path) -> anyhow::Result<Workspace> {
        announce(format_args!("Set the versions to {} in a scratch clone", self.version));
        repository.clone_to(folder)?;
        versions::set(folder, &self.version)
    }
}
