//! mypyvy's older dialect, in which `old(…)` is the state before a step and a plain symbol the state after.
//!
//! A file has it if one of its two-state declarations applies `old`, and nothing in the model has
//! that name. So no file that could be read without it changes its meaning.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::Resolver;
use super::names::Meaning;
use super::parts::{Claims, declares};
use crate::live::parse::ast::{Body, Declaration, Expr, ExprKind, Name, Role};
use crate::source::DiagnosticKind::{BorrowedDialect, MixedDialects};
use crate::source::{Fault, Result, Span};
use crate::typed::{self, Tense};

/// Whether the expression is `old(…)`, and then what is inside.
pub(super) fn inside_old(expr: &Expr) -> Option<&Expr> {
    match &*expr.kind {
        ExprKind::Apply { name, primed: false, args } if name.text == "old" && args.len() == 1 => {
            args.first()
        }
        _ => None,
    }
}

fn find(expr: &Expr, is_wanted: fn(&Expr) -> bool) -> Option<Span> {
    if is_wanted(expr) { Some(expr.span) } else { expr.parts().find_map(|part| find(part, is_wanted)) }
}

pub(super) fn is_new(expr: &Expr) -> bool {
    matches!(&*expr.kind, ExprKind::New(_) | ExprKind::Apply { primed: true, .. })
}

/// The formula of a declaration in which the older mypyvy allowed `old`.
fn two_state_formula(declaration: &Declaration) -> Option<&Expr> {
    match declaration {
        Declaration::Definition(definition) if definition.tense == Tense::Step => match &definition.body {
            Body::Formula(formula) => Some(formula),
            Body::Statements(_) => None,
        },
        Declaration::Formula(formula) if formula.role == Role::Theorem(Tense::Step) => Some(&formula.body),
        _ => None,
    }
}

/// The files in the older dialect. One that also has the newer is refused.
pub(super) fn old_files(declarations: &[Declaration], line: impl Fn(Span) -> usize) -> Result<HashSet<u32>> {
    let mut firsts = BTreeMap::new();
    for formula in declarations.iter().filter_map(two_state_formula) {
        if let Some(span) = find(formula, |expr| inside_old(expr).is_some()) {
            firsts.entry(span.file).or_insert(span);
        }
    }
    if firsts.is_empty() || declarations.iter().any(|declaration| declares(declaration, "old")) {
        return Ok(HashSet::default());
    }
    for declaration in declarations {
        let newer = match (two_state_formula(declaration), declaration) {
            (Some(formula), _) => find(formula, is_new),
            (None, Declaration::Definition(definition)) if definition.is_transition => {
                Some(definition.name.span)
            }
            _ => None,
        };
        if let Some((span, &old)) = newer.and_then(|span| Some((span, firsts.get(&span.file)?))) {
            return Err(
                mixed(span).help(format!("line {} has `old(…)`; keep to one of them in a file", line(old)))
            );
        }
    }
    Ok(firsts.into_keys().collect())
}

impl Resolver<'_> {
    /// The formula of a two-state declaration, as its file means it.
    pub fn in_its_dialect(&self, formula: typed::Expr) -> typed::Expr {
        let span = formula.span;
        if !self.old_files.contains(&span.file) {
            return formula;
        }
        self.model.expr(typed::ExprKind::FromNext(formula), span)
    }

    /// To be called when just the statement has been resolved. A file whose only `old` is outside the statement has
    /// the older dialect too, and keeps it for the sake of its hash. But a proof must not decide what is claimed.
    pub fn note_borrowed_dialect(&mut self, declarations: &[Declaration]) {
        let mut settled = HashSet::default();
        let mut affected = HashSet::default();
        let mut borrowed = BTreeMap::new();
        for declaration in declarations {
            let Some(formula) = two_state_formula(declaration) else { continue };
            let file = formula.span.file;
            if !self.old_files.contains(&file) {
                continue;
            }
            let (is_in_statement, may_change) = match declaration {
                Declaration::Definition(definition) if definition.is_transition => {
                    (true, !definition.modifies.is_empty())
                }
                Declaration::Definition(definition) => (self.is_resolved(&definition.name), true),
                _ => (self.claims == Claims::Theorems, true),
            };
            match (find(formula, |expr| inside_old(expr).is_some()), is_in_statement) {
                (Some(_), true) => drop(settled.insert(file)),
                (Some(old), false) => drop(borrowed.entry(file).or_insert(old)),
                (None, true) if may_change => drop(affected.insert(file)),
                (None, _) => {}
            }
        }
        for (file, old) in borrowed {
            if affected.contains(&file) && !settled.contains(&file) {
                let message = "this `old` is no part of the statement, but it would make a plain symbol in the file's transitions mean the next state";
                let help = "write this with `new(…)` for the state after; or, if the transitions are in the older dialect, put `old(…)` or `new(…)` in them";
                self.note(Fault::new(BorrowedDialect, old, message).help(help));
            }
        }
    }

    fn is_resolved(&self, definition: &Name) -> bool {
        let meaning = self.names.meaning(None, &definition.text);
        matches!(meaning, Some(Meaning::Definition(number)) if self.definitions.declared[number].resolved.is_some())
    }

    /// The older mypyvy let a label have the name of a symbol. Such a label gets `_holds` added.
    pub fn label(&self, written: &Name) -> Name {
        let is_taken = self.old_files.contains(&written.span.file)
            && matches!(self.names.globals.terms.get(&written.text), Some((Meaning::Symbol(_), _)));
        let text = format!("{}_holds", written.text);
        if is_taken && kernel::is_name(&text) { Name { text, span: written.span } } else { written.clone() }
    }
}

pub(super) fn mixed(span: Span) -> Fault {
    Fault::new(MixedDialects, span, "this file mixes two dialects: `old(…)` for the state before, and `new(…)`, primes or statements for the state after")
        .help("put this in another file, which may `include` the older one")
}
