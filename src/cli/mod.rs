//! The command line.

/// Runs the `odtsim` command line, with these strategies beside the built-in ones.
pub fn main_with(_strategies: impl IntoIterator<Item = crate::Strategy>) -> std::process::ExitCode {
    eprintln!("error: the command line is not built yet");
    std::process::ExitCode::FAILURE
}
