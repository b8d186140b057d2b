//! The `multihop` command.

fn main() -> std::process::ExitCode {
    multihop_study::cli::main()
}
