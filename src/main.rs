//! The `odtsim` program, with the built-in strategies.

/// A sweep makes and frees many mid-sized buffers, which the system's allocator is slow at.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    odtsim::main_with([])
}
