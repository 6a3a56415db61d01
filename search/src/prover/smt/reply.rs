//! Reads the quantifier instances out of a Z3 proof, as plain data that can leave Z3's thread.

use std::ffi::CStr;

use rustc_hash::{FxHashMap, FxHashSet};
use z3::ast::{Ast, Dynamic};
use z3::{AstKind, Solver};

#[derive(Default)]
pub struct Instances {
    /// Ground terms: a function's name and earlier entries.
    pub(super) terms: Vec<(String, Vec<usize>)>,
    /// A quantifier's id, and terms for its variables by name.
    pub(super) instances: Vec<(String, Vec<(String, usize)>)>,
}

impl Instances {
    pub(super) fn of_proof(solver: &Solver) -> Instances {
        let mut found = Instances::default();
        let mut numbers = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut pending: Vec<Dynamic> =
            solver.get_proof().iter().map(|proof| Dynamic::from_ast(proof)).collect();
        while let Some(step) = pending.pop() {
            if step.kind() != AstKind::App || !seen.insert(step.clone()) {
                continue;
            }
            // A step's children are its premises, then its conclusion.
            let mut children = step.children();
            let conclusion = children.pop();
            pending.extend(children);
            if step.decl().name() == "quant-inst"
                && let Some(quantifier) = conclusion.as_ref().and_then(quantifier_of)
                && let Some((id, bindings)) = raw::bindings(&step, &quantifier)
            {
                let numbered = bindings
                    .into_iter()
                    .map(|(name, term)| (name, found.term(&term, &mut numbers)))
                    .collect();
                found.instances.push((id, numbered));
            }
        }
        found
    }

    fn term(&mut self, term: &Dynamic, numbers: &mut FxHashMap<Dynamic, usize>) -> usize {
        if let Some(&number) = numbers.get(term) {
            return number;
        }
        let entry = match term.safe_decl() {
            Ok(decl) => {
                (decl.name(), term.children().iter().map(|child| self.term(child, numbers)).collect())
            }
            Err(_) => (String::new(), Vec::new()),
        };
        self.terms.push(entry);
        numbers.insert(term.clone(), self.terms.len() - 1);
        self.terms.len() - 1
    }
}

/// An instantiation concludes `(or (not quantifier) …)`.
fn quantifier_of(conclusion: &Dynamic) -> Option<Dynamic> {
    let first_child = |term: &Dynamic| (term.kind() == AstKind::App).then(|| term.nth_child(0)).flatten();
    first_child(&first_child(conclusion)?).filter(|term| term.kind() == AstKind::Quantifier)
}

/// The `z3` crate has no accessors for a rule's parameters or a quantifier's names.
#[allow(unsafe_code)]
mod raw {
    use super::{Ast, CStr, Dynamic};

    /// `step` is a `quant-inst` application, and `quantifier` is the quantifier in its conclusion.
    pub fn bindings(step: &Dynamic, quantifier: &Dynamic) -> Option<(String, Vec<(String, Dynamic)>)> {
        let (context, quantifier) = (step.get_ctx().get_z3_context(), quantifier.get_z3_ast());
        // SAFETY: both ASTs belong to `context` and outlive this call. The indices are below the
        // counts just read. Each string is copied, and each AST wrapped, before the next call.
        unsafe {
            let text = |symbol| {
                CStr::from_ptr(z3_sys::Z3_get_symbol_string(context, symbol)).to_string_lossy().into_owned()
            };
            let rule = z3_sys::Z3_get_app_decl(context, z3_sys::Z3_to_app(context, step.get_z3_ast())?)?;
            let count = z3_sys::Z3_get_quantifier_num_bound(context, quantifier);
            if z3_sys::Z3_get_decl_num_parameters(context, rule) != count {
                return None;
            }
            let binding = |index| {
                let name = text(z3_sys::Z3_get_quantifier_bound_name(context, quantifier, index)?);
                Some((
                    name,
                    Dynamic::wrap(step.get_ctx(), z3_sys::Z3_get_decl_ast_parameter(context, rule, index)?),
                ))
            };
            let bindings = (0..count).map(binding).collect::<Option<_>>()?;
            Some((text(z3_sys::Z3_get_quantifier_id(context, quantifier)?), bindings))
        }
    }
}
