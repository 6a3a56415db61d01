//! `liveness` and `lemma` blocks.
//!
//! The kernel has only fairness, a trigger and a goal, into which the reader turns `assume` and `claim` lines.
//! Those lines are recovered here. The reader goes by their outer form (see `read::claims` in `syntax`), so a formula that
//! happens to have a form that it treats specially is written as `!!(…)`, which has none.

use std::collections::HashSet;

use kernel::{Op, Property, Sort, Tense, Term};

use crate::names::{fresh, quoted};
use crate::term::{Level, Shown, Writer};
use crate::{LINE_COST, Printer, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
/// The keyword of a property.
pub enum Block {
    Liveness,
    Lemma,
}

/// The outermost operator of a formula, as it is written.
enum Form {
    Forall(Term),
    /// With the negation of its operand.
    Always(Term),
    Eventually(Term),
    /// With the negation of its first operand.
    Implies(Term, Term),
    /// Any other infix connective.
    Infix,
    Other,
}

impl Printer<'_> {
    pub fn property(&mut self, block: Block, property: &Property) -> Result<String> {
        let mut names = Vec::new();
        let params = self.bind_optional(&mut names, &property.params)?;
        let keyword = if block == Block::Lemma { "lemma" } else { "liveness" };
        let mut text = format!("{keyword} {}{params} {{\n", quoted(&property.name));
        self.spend(LINE_COST + property.name.len())?;
        for fairness in &property.fairness {
            self.spend(LINE_COST + fairness.name.len())?;
            let params = self.bind_optional(&mut names, &fairness.params)?;
            let formula = self.step_term(&names, fairness.formula)?;
            text += &format!("  fair {}{params}: {formula}\n", quoted(&fairness.name));
            names.truncate(property.params.len());
        }
        if let Some(lines) = self.claim_lines(&names, property)? {
            return Ok(text + &lines + "}");
        }
        if let Some(whenever) = property.whenever {
            text += &format!("  whenever {}\n", self.term(&names, whenever)?);
        }
        Ok(text + &format!("  eventually {}\n}}", self.goal(block, &names, property.eventually)?))
    }

    /// Without parentheses, `eventually a -> b` could be taken for `(eventually a) -> b`. A lemma is
    /// no part of the theorem, and gets them only where the reader asks for them.
    fn goal(&mut self, block: Block, names: &[String], goal: Term) -> Result<String> {
        let operators_before = self.temporal_operators;
        let mut text = String::new();
        self.framed = true;
        let mut writer = Writer::new(self, &mut text, names);
        let shown = writer.shown(goal);
        let is_infix = matches!(writer.form(&shown), Form::Implies(..) | Form::Infix);
        let written = writer.write(shown, Level::Open);
        self.framed = false;
        written?;
        let is_temporal = self.temporal_operators > operators_before;
        Ok(if is_infix && (is_temporal || block == Block::Liveness) { format!("({text})") } else { text })
    }

    fn is_init(&self, formula: Term) -> bool {
        let inits = &self.statement.inits;
        let node = self.terms.node(formula);
        match &inits[..] {
            [only] => only.term == formula,
            _ => node.op == Op::And && inits.iter().map(|init| &init.term).eq(&node.args),
        }
    }

    /// The `assume` and `claim` lines that make a property's trigger and goal, if any do.
    fn claim_lines(&mut self, names: &[String], property: &Property) -> Result<Option<String>> {
        let terms = self.terms;
        let conjuncts = match property.whenever.map(|whenever| terms.node(whenever)) {
            Some(node) if node.op == Op::And => &node.args[..],
            _ => &[],
        };
        let is_temporal = terms.claimable(self.statement) > self.statement.symbols.len();
        let mut claim = String::new();
        let assumptions = match *conjuncts {
            [init, assumed, fails] if self.is_init(init) && self.is_constant(property.eventually, Op::Or) => {
                let has_assumptions = !self.is_constant(assumed, Op::And);
                Writer::new(self, &mut claim, names).claim(fails, has_assumptions)?;
                if has_assumptions { self.assume_lines(names, property, assumed)? } else { String::new() }
            }
            [init, assumed] if self.is_init(init) && is_temporal => {
                Writer::new(self, &mut claim, names).response(None, property.eventually)?;
                self.assume_lines(names, property, assumed)?
            }
            _ => {
                let mut sides = property.whenever.into_iter().chain([property.eventually]);
                if sides.all(|side| self.step_from_here(side).is_none()) {
                    return Ok(None);
                }
                Writer::new(self, &mut claim, names).response(property.whenever, property.eventually)?;
                String::new()
            }
        };
        Ok(Some(format!("{assumptions}  claim {claim}\n")))
    }

    /// A line for each conjunct.
    fn assume_lines(&mut self, names: &[String], property: &Property, assumed: Term) -> Result<String> {
        let node = self.terms.node(assumed);
        let parts = if node.op == Op::And && node.args.len() > 1 { &node.args[..] } else { &[assumed] };
        let taken: HashSet<&str> = property.fairness.iter().map(|fairness| fairness.name.as_str()).collect();
        let mut text = String::new();
        for (number, &part) in (property.fairness.len() + 1..).zip(parts) {
            let mut writer = Writer::new(self, &mut text, names);
            writer.put("  assume ")?;
            // The reader gives a line without a label this name, which a `fair` line may have by now.
            if taken.contains(format!("assumption_{number}").as_str()) {
                writer
                    .put(&format!("[{}] ", fresh(&format!("line_{number}_"), |name| taken.contains(name))))?;
            }
            let is_fairness = writer.reads_as_fairness(part);
            writer.line(part, false, is_fairness)?;
            writer.put("\n")?;
        }
        Ok(text)
    }

    /// The formula about a step, if the term says that it holds of the step from here.
    fn step_from_here(&self, term: Term) -> Option<Term> {
        let (left, right) = self.until(term)?;
        let is_step = self.is_constant(left, Op::Or) && self.terms.tense(right) == Tense::Step;
        if is_step && self.is_written_bare(term) { Some(right) } else { None }
    }

    /// Whether a temporal formula needs neither `new` nor `let` around it.
    fn is_written_bare(&self, atom: Term) -> bool {
        let node = self.terms.node(atom);
        let is_variable = |&arg: &Term| matches!(self.terms.node(arg).op, Op::Param(..) | Op::Bound(..));
        let distinct: HashSet<&Term> = node.args.iter().collect();
        matches!(node.op, Op::Now(_))
            && node.args.iter().all(is_variable)
            && distinct.len() == node.args.len()
    }
}

