//! Whether one certificate is accepted.

use std::path::Path;

use kernel::{Digest, Matched};
use rankcert::describe::annex;
use serde::Serialize;
use syntax::Model;

use super::difference::difference;
use super::solver::Solver;
use crate::cli::arguments::Check;
use crate::cli::certificate;
use crate::cli::output::{Exit, Failure, Result, hex, indented};

/// What an accepted certificate rests on.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    Evidence,
    Solver,
    MatchOnly,
}

impl Basis {
    pub fn word(self, exit: Exit) -> &'static str {
        if exit == Exit::Success && self == Basis::MatchOnly { "matched" } else { exit.word() }
    }
}

pub struct Verdict<'a> {
    pub basis: Basis,
    /// The reader's model, if it has the certificate's statement.
    pub own: Option<&'a Model>,
    /// What the kernel made of the file, and then whether it passed the other checks.
    outcome: Result<(Matched, Result<()>)>,
}

impl Verdict<'_> {
    /// The certificate, accepted or not, unless the kernel refuses it.
    pub fn matched(&self) -> Option<&Matched> {
        self.outcome.as_ref().ok().map(|(matched, _)| matched)
    }

    pub fn accepted(&self) -> std::result::Result<&Matched, &Failure> {
        self.outcome.as_ref().and_then(|(matched, passed)| passed.as_ref().map(|()| matched))
    }

    pub fn exit(&self) -> Exit {
        self.accepted().map_or_else(|failure| failure.exit, |_| Exit::Success)
    }

    pub fn word(&self) -> &'static str {
        self.basis.word(self.exit())
    }
}

pub struct Checker<'a> {
    pub arguments: &'a Check,
    /// With its statement hash.
    pub model: Option<(Digest, Model)>,
    pub solver: Option<Solver>,
}

impl Checker<'_> {
    pub fn basis(&self) -> Basis {
        match (self.arguments.match_only, &self.solver) {
            (true, _) => Basis::MatchOnly,
            (false, Some(_)) => Basis::Solver,
            (false, None) => Basis::Evidence,
        }
    }

    /// `listed` is a fault that was noticed when the file was found.
    pub fn verdict(&self, path: &Path, listed: &Result<()>) -> Verdict<'_> {
        let matched = listed.clone().and_then(|()| certificate::load(path)).map(|(_, matched)| matched);
        let hash = matched.as_ref().ok().map(Matched::statement_hash);
        let own = self.model.as_ref().filter(|(wanted, _)| Some(*wanted) == hash).map(|(_, model)| model);
        let outcome = matched.map(|matched| {
            let passed = self.is_pinned_statement(&matched).and_then(|()| self.validity(&matched));
            let passed = passed.and_then(|()| self.strictness(&matched));
            (matched, passed)
        });
        Verdict { basis: self.basis(), own, outcome }
    }

    fn is_pinned_statement(&self, matched: &Matched) -> Result<()> {
        let hash = hex(&matched.statement_hash());
        let rejected = |message| Err(Failure::new(Exit::Rejected, message));
        if let Some(wanted) = self.arguments.statement.as_ref().filter(|&wanted| *wanted != hash) {
            return rejected(format!("it is about another statement: its hash is {hash}, not {wanted}"));
        }
        match &self.model {
            Some((wanted, model)) if *wanted != matched.statement_hash() => rejected(format!(
                "it is about another statement than the model: {}",
                difference(matched, model)
            )),
            _ => Ok(()),
        }
    }

    fn strictness(&self, matched: &Matched) -> Result<()> {
        let gaps = if self.arguments.strict { annex::strict_gaps(matched) } else { Vec::new() };
        let Some((first, rest)) = gaps.split_first() else { return Ok(()) };
        let message = format!(
            "the proof is right, but --strict asks for more: {first}\n{}",
            indented(&rest.join("\n"))
        );
        Err(Failure::new(Exit::Rejected, message.trim_end()))
    }

    fn validity(&self, matched: &Matched) -> Result<()> {
        if let Some(solver) = &self.solver {
            replay::check_beside(&mut matched.terms().clone(), matched)
                .map_err(|error| certificate::replay_refusal(matched, error))?;
            return solver.check(matched);
        }
        if !self.arguments.match_only {
            replay::replay(matched.clone()).map_err(|error| certificate::replay_refusal(matched, error))?;
        }
        Ok(())
    }
}
