//! The command, run as users run it.

mod batches;
mod cases;
mod corpora;
mod files;
#[cfg(unix)]
mod manual;
mod run;
