//! The proof checker.

fn main() -> std::process::ExitCode {
    bough_smt::check_command_line()
}
