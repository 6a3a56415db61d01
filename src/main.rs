//! The `rankcert` command. It is wiring: every verdict comes from `kernel` and `replay`.

mod cli;

fn main() {
    // Z3 may still be working on another thread, and its exit handlers would free what that
    // thread uses. All output has been flushed, so the process ends without running them.
    signal_hook::low_level::exit(cli::run() as i32)
}
