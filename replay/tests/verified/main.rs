//! The kernel and `replay` against the checker that is proved in Coq. These tests need Coq, so they are
//! ignored by default: `cargo test -p rankcert-replay --test verified -- --ignored`.

extern crate rankcert_replay as replay;

#[path = "../../../kernel/tests/support/mod.rs"]
mod support;

mod command;
mod compare;
mod drafts;
mod mutations;
mod stored;
