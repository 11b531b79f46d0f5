//! The command line.

fn main() -> std::process::ExitCode {
    coverage_planner::cli::run()
}
