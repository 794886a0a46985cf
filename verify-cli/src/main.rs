//! `slotproof`: solves offline spectrum assignment exactly, and proves its answers.

/// With the system's allocator, a fifth of the time of a dataset goes to memory.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    verify_cli::cli::run(std::env::args_os()).into()
}
