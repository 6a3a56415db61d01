//! Takes the place of `prove`, `explore` and `simulate` in a build without search, and says how to get them.

use std::path::Path;
use std::sync::Arc;

use syntax::editor::Analysis;

use super::arguments::Effort;
use super::output::{Exit, Failure, Result};
use super::verdict::{Certified, Verdict};

pub fn refusal() -> Failure {
    Failure::usage("this rankcert only checks; to prove, run `cargo install --path .` in its source")
}

pub fn run<A>(_: &A) -> Result<Exit> {
    Err(refusal())
}

pub fn list_tuning() -> Result<Exit> {
    Err(refusal())
}

pub fn certify(_: &Path, _: &Effort) -> Result<Certified> {
    Err(refusal())
}

pub enum Attempt {}

impl Attempt {
    pub fn start(_: &Arc<Analysis>, _: &Path, _: &[String], _: Option<Vec<u8>>) -> Result<Attempt> {
        Err(refusal())
    }

    pub fn status(&self) -> String {
        match *self {}
    }

    pub fn verdict(&self) -> Option<Result<Verdict>> {
        match *self {}
    }
}
