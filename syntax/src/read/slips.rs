//! Names that are read without fault, but probably not as they were meant.

use std::collections::HashMap;

use kernel::Sort;

use super::Reader;
use super::infer::Sorts;
use super::macros::Text;
use super::names::{Meaning, is_capital};
use super::notes::Topic;
use crate::diagnostic::Fault;
use crate::parse::ast::{Name, Variable};
use crate::span::Span;

impl Reader<'_> {
    /// Records implicitly quantified variables.
    pub fn saw_capitals(&mut self, capitals: &[Variable], sorts: &Sorts) {
        for Variable { name, .. } in capitals {
            self.capital_uses.entry((name.text.clone(), sorts[&name.span])).or_insert(name.span);
            if self.in_statement {
                self.statement_capitals.entry(name.text.clone()).or_insert(name.span);
            }
        }
    }

    /// The sort of a name that could stand where a variable does.
    fn constant_sort(&self, meaning: Meaning) -> Option<Sort> {
        let is_term = match meaning {
            Meaning::Macro(number) => {
                matches!(self.macros[number].text, Text::Definition(definition) if !definition.is_transition)
            }
            Meaning::Later => false,
            Meaning::Symbol(_) | Meaning::Value(..) => true,
        };
        let (args, sort) = is_term.then(|| self.signature(meaning))?;
        args.is_empty().then_some(sort)
    }

    /// A variable is suspect only beside a declared name that could take its place.
    pub fn suspect_variables(&mut self) {
        let mut constants: HashMap<(String, Sort), &String> = HashMap::new();
        for (name, &(meaning, _)) in self.globals.terms.iter().chain(&self.shared.terms) {
            // `R1` and `R2` are everyday variables, even beside constants `r1` and `r2`.
            let is_numbered = name.len() == 2 && name.as_bytes()[1].is_ascii_digit();
            let is_rival = !is_capital(name) && (!is_numbered || matches!(meaning, Meaning::Value(..)));
            if let Some(sort) = self.constant_sort(meaning).filter(|_| is_rival) {
                let least = constants.entry((name.to_ascii_uppercase(), sort)).or_insert(name);
                *least = name.min(*least);
            }
        }
        let uses = self.capital_uses.iter();
        let mut found: Vec<_> =
            uses.filter_map(|(key, &span)| Some((span, &key.0, constants.get(key)?))).collect();
        found.sort_by_key(|(span, ..)| (span.file, span.start));
        for (span, variable, declared) in found {
            let message =
                format!("`{variable}` is a variable for all values here, not the declared `{declared}`");
            let help = format!("write `{declared}` if you mean that; otherwise rename the variable");
            self.slips.add(Topic::Capital, Fault::new(span, message).help(help));
        }
    }

    /// The values of an enum are left out: capitals are usual for them.
    pub fn suspect_constants(&mut self) {
        let is_constant = |meaning| {
            matches!(meaning, Meaning::Symbol(_))
                && self.constant_sort(meaning).is_some_and(|sort| sort != Sort::BOOL)
        };
        let names = self.globals.terms.iter();
        let names = names.filter(|(name, (meaning, _))| is_capital(name) && is_constant(*meaning));
        let mut found: Vec<(Span, &String)> = names.map(|(name, &(_, span))| (span, name)).collect();
        found.sort_by_key(|(span, _)| (span.file, span.start));
        for (span, name) in found {
            let message = format!("`{name}` is a constant, so a formula with it is not about all values");
            let help = "give it a lower-case letter, or delete it if you mean a quantified variable";
            self.slips.add(Topic::Constant, Fault::new(span, message).help(help));
        }
    }

    /// In a two-state definition the prime has a meaning, though not for mypyvy.
    pub fn suspect_primed_parameter(&mut self, name: &Name, of_transition: bool) {
        let (text, span) = (&name.text, name.span);
        let fault = if of_transition {
            Fault::new(span, format!("`{text}'` is just `{text}`: a parameter has no next state"))
                .help("remove the prime, which mypyvy refuses, or put it on the symbol that changes")
        } else if self.sources.is_mypyvy(span) {
            Fault::new(span, format!("mypyvy refuses the prime of `{text}'`, which is a parameter"))
                .help(format!("write `new({text})`, which both read alike"))
        } else {
            return;
        };
        self.slips.add(Topic::Prime, fault);
    }
}
