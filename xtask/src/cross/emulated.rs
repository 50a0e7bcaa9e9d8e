//! The compiler, linker and emulator for another processor.

use std::path::Path;

use anyhow::ensure;
use xshell::Cmd;

use super::tools::{Tools, link_and_run};

const WRAPPER: &str = "xtask/src/cross/rustc-wrapper.sh";

pub struct Processor {
    /// Its name to Rust, GCC and qemu.
    name: &'static str,
    /// Its name to Debian.
    architecture: &'static str,
}

impl Processor {
    pub const AARCH64: Self = Self { name: "aarch64", architecture: "arm64" };
    pub const S390X: Self = Self { name: "s390x", architecture: "s390x" };

    /// Sets up what is missing, and makes a `cargo test` build for this processor and run in qemu.
    pub fn configure<'a>(&self, tools: &Tools<'_>, test: Cmd<'a>) -> anyhow::Result<Cmd<'a>> {
        ensure!(cfg!(target_os = "linux"), "qemu runs single programs on Linux only");
        let Self { name, architecture } = self;
        let (qemu, gcc) = (format!("qemu-{name}"), format!("{name}-linux-gnu-gcc"));
        let system_root = format!("/usr/{name}-linux-gnu");
        let has_libc = Path::new(&system_root).join("lib/crt1.o").exists();
        tools.install(
            &format!("{name} needs qemu, a cross GCC and its C library in {system_root}"),
            &[
                (tools.has(&qemu), "qemu-user"),
                (tools.has(&gcc), &format!("gcc-{name}-linux-gnu")),
                (has_libc, &format!("libc6-dev-{architecture}-cross")),
            ],
        )?;
        let target = format!("{name}-unknown-linux-gnu");
        let test = link_and_run(test, &target, &gcc, &format!("{qemu} -L {system_root}"))
            // Emulation is slow. Overflow checks and debug assertions stay on.
            .env("CARGO_PROFILE_TEST_OPT_LEVEL", "1")
            .env("RUSTC_WORKSPACE_WRAPPER", crate::workspace_root().join(WRAPPER));
        tools.compile_for(test, &target)
    }
}
