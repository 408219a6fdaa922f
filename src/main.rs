//! The `alphac` command.

#[global_allocator]
static ALLOCATOR: alphac::binary::Allocator = alphac::binary::Allocator;

fn main() -> std::process::ExitCode {
    alphac::binary::main()
}
