//! What the shorter forms of the language stand for, as work on terms alone.
//!
//! The terms made here are part of statements, so their shape is frozen with the statement hashes
//! of released models.
//!
//! | Module | Job |
//! | --- | --- |
//! | `builder` | Makes terms, and leaves out what plainly says nothing. |
//! | `tautology` | Propositional validity of small formulas. |
//! | `writes` | A transition's formula from its assignments. |
//! | `clauses`, `solve` | The next state of a step as terms over the current one; `enabled`. |
//! | `bounds` | What a finite set may gain in a step. |
//! | `structures` | The symbols and axioms of orders, rings, trees, graphs and quorums. |

mod bounds;
mod builder;
mod clauses;
mod solve;
pub(crate) mod structures;
mod tautology;
mod writes;

pub use bounds::finite_set;
pub(crate) use builder::{Builder, SPARE};
pub(crate) use solve::enabled;
pub use solve::successors;
pub(crate) use writes::{Effect, Store, Write};

use kernel::{Op, Symbol, Term, Terms};

/// The symbol of which a formula says that it is unchanged.
pub(crate) fn kept_by(terms: &Terms, formula: Term) -> Option<Symbol> {
    let outer = terms.node(formula);
    let (bound, equation) = match &outer.op {
        Op::Forall(sorts) => (&sorts[..], terms.node(outer.args[0])),
        _ => (&[][..], outer),
    };
    (equation.op == Op::Eq).then_some(())?;
    let (after, before) = (terms.node(equation.args[0]), terms.node(equation.args[1]));
    let Op::Next(symbol) = after.op else { return None };
    let is_variable =
        |(index, &arg): (u32, &Term)| matches!(terms.node(arg).op, Op::Bound(found, _) if found == index);
    let is_frame = before.op == Op::Now(symbol)
        && before.args == after.args
        && terms.symbols()[symbol.0 as usize].args == bound
        && (0..).zip(after.args.iter().rev()).all(is_variable);
    is_frame.then_some(symbol)
}
