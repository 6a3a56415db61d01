//! The names of the commands that an editor may send.

pub const PROVE: &str = "rankcert.prove";
pub const CANCEL: &str = "rankcert.cancel";
pub const INSERT: &str = "rankcert.insertProof";
