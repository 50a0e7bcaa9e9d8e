//! Proves that a core links no `std`, without needing a bare-metal target to be installed.
//!
//! A program has one panic handler, and `std` brings one. So a crate that defines its own compiles
//! only if nothing that it links, however indirectly, links `std`.

use anyhow::{Context, ensure};
use cargo_metadata::Package;
use xshell::cmd;

use crate::workspace::Workspace;

const PROBE: &str = "\
#![no_std]
extern crate subject;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
";

pub fn cores_that_need_std(workspace: &Workspace) -> anyhow::Result<Vec<String>> {
    let claims_no_std = |library: &&Package| library.categories.iter().any(|each| each == "no-std");
    let cores: Vec<_> = workspace.libraries().filter(claims_no_std).collect();
    ensure!(!cores.is_empty(), "no library is in the `no-std` category, so none can be checked");

    let (shell, target_dir) = (&workspace.shell, &workspace.target_dir);
    let mut breaches = Vec::new();
    for core in cores {
        let folder = core.manifest_path.parent().context("a manifest without a folder")?;
        let (name, path) = (&core.name, toml_edit::Value::from(folder.as_str()));
        let manifest = format!(
            "package = {{ name = \"{name}-probe\", edition = \"2024\" }}\n\
             dependencies.subject = {{ package = \"{name}\", path = {path}, default-features = false }}\n\
             [workspace]\n"
        );
        let _inside = shell.push_dir(shell.create_dir(target_dir.join("no-std").join(&**name))?);
        shell.write_file("Cargo.toml", manifest)?;
        shell.write_file("src/lib.rs", PROBE)?;
        shell.copy_file(workspace.root.join("Cargo.lock"), "Cargo.lock")?;
        if cmd!(shell, "cargo check --target-dir {target_dir}").run().is_err() {
            breaches.push(format!("{name} without default features does not build without `std`"));
        }
    }
    Ok(breaches)
}
