//! The `esojit` command. It uses nothing of the library but its public interface.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
