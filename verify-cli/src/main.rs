//! `slotproof`: solves offline spectrum assignment exactly, and proves its answers.

fn main() -> std::process::ExitCode {
    verify_cli::cli::run(std::env::args_os()).into()
}
