//! The `monaco` program.

#[global_allocator]
static ALLOCATOR: monaco::cli::Allocator = monaco::cli::Allocator;

fn main() -> std::process::ExitCode {
    monaco::cli::main(std::env::args_os())
}
