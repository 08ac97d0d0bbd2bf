//! The `monaco` program under the name that scripts written for MONA call.

#[global_allocator]
static ALLOCATOR: monaco::cli::Allocator = monaco::cli::Allocator;

fn main() -> std::process::ExitCode {
    monaco::cli::main(std::env::args_os())
}
