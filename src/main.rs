fn main() -> std::process::ExitCode {
    odtsim::main_with([])
}
