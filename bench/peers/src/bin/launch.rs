//! `launch REPORT COMMAND…` runs a command, and writes its seconds and peak kilobytes to a file.
//!
//! A child inherits its parent's peak memory, so the parent must be smaller than Python.

use std::process::{Command, ExitCode};
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};

fn main() -> std::io::Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().collect();
    let began = Instant::now();
    let status = Command::new(&arguments[2]).args(&arguments[3..]).status()?;
    let seconds = began.elapsed().as_secs_f64();
    let peak = getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss();
    let kilobytes = if cfg!(target_os = "macos") { peak / 1024 } else { peak };
    std::fs::write(&arguments[1], format!("{seconds} {kilobytes}"))?;
    Ok(ExitCode::from(status.code().unwrap_or(255) as u8))
}
