//! Whether a claim without a proof holds on every finite instance. No search for a trace can then
//! succeed, and what is missing is an argument about infinite ones.

use kernel::{Result, SortDecl, SortKind, Term, Terms};
use syntax::Model;

use super::aside;
use crate::base::control::{Deadline, Options};
use crate::base::has_numbers;
use crate::base::sorts::{SortClass, sorts};

/// Whether the property is proved once every sort is declared finite.
pub(super) fn holds(model: &Model, name: &str, options: &Options, deadline: &Deadline) -> Result<bool> {
    let is_open = |sort| SortClass::of(&model.terms, sort) == SortClass::Uninterpreted;
    let Some(last) = model.sketches.iter().position(|sketch| sketch.property.name == name) else {
        return Ok(false);
    };
    if !sorts(&model.terms).any(is_open) || has_numbers(&model.terms) {
        return Ok(false);
    }
    let mut variant = model.clone();
    variant.terms = Terms::new(u64::MAX);
    for (sort, decl) in sorts(&model.terms).zip(model.terms.sorts()).skip(1) {
        let kind = if is_open(sort) { SortKind::Finite } else { decl.kind.clone() };
        variant.terms.declare_sort(SortDecl { kind, ..decl.clone() })?;
    }
    model.terms.symbols().iter().try_for_each(|decl| variant.terms.declare_symbol(decl.clone()).map(drop))?;
    for node in (0..model.terms.count() as u32).map(|index| model.terms.node(Term(index))) {
        variant.terms.add(node.op.clone(), node.args.clone())?;
    }
    variant.terms.theory_mut().clone_from(&model.terms.theory());
    variant.sketches.truncate(last + 1);
    Ok(aside::proves(&variant, Some(name), None, &options.aside(), deadline))
}
