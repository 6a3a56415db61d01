//! Whether a claim without a proof holds on every finite instance. No search for a trace can then
//! succeed, and what is missing is an argument about infinite ones.

use kernel::{Result, SortKind};
use syntax::{Model, TableCopy};

use super::aside;
use crate::base::control::{Deadline, Options};
use crate::base::has_numbers;
use crate::base::sorts::{SortClass, sorts};
use crate::premises::Patience;

/// Whether the property is proved once every sort is declared finite.
pub(super) fn holds(model: &Model, name: &str, options: &Options, deadline: &Deadline) -> Result<bool> {
    let is_open = |sort| SortClass::of(&model.terms, sort) == SortClass::Uninterpreted;
    let Some(last) = model.sketches.iter().position(|sketch| sketch.property.name == name) else {
        return Ok(false);
    };
    if !sorts(&model.terms).any(is_open) || has_numbers(&model.terms) {
        return Ok(false);
    }
    let mut copy = TableCopy::of(&model.terms);
    for (sort, decl) in sorts(&model.terms).skip(1).zip(&mut copy.sorts) {
        if is_open(sort) {
            decl.kind = SortKind::Finite;
        }
    }
    let mut variant = model.clone();
    variant.terms = copy.build(u64::MAX)?;
    variant.sketches.truncate(last + 1);
    Ok(aside::proves(&variant, Some(name), None, Patience::ENDLESS, &options.aside(), deadline))
}
