//! The `rankcert` command. It is wiring: every verdict comes from `kernel` and `replay`.

mod cli;

fn main() -> std::process::ExitCode {
    (cli::run() as u8).into()
}
