//! The `fencepost` command.

fn main() -> std::process::ExitCode {
    fencepost_cli::run(std::env::args_os()).into()
}
