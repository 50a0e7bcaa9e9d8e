//! Builds for Windows with MinGW, and runs the tests under wine.

use std::ffi::OsString;

use anyhow::ensure;
use xshell::{Cmd, cmd};

use super::tools::{Tools, link_and_run, setting};

const TARGET: &str = "x86_64-pc-windows-gnu";
const GCC: &str = "x86_64-w64-mingw32-gcc";
const RANDOM_SOURCE: &str = "xtask/src/cross/bcryptprimitives.c";

/// Sets up what is missing, and makes a `cargo test` build for Windows and run under wine.
pub fn configure<'a>(tools: &Tools<'_>, test: Cmd<'a>) -> anyhow::Result<Cmd<'a>> {
    ensure!(cfg!(all(unix, target_arch = "x86_64")), "wine needs Unix on x86-64");
    let has_wine = tools.has("wine");
    tools.install(
        "windows needs wine and MinGW's GCC",
        &[(has_wine, "wine"), (has_wine, "wine64"), (tools.has(GCC), "gcc-mingw-w64-x86-64-win32")],
    )?;
    let prefix = tools.cache.join("wine");
    let wine: [(_, OsString); 4] = [
        ("WINEPREFIX", prefix.clone().into()),
        ("WINEDEBUG", "-all".into()),
        // These would ask to download .NET and a browser, and add to the desktop's menus.
        ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=".into()),
        // Wine takes the encoding of file names from the locale.
        ("LC_ALL", "C.UTF-8".into()),
    ];
    let random = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    if !random.exists() {
        tools.shell.create_dir(&prefix)?;
        cmd!(tools.shell, "wine wineboot").envs(wine.clone()).run()?;
    }
    if !random.exists() {
        cmd!(tools.shell, "{GCC} -shared -o {random} {RANDOM_SOURCE}").run()?;
    }
    let test = link_and_run(test, TARGET, GCC, "wine")
        .envs(wine)
        // The main thread gets the stack that Microsoft's linker gives it. MinGW's gives twice that.
        .env(setting(TARGET, "RUSTFLAGS"), "--cfg wine -Clink-arg=-Wl,--stack,1048576")
        // These would outrank the setting.
        .env_remove("RUSTFLAGS")
        .env_remove("CARGO_ENCODED_RUSTFLAGS");
    tools.compile_for(test, TARGET)
}
