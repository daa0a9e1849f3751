//! The `fencepost` command.

/// A short run spends a fifth of its time in page faults with the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    fencepost_cli::run(std::env::args_os()).into()
}
