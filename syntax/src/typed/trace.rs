//! Questions about finite runs. They are no part of the statement, and use only its sorts and symbols.

use super::{DefinitionId, Expr, Reference};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Trace {
    /// Whether the author says that there is such a run.
    pub sat: bool,
    pub span: Span,
    pub lines: Vec<TraceLine>,
}

#[derive(Clone, Debug)]
pub enum TraceLine {
    /// The inits hold in the state reached so far.
    Init,
    Assert(Expr),
    /// A step of any transition, or one that changes nothing.
    AnyStep,
    /// A step of one of these.
    Step(Vec<Call>),
}

#[derive(Clone, Debug)]
pub struct Call {
    /// See [`super::Definition::is_step`].
    pub transition: Reference<DefinitionId>,
    /// Read in the state before the step. One that is `None` or missing may have any value.
    pub args: Vec<Option<Expr>>,
}
