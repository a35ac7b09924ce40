//! The `envbench` command.

fn main() -> std::process::ExitCode {
    envbench::cli::main()
}
