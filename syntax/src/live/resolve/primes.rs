//! The primes of a `.pyv` file that mypyvy reads otherwise. A statement with one is not proved. In a fact, where
//! mypyvy's own examples have them, they change no claim, and get a note.
//!
//! mypyvy inlines a definition by its text. On the way it loses the prime of the call and, if it
//! substitutes parameters, the primes of the body's applications. It keeps `new`, and the prime of
//! a symbol without arguments.

use super::Resolver;
use super::definitions::Text;
use super::names::Meaning;
use crate::live::parse::ast::{Body, Expr, ExprKind, Name};
use crate::source::DiagnosticKind::{IgnoredPrime, IgnoredPrimeInProof};
use crate::source::Fault;
use crate::typed::{Callee, PropertyId};

impl Resolver<'_> {
    /// At each use of a declared name. A transition keeps its primes unless it is used by name.
    pub fn note_primes(&mut self, block: Option<PropertyId>, call: &Name, callee: Callee, primed: bool) {
        let Callee::Definition(id) = callee else { return };
        if !self.sources.is_mypyvy(call.span) {
            return;
        }
        if let Some(Meaning::Definition(number)) = self.names.meaning(block, &call.text)
            && let declared = &mut self.definitions.declared[number]
            && let Text::Definition(definition) = declared.text
            && let Body::Formula(formula) = &definition.body
            && !definition.params.is_empty()
            && !declared.is_noted
        {
            declared.is_noted = true;
            self.note_primes_in(formula, &definition.name);
        }
        if primed && self.depends_on_state(id) {
            let message =
                format!("mypyvy ignores the prime of `{}'`, but here it means the next state", call.text);
            self.note_prime(call, message);
        }
    }

    fn note_primes_in(&mut self, expr: &Expr, definition: &Name) {
        if let ExprKind::Apply { name, primed: true, args } = &*expr.kind
            && !args.is_empty()
            && matches!(self.names.meaning(None, &name.text), Some(Meaning::Symbol(_)))
        {
            let message = format!(
                "mypyvy ignores the prime of `{}'` when it inlines `{}`, but here it means the next state",
                name.text, definition.text
            );
            self.note_prime(name, message);
        }
        expr.parts().for_each(|part| self.note_primes_in(part, definition));
    }

    fn note_prime(&mut self, name: &Name, message: String) {
        if self.sources.is_mypyvy(name.span) {
            let help = format!(
                "write `new({0}(…))` for the next state, or `{0}(…)` for what mypyvy reads; both tools agree on those",
                name.text
            );
            let kind = if self.in_statement { IgnoredPrime } else { IgnoredPrimeInProof };
            self.note(Fault::new(kind, name.span, message).help(help));
        }
    }
}
