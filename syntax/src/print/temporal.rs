//! Temporal symbols as their formulas, numerals, and the lines of a property that stand for a claim.

use kernel::{Meaning, Op, Property, Symbol, Tense, Term};

use super::term::{Level, Writer};
use super::{Printer, Result, Unprintable};

/// Temporal formulas within each other. Each may be as deep as a term.
const NESTING: usize = 24;

impl Printer<'_> {
    /// The two operands, if the term applies a temporal symbol.
    pub(super) fn until(&self, term: Term) -> Option<(Term, Term)> {
        let (Op::Now(symbol) | Op::Next(symbol)) = &self.terms.node(term).op else { return None };
        match self.theory.meanings.get(symbol)? {
            Meaning::Until { left, right } => Some((*left, *right)),
            _ => None,
        }
    }

    pub(super) fn is_constant(&self, formula: Term, op: Op) -> bool {
        self.terms.node(formula).op == op && self.terms.node(formula).args.is_empty()
    }

    fn is_init(&self, formula: Term) -> bool {
        let (inits, node) = (&self.statement.inits, self.terms.node(formula));
        match &inits[..] {
            [only] => only.term == formula,
            _ => node.op == Op::And && inits.iter().map(|init| &init.term).eq(&node.args),
        }
    }

    /// The `assume` and `claim` lines that make a property's trigger and goal, if any do.
    pub(super) fn claim_lines(&mut self, names: &[String], property: &Property) -> Result<Option<String>> {
        let (terms, Some(whenever), false) = (self.terms, property.whenever, self.literal) else {
            return if self.literal { Ok(None) } else { self.claim_of_steps(names, property) };
        };
        let is_temporal = self.theory.claimable(self.statement) > self.statement.symbols.len();
        let (assumed, claim) = match (&terms.node(whenever).op, &terms.node(whenever).args[..]) {
            (Op::And, &[init, assumed, fails])
                if self.is_init(init) && self.is_constant(property.eventually, Op::Or) =>
            {
                let mut claim = String::new();
                Writer::new(self, &mut claim, names).negation(fails, Level::Open)?;
                (assumed, claim)
            }
            (Op::And, &[init, assumed]) if self.is_init(init) && is_temporal => {
                let mut claim = String::from("eventually ");
                Writer::new(self, &mut claim, names).side(property.eventually)?;
                (assumed, claim)
            }
            _ => return self.claim_of_steps(names, property),
        };
        let node = terms.node(assumed);
        let parts = if node.op == Op::And && node.args.len() != 1 { &node.args[..] } else { &[assumed] };
        let lines = parts.iter().map(|&part| Ok(format!("  assume {}\n", self.term(names, part)?)));
        Ok(Some(lines.collect::<Result<String>>()? + &format!("  claim {claim}\n")))
    }

    /// The formula about a step, if the term says that it holds of the step from here.
    fn step_from_here(&self, term: Term) -> Option<Term> {
        let (left, right) = self.until(term).filter(|_| self.terms.tense(term) < Tense::Step)?;
        let is_plain = |&arg: &Term| matches!(self.terms.node(arg).op, Op::Param(..));
        let is_step = self.is_constant(left, Op::Or) && self.terms.tense(right) == Tense::Step;
        (is_step && self.terms.node(term).args.iter().all(is_plain)).then_some(right)
    }

    /// A `claim` line, if the trigger or the goal is a step.
    fn claim_of_steps(&mut self, names: &[String], property: &Property) -> Result<Option<String>> {
        if property
            .whenever
            .iter()
            .chain([&property.eventually])
            .all(|&side| self.step_from_here(side).is_none())
        {
            return Ok(None);
        }
        let mut text = String::from("  claim ");
        let mut writer = Writer::new(self, &mut text, names);
        property.whenever.map(|trigger| writer.side(trigger)).transpose()?;
        writer.put(if property.whenever.is_some() { " ~> " } else { "eventually " })?;
        writer.side(property.eventually)?;
        Ok(Some(text + "\n"))
    }

    /// A term of a natural sort as a term, or nothing for zero, and a number that is added to it.
    pub(super) fn sum(&self, mut term: Term) -> Option<(Option<Term>, usize)> {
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
    fn operand(&mut self, term: Term, negated: bool) -> Result<()> {
        let (atom, _) = self.printer.without_negation(term);
        let is_prefix =
            self.printer.until(atom).is_some_and(|(left, _)| self.printer.is_constant(left, Op::And));
        let least = if is_prefix { Level::Open } else { Level::Equal };
        if negated { self.negation(term, least) } else { self.term(term, least) }
    }

    /// The trigger or the goal of a `claim` line, where a step stands for itself.
    fn side(&mut self, term: Term) -> Result<()> {
        let Some(step) = self.printer.step_from_here(term) else { return self.term(term, Level::Equal) };
        let args = &self.printer.terms.node(term).args;
        let names = args.iter().filter_map(|&arg| self.variable_name(arg)).chain(self.params.iter().cloned());
        let names: Vec<String> = names.collect();
        self.printer.spend(names.len())?;
        let framed = std::mem::replace(&mut self.printer.framed, true);
        let written = Writer::new(self.printer, self.out, &names).term(step, Level::Equal);
        self.printer.framed = framed;
        written
    }

    /// An argument that is not a variable of its own is read here and now, so it gets a `let`.
    pub(super) fn temporal(&mut self, atom: Term, (left, right): (Term, Term), negated: bool) -> Result<()> {
        let (node, mut names) = (self.printer.terms.node(atom), Vec::new());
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
        let (is_next, is_prefix) = (matches!(node.op, Op::Next(_)), self.printer.is_constant(left, Op::And));
        let framed = std::mem::replace(&mut self.printer.framed, true);
        self.printer.nesting += 1;
        let mut inner = Writer::new(self.printer, self.out, &names);
        let written = (|| {
            inner.put(if is_next { "new(" } else { "" })?;
            if is_prefix {
                inner.put(if negated { "always " } else { "eventually " })?;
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
