//! Compiles one instance of a system to circuits over rows of bits.
//!
//! A module imports only from the rows below its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `actions`, `claims` | The circuits that list next states; those that evaluate claims. |
//! | `order` | The order in which the cells of a next state get their values. |
//! | `layout` | Where each cell is in a row. |
//! | `constants` | The values of the immutable symbols. |

mod actions;
mod claims;
mod constants;
mod layout;
mod order;

pub(super) use actions::{Action, Argument, Formulas, Relation, bodies};
pub(super) use claims::{Grounder, Labelling};
pub(crate) use layout::{Cell, Layout};

use kernel::{Statement, Terms};

use super::limits::{Limit, Limited, Limits};
use super::rows::Rows;
use actions::Compiler;
use constants::Constants;

/// A system at fixed sizes.
pub(super) struct Machine {
    pub layout: Layout,
    /// A row for each valuation of the constants, and why there may be more.
    pub constants: Rows,
    pub cut: Option<Limit>,
    /// From those rows to the initial states.
    pub starts: Relation,
    pub steps: Relation,
}

impl Machine {
    /// `None` if the axioms have no model of these sizes.
    pub fn new(
        terms: &Terms,
        statement: &Statement,
        formulas: &Formulas,
        sizes: &[u32],
        up_to_renaming: bool,
        limits: &Limits,
    ) -> Limited<Option<Machine>> {
        let constants =
            Constants::new(terms, &formulas.axioms, &formulas.unread, sizes, up_to_renaming, limits)?;
        if constants.valuations.is_empty() {
            return constants.cut.map_or(Ok(None), Err);
        }
        let (layout, rows) = Layout::new(&statement.symbols, &constants)?;
        let compiler = || Compiler::new(terms, &layout, limits);
        let starts = actions::starts(compiler(), statement, formulas, &constants.symbols)?;
        let steps = actions::steps(compiler(), statement, formulas)?;
        Ok(Some(Machine { layout, constants: rows, cut: constants.cut, starts, steps }))
    }
}
