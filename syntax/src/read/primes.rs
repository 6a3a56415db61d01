//! The primes of a `.pyv` file that mypyvy reads otherwise. A statement with one is not proved. In a fact, where
//! mypyvy's own examples have them, they change no claim, and get a note.
//!
//! mypyvy inlines a definition by its text. On the way it loses the prime of the call and, if it
//! substitutes parameters, the primes of the body's applications. It keeps `new`, and the prime of
//! a symbol without arguments.

use super::Reader;
use super::macros::Text;
use super::names::Meaning;
use super::notes::Topic;
use crate::diagnostic::Fault;
use crate::parse::ast::{Body, Expr, ExprKind, Name};

impl Reader<'_> {
    /// At `d'`, for a definition or label that depends on the state.
    pub fn note_primed_definition(&mut self, name: &Name) {
        let message =
            format!("mypyvy ignores the prime of `{}'`, but here it means the next state", name.text);
        self.note_prime(name, message);
    }

    /// At a use of macro `number`. A transition keeps its primes unless it is used by name.
    pub fn note_inlined_primes(&mut self, call: &Name, number: usize) {
        if let Text::Definition(definition) = self.macros[number].text
            && let Body::Formula(formula) = &definition.body
            && !definition.params.is_empty()
            && self.sources.is_mypyvy(call.span)
            && self.inlined.insert(number)
        {
            self.note_primes_in(formula, &definition.name);
        }
    }

    fn note_primes_in(&mut self, expr: &Expr, definition: &Name) {
        if let ExprKind::Apply { name, primed: true, args } = &*expr.kind
            && !args.is_empty()
            && matches!(self.meaning(None, &name.text), Some(Meaning::Symbol(_)))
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
            let topic = if self.in_statement { Topic::Prime } else { Topic::PrimeInProof };
            self.notes.add(topic, Fault::new(name.span, message).help(help));
        }
    }
}
