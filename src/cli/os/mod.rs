//! What differs between operating systems. Each module has the same functions.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub use unix::*;
#[cfg(windows)]
pub use windows::*;

/// An open file of a process, which a path such as `/dev/fd/1` names.
#[cfg_attr(windows, expect(dead_code, reason = "Windows has no such paths"))]
pub enum Descriptor {
    /// Of another process.
    Foreign,
    /// One that this process was started with.
    Own { file: std::fs::File, is_stdout: bool },
}