impl Writer<'_, '_> {
    fn form(&mut self, shown: &Shown) -> Form {
        if shown.call.is_some() {
            return Form::Other;
        }
        let terms = self.printer.terms;
        if let Some((left, right)) = self.printer.until(shown.atom) {
            return match (self.printer.is_constant(left, Op::And), shown.negated) {
                _ if !self.printer.is_written_bare(shown.atom) => Form::Other,
                (true, true) => Form::Always(right),
                (true, false) => Form::Eventually(right),
                (false, true) => Form::Other,
                (false, false) => Form::Infix,
            };
        }
        let node = terms.node(shown.atom);
        match (&node.op, &node.args[..]) {
            _ if shown.negated => Form::Other,
            (Op::Forall(_), &[body]) => Form::Forall(body),
            (Op::Or, &[first, second]) => {
                let condition = self.shown(first);
                if self.reads_as_condition(&condition) { Form::Implies(first, second) } else { Form::Infix }
            }
            (Op::And | Op::Or, [_, ..]) => Form::Infix,
            (Op::Eq, &[left, _]) if terms.sort(left) == Sort::BOOL => Form::Infix,
            _ => Form::Other,
        }
    }

    fn form_of(&mut self, term: Term, negated: bool) -> Form {
        let shown = self.shown(term);
        self.form(&Shown { negated: shown.negated != negated, ..shown })
    }

    fn form_under_universals(&mut self, term: Term, negated: bool) -> Form {
        let mut form = self.form_of(term, negated);
        while let Form::Forall(body) = form {
            form = self.form_of(body, false);
        }
        form
    }

    /// Whether the reader would make a `fair` line of this assumption.
    fn reads_as_fairness(&mut self, assumed: Term) -> bool {
        match self.form_under_universals(assumed, false) {
            Form::Always(fails) => matches!(self.form_of(fails, true), Form::Eventually(..)),
            Form::Eventually(body) => matches!(self.form_of(body, false), Form::Always(..)),
            _ => false,
        }
    }

    /// Writes the claim that `fails` is the negation of.
    fn claim(&mut self, fails: Term, has_assumptions: bool) -> Result<()> {
        let is_special = match self.form_of(fails, true) {
            Form::Forall(..) | Form::Eventually(..) => true,
            Form::Always(fails) => self.reads_as_other_response(fails, has_assumptions),
            _ => false,
        };
        self.line(fails, true, is_special)
    }

    /// Whether the reader would take `always !fails` apart, and not put the same formula together again.
    fn reads_as_other_response(&mut self, fails: Term, has_assumptions: bool) -> bool {
        let is_quantified = matches!(self.form_of(fails, true), Form::Forall(..));
        let (trigger, later) = match self.form_under_universals(fails, true) {
            Form::Eventually(..) => return true,
            Form::Implies(trigger, later) => (trigger, later),
            _ => return false,
        };
        let Form::Eventually(goal) = self.form_of(later, false) else { return false };
        let has_step = [trigger, goal].iter().any(|&side| self.printer.terms.tense(side) == Tense::Step);
        is_quantified || has_step || !has_assumptions
    }

    /// The formula of an `assume` or `claim` line.
    fn line(&mut self, term: Term, negated: bool, is_special: bool) -> Result<()> {
        self.put(if is_special { "!!(" } else { "" })?;
        if negated {
            self.negation(term, Level::Open)?;
        } else {
            self.term(term, Level::Open)?;
        }
        self.put(if is_special { ")" } else { "" })
    }

    /// `trigger ~> goal`, or `eventually goal`.
    fn response(&mut self, trigger: Option<Term>, goal: Term) -> Result<()> {
        match trigger {
            Some(trigger) => self.side(trigger).and_then(|()| self.put(" ~> "))?,
            None => self.modality(false)?,
        }
        self.side(goal)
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
}
