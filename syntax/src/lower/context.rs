//! Which states an expression may speak of.

use kernel::Tense;

use crate::source::DiagnosticKind::WrongState;
use crate::source::{Fault, Result, Span};

/// Where an expression stands.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// For messages: "an axiom".
    pub what: &'static str,
    pub most: Tense,
    /// Whether a transition's name includes its frame. In mypyvy's own declarations it does not.
    pub framed: bool,
    /// Whether a symbol means its value in the next state.
    pub next: bool,
    /// Under `FromNext`, where `next` holds except under `Previous`.
    pub from_next: bool,
    /// In a line of a proof, where a step that is named is the one that leaves the state.
    pub foresees: bool,
}

/// A name, where it is applied.
#[derive(Clone, Copy)]
pub(super) struct Use<'m> {
    pub name: &'m str,
    pub span: Span,
    pub primed: bool,
}

impl Context {
    pub fn new(what: &'static str, most: Tense) -> Context {
        Context { what, most, framed: true, next: false, from_next: false, foresees: false }
    }

    pub fn of_proof(what: &'static str) -> Context {
        Context { foresees: true, ..Context::new(what, Tense::State) }
    }

    pub fn without_frames(self) -> Context {
        Context { framed: false, ..self }
    }

    /// Checks the use of a name whose own meaning has this tense. Returns whether it is moved to the next state.
    pub fn admit(self, Use { name, span, primed }: Use, tense: Tense) -> Result<bool> {
        let what = self.what;
        let refuse = |message: String| Err(Fault::new(WrongState, span, message));
        if self.from_next && tense == Tense::Step {
            if self.next {
                Ok(false)
            } else {
                refuse(format!("`{name}` speaks of two states, so it cannot stand in `old`"))
            }
        } else if primed && self.next {
            refuse(format!("`{name}` is primed inside `new`, but a step has only two states"))
        } else if tense == Tense::Step && (primed || self.next) {
            refuse(format!("`{name}` speaks of two states already, so it cannot be moved to the next one"))
        } else if tense == Tense::State && self.most == Tense::Rigid {
            refuse(format!("`{name}` depends on the state, but {what} may use only immutable symbols"))
        } else if (primed || tense == Tense::Step) && self.most < Tense::Step {
            refuse(format!("`{name}` speaks of the next state here, but {what} may not"))
        } else {
            Ok(primed || self.next)
        }
    }

    pub fn under_next(self, span: Span) -> Result<Context> {
        if self.next {
            return Err(Fault::new(WrongState, span, "`new` inside `new`: a step has only two states"));
        }
        if self.most < Tense::Step {
            let message = format!("`new` speaks of the next state, but {} may not", self.what);
            return Err(Fault::new(WrongState, span, message));
        }
        Ok(Context { next: true, ..self })
    }

    pub fn under_from_next(self, span: Span) -> Result<Context> {
        Ok(Context { from_next: true, ..self.under_next(span)? })
    }

    pub fn under_previous(self, span: Span) -> Result<Context> {
        if !self.from_next {
            let message =
                format!("`old` has no meaning in {}, where a plain symbol is the current state", self.what);
            return Err(Fault::new(WrongState, span, message));
        }
        if !self.next {
            return Err(Fault::new(WrongState, span, "`old` inside `old`: a step has only two states"));
        }
        Ok(Context { next: false, ..self })
    }
}
