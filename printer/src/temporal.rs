//! Temporal symbols as their formulas, and numerals.

use kernel::{Meaning, Op, Symbol, Term};

use crate::term::{Level, Writer};
use crate::{Printer, Result, Unprintable};

/// Temporal formulas within each other. Each may be as deep as a term.
const NESTING: usize = 24;

impl Printer<'_> {
    /// The two operands, if the term applies a temporal symbol.
    pub(crate) fn until(&self, term: Term) -> Option<(Term, Term)> {
        let (Op::Now(symbol) | Op::Next(symbol)) = &self.terms.node(term).op else { return None };
        match self.terms.meanings().get(symbol)? {
            Meaning::Until { left, right } => Some((*left, *right)),
            _ => None,
        }
    }

    /// Whether the formula is `true`, for `Op::And`, or `false`, for `Op::Or`.
    pub fn is_constant(&self, formula: Term, op: Op) -> bool {
        self.terms.node(formula).op == op && self.terms.node(formula).args.is_empty()
    }

    /// A term of a natural sort as a term, or nothing for zero, and a number that is added to it.
    pub(crate) fn sum(&self, mut term: Term) -> Option<(Option<Term>, usize)> {
        let is = |term, offset| match self.terms.node(term).op {
            Op::Now(symbol) => {
                symbol.0.checked_sub(offset).is_some_and(|first| self.naturals.contains(&Symbol(first)))
            }
            _ => false,
        };
        let mut added = 0;
        while is(term, 2) {
            (term, added) = (self.terms.node(term).args[0], added + 1);
        }
        if is(term, 1) { Some((None, added)) } else { (added > 0).then_some((Some(term), added)) }
    }
}

impl Writer<'_, '_> {
    /// Writes `always` or `eventually`.
    pub(crate) fn modality(&mut self, is_always: bool) -> Result<()> {
        self.put(match (is_always, self.printer.needs_signs) {
            (true, false) => "always ",
            (false, false) => "eventually ",
            (true, true) => "□ ",
            (false, true) => "◇ ",
        })
    }

    fn operand(&mut self, term: Term, negated: bool) -> Result<()> {
        let (atom, _) = self.printer.without_negation(term);
        let is_prefix =
            self.printer.until(atom).is_some_and(|(left, _)| self.printer.is_constant(left, Op::And));
        let least = if is_prefix { Level::Open } else { Level::Equal };
        if negated { self.negation(term, least) } else { self.term(term, least) }
    }

    /// An argument that is not a variable of its own is read here and now, so it gets a `let`.
    pub(crate) fn temporal(&mut self, atom: Term, (left, right): (Term, Term), negated: bool) -> Result<()> {
        let node = self.printer.terms.node(atom);
        let mut names = Vec::new();
        for &arg in &node.args {
            let name = self.variable_name(arg).filter(|name| !names.contains(name));
            if name.is_none() {
                let in_scope = [self.params, &[&self.bound[..], &names].concat()];
                let name = self.printer.variable("", self.printer.terms.sort(arg), in_scope)?;
                self.put(&format!("let {name} = "))?;
                self.term(arg, Level::Iff)?;
                self.put(" in ")?;
                names.push(name);
            }
            names.extend(name);
        }
        names.extend(self.params.iter().chain(&self.bound).cloned());
        self.printer.spend(names.len())?;
        if self.printer.nesting == NESTING {
            return Err(Unprintable::TooLarge);
        }
        let is_next = matches!(node.op, Op::Next(_));
        let is_prefix = self.printer.is_constant(left, Op::And);
        let framed = std::mem::replace(&mut self.printer.framed, true);
        self.printer.nesting += 1;
        self.printer.temporal_operators += 1;
        let mut inner = Writer::new(self.printer, self.out, &names);
        let written = (|| {
            inner.put(if is_next { "new(" } else { "" })?;
            if is_prefix {
                inner.modality(negated)?;
                inner.operand(right, negated)?;
            } else {
                inner.put(if negated { "!(" } else { "" })?;
                inner.term(left, Level::Equal)?;
                inner.put(" until ")?;
                inner.term(right, Level::Equal)?;
                inner.put(if negated { ")" } else { "" })?;
            }
            inner.put(if is_next { ")" } else { "" })
        })();
        (self.printer.nesting, self.printer.framed) = (self.printer.nesting - 1, framed);
        written
    }
}
