//! Tests of `--in-place`: rival edits, signals, links and who may open the file.

#[cfg(target_os = "linux")]
mod access;
#[cfg(target_os = "linux")]
mod links;
mod obstacles;
#[cfg(target_os = "linux")]
mod paused;
mod rivals;
#[cfg(target_os = "linux")]
mod signals;
mod support;
