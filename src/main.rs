//! The `odtsim` program, with the built-in strategies.

fn main() -> std::process::ExitCode {
    odtsim::main_with([])
}
