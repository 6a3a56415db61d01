//! Certificates made to cost a checker as much time or memory as their size allows.

#[allow(dead_code, reason = "the tests of `replay` use the rest")]
#[path = "../../replay/tests/hostile/mod.rs"]
mod cases;

/// Each one's name and content, of about this size. They are made one at a time, and none is a proof.
pub fn files(bytes: usize) -> impl Iterator<Item = (&'static str, Vec<u8>)> {
    cases::FAMILIES.into_iter().flatten().map(move |case| (case.0, cases::file(case, bytes)))
}
