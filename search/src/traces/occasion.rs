//! What a run must do to show that a claim is not empty.

use kernel::{Meaning, Op, Property, Result, Sort, Statement, Symbol, SymbolDecl, Tense, Term, Terms};
use syntax::{ClaimParts, Claimed, Trigger};

use crate::instance::{Dynamics, sorts_of};

/// The runs of these dynamics that reach the property's `whenever` meet the claim's `assume` lines, and reach
/// its own trigger and some inner ones.
#[derive(Clone)]
pub(crate) struct Occasion {
    pub dynamics: Dynamics,
    pub property: Property,
    /// Whether the claim is read in the first state, wherever `property` is triggered.
    pub is_from_start: bool,
}

impl Occasion {
    /// `foreseeing` are the statement's dynamics. The terms may gain temporal symbols.
    pub fn of(
        terms: &mut Terms,
        statement: &Statement,
        foreseeing: &Dynamics,
        property: &Property,
        triggers: &[Trigger],
    ) -> Result<Occasion> {
        let parts = ClaimParts::of(terms, statement, property)?;
        let is_from_start = matches!(parts.claimed, Claimed::Temporal(_));
        let first_new = terms.symbols().len();
        let mut whenever = if is_from_start { None } else { property.whenever };
        let mut demands = Vec::new();
        for trigger in triggers {
            // Random runs can watch for a plain trigger, but only guess at a temporal symbol.
            let is_plain = !trigger.at_start && terms.tense(trigger.formula) < Tense::Step;
            if is_from_start && is_plain && whenever.is_none() {
                whenever = Some(trigger.formula);
            } else {
                demands.push(reached(terms, property, trigger)?);
            }
        }
        let mut dynamics = foreseeing.clone();
        if terms.symbols().len() > first_new {
            dynamics.foresee(terms, statement, |symbol| symbol.0 as usize >= first_new)?;
            dynamics.symbols = terms.symbols().len();
        }
        if is_from_start {
            dynamics.init = terms.and([foreseeing.init].into_iter().chain(parts.assumed).chain(demands))?;
        } else if !demands.is_empty() {
            whenever = Some(terms.and([whenever.unwrap_or(foreseeing.init)].into_iter().chain(demands))?);
        }
        Ok(Occasion { dynamics, property: Property { whenever, ..property.clone() }, is_from_start })
    }
}

/// A one-state formula that says that the trigger is reached: now if it counts only at the start, and otherwise
/// now or later. It may be a new temporal symbol.
pub(crate) fn reached(terms: &mut Terms, property: &Property, trigger: &Trigger) -> Result<Term> {
    if trigger.at_start && terms.tense(trigger.formula) < Tense::Step {
        return Ok(trigger.formula);
    }
    let sorts = sorts_of(&property.params);
    let args = terms.params(0, &sorts)?;
    let left = if trigger.at_start { terms.or([])? } else { terms.and([])? };
    let name = format!("_reached{}", terms.symbols().len());
    let symbol: Symbol =
        terms.declare_symbol(SymbolDecl { name, args: sorts, result: Sort::BOOL, mutable: true })?;
    terms.declare_meaning(symbol, Meaning::Until { left, right: trigger.formula })?;
    terms.add(Op::Now(symbol), args)
}
