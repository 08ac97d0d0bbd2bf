//! The `monaco` program.

fn main() -> std::process::ExitCode {
    monaco::cli::main(std::env::args_os())
}
