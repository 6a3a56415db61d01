//! Terms, with the fewest parentheses that keep their structure.

use kernel::{Op, Sort, Symbol, Term};

use crate::arithmetic::is_extremum;
use crate::fold::{Argument, Call};
use crate::names::quoted;
use crate::words::is_capital;
use crate::{Printer, Result};

/// A conjunction longer than this gets a line for each part, where a declaration allows it.
const LINE: usize = 90;

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Quantifiers and `if`, which reach as far right as they can.
    Open,
    Iff,
    Implies,
    Or,
    And,
    Equal,
    Sum,
    Product,
    Atom,
}

/// A term as it will be shown: perhaps negated, perhaps by name.
pub(crate) struct Shown {
    pub atom: Term,
    pub negated: bool,
    pub call: Option<Call>,
}

pub(crate) struct Writer<'w, 'a> {
    pub printer: &'w mut Printer<'a>,
    pub out: &'w mut String,
    pub params: &'w [String],
    /// The names of the quantified variables, innermost last.
    pub bound: Vec<String>,
}

impl Printer<'_> {
    pub(crate) fn write_term(&mut self, out: &mut String, params: &[String], term: Term) -> Result<()> {
        Writer::new(self, out, params).term(term, Level::Open)
    }

    pub fn term(&mut self, params: &[String], term: Term) -> Result<String> {
        let mut text = String::new();
        self.write_term(&mut text, params, term).map(|()| text)
    }

    /// A term under the quantified variables `bound`, in parentheses if it binds less tightly than `least`.
    pub fn subterm(
        &mut self,
        params: &[String],
        bound: &[String],
        term: Term,
        least: Level,
    ) -> Result<String> {
        let mut text = String::new();
        let mut writer = Writer::new(self, &mut text, params);
        writer.bound = bound.to_vec();
        writer.term(term, least)?;
        Ok(text)
    }

    /// The negation of a formula.
    pub fn negation(&mut self, params: &[String], formula: Term) -> Result<String> {
        let mut text = String::new();
        Writer::new(self, &mut text, params).negation(formula, Level::Open)?;
        Ok(text)
    }

    /// Whether the symbol is written `<`.
    pub fn is_comparison(&self, symbol: Symbol) -> bool {
        self.comparisons.contains(&symbol)
    }

    /// Terms with commas between them.
    pub fn term_list(&mut self, params: &[String], terms: &[Term]) -> Result<String> {
        Ok(terms.iter().map(|&term| self.term(params, term)).collect::<Result<Vec<_>>>()?.join(", "))
    }

    /// A term at a place where a transition's name means its body and its frame.
    pub fn step_term(&mut self, params: &[String], term: Term) -> Result<String> {
        self.framed = true;
        let text = self.term(params, term);
        self.framed = false;
        text
    }

    /// The body of a declaration, after `space`; a long conjunction with one part on each line.
    pub(crate) fn body(&mut self, params: &[String], term: Term, space: &str) -> Result<String> {
        let before = self.text_left;
        let mut text = self.term(params, term)?;
        let node = self.terms.node(term);
        let (sorts, inner) =
            if let Op::Forall(sorts) = &node.op { (&sorts[..], node.args[0]) } else { (&[][..], term) };
        let parts = self.terms.node(inner);
        let is_long = text.len() > LINE && parts.op == Op::And && parts.args.len() > 1;
        if !is_long || self.fold(term).is_some() || self.fold(inner).is_some() {
            return Ok(format!("{space}{text}"));
        }
        text.clear();
        self.text_left = before;
        let mut writer = Writer::new(self, &mut text, params);
        if !sorts.is_empty() {
            writer.put(space)?;
            writer.bind("forall", sorts)?;
        }
        for &part in &parts.args {
            writer.put("\n  & ")?;
            writer.term(part, Level::Equal)?;
        }
        Ok(text)
    }
}

impl<'w, 'a> Writer<'w, 'a> {
    pub fn new(printer: &'w mut Printer<'a>, out: &'w mut String, params: &'w [String]) -> Writer<'w, 'a> {
        Writer { printer, out, params, bound: Vec::new() }
    }

    pub fn negation(&mut self, term: Term, least: Level) -> Result<()> {
        let shown = self.shown(term);
        self.write(Shown { negated: !shown.negated, ..shown }, least)
    }

    pub fn variable_name(&self, term: Term) -> Option<String> {
        matches!(self.printer.terms.node(term).op, Op::Bound(..) | Op::Param(..))
            .then(|| self.application(term).name)
    }

    pub fn put(&mut self, text: &str) -> Result<()> {
        self.printer.spend(text.len())?;
        self.out.push_str(text);
        Ok(())
    }

    pub fn shown(&mut self, term: Term) -> Shown {
        let (atom, negated) = self.printer.without_negation(term);
        let call = self.printer.fold(atom);
        Shown { atom, negated: negated != call.as_ref().is_some_and(|call| call.negated), call }
    }

    /// Writes a term where a form must bind at least this tightly.
    pub fn term(&mut self, term: Term, least: Level) -> Result<()> {
        let shown = self.shown(term);
        self.write(shown, least)
    }

    pub fn within(
        &mut self,
        level: Level,
        least: Level,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if level >= least {
            return write(self);
        }
        self.put("(")?;
        write(self)?;
        self.put(")")
    }

    pub fn joined(&mut self, parts: &[Term], sign: &str, least: Level) -> Result<()> {
        for (index, &part) in parts.iter().enumerate() {
            self.put(if index == 0 { "" } else { sign })?;
            self.term(part, least)?;
        }
        Ok(())
    }

    pub fn write(&mut self, shown: Shown, least: Level) -> Result<()> {
        let terms = self.printer.terms;
        let node = terms.node(shown.atom);
        let args = &node.args[..];
        if let (None, Some(operands)) = (&shown.call, self.printer.until(shown.atom)) {
            return self
                .within(Level::Open, least, |writer| writer.temporal(shown.atom, operands, shown.negated));
        }
        match self.printer.sum(shown.atom).filter(|&(_, added)| shown.call.is_none() && added <= 200) {
            Some((None, number)) => return self.put(&number.to_string()),
            Some((Some(term), added)) => {
                return self.within(Level::Sum, least, |writer| {
                    writer.term(term, Level::Atom).and_then(|()| writer.put(&format!(" + {added}")))
                });
            }
            None => {}
        }
        if shown.call.is_none() && self.arithmetic(shown.atom, least)? {
            return Ok(());
        }
        match (&node.op, shown.call.is_some(), shown.negated) {
            (Op::AtMost, false, negated) => {
                let (sides, sign) =
                    if negated { ([args[1], args[0]], " < ") } else { ([args[0], args[1]], " <= ") };
                self.within(Level::Equal, least, |writer| writer.comparison(sides, sign))
            }
            (Op::Forall(sorts), false, negated) => {
                self.within(Level::Open, least, |writer| writer.quantifier(sorts, args[0], negated))
            }
            (Op::Eq, false, negated) if terms.sort(args[0]) != Sort::BOOL => {
                let sign = if negated { " != " } else { " = " };
                self.within(Level::Equal, least, |writer| writer.comparison([args[0], args[1]], sign))
            }
            (Op::Now(symbol), false, negated) if self.printer.comparisons.contains(symbol) => {
                let (sides, sign) =
                    if negated { ([args[1], args[0]], " <= ") } else { ([args[0], args[1]], " < ") };
                self.within(Level::Equal, least, |writer| writer.comparison(sides, sign))
            }
            (_, _, true) => {
                self.put("!")?;
                self.write(Shown { negated: false, ..shown }, Level::Atom)
            }
            (Op::Eq, false, _) => {
                self.within(Level::Iff, least, |writer| writer.joined(args, " <-> ", Level::Or))
            }
            (Op::And | Op::Or, false, _) if !args.is_empty() => self.junction(&node.op, args, least),
            (Op::Ite, false, _) => self.within(Level::Open, least, |writer| {
                let parts = [("if ", Level::Iff), (" then ", Level::Iff), (" else ", Level::Open)];
                parts.into_iter().zip(args).try_for_each(|((word, level), &arg)| {
                    writer.put(word)?;
                    writer.term(arg, level)
                })
            }),
            _ => {
                let is_declared =
                    shown.call.is_some() || matches!(node.op, Op::Now(_) | Op::Next(_) | Op::Value(..));
                let call = shown.call.unwrap_or_else(|| self.application(shown.atom));
                // A bare name in capitals would read as a quantified variable.
                let is_unclear = is_capital(&call.name) || self.printer.could_declare_an_operator(&call.name);
                let needs_mark = is_declared && call.args.is_empty() && is_unclear;
                self.call(call)?;
                self.put(if needs_mark { "()" } else { "" })
            }
        }
    }

    /// Two numerals do not tell which of several natural sorts they have, so the first goes by its symbols.
    fn comparison(&mut self, [left, right]: [Term; 2], sign: &str) -> Result<()> {
        let is_numeral = |side| matches!(self.printer.sum(side), Some((None, _)));
        if self.printer.naturals.len() > 1 && is_numeral(left) && is_numeral(right) {
            let naturals = std::mem::take(&mut self.printer.naturals);
            let written = self.term(left, Level::Sum);
            self.printer.naturals = naturals;
            written?;
        } else {
            self.term(left, Level::Sum)?;
        }
        self.put(sign)?;
        self.term(right, Level::Sum)
    }

    fn junction(&mut self, op: &Op, args: &[Term], least: Level) -> Result<()> {
        if *op == Op::And {
            return self.within(Level::And, least, |writer| writer.joined(args, " & ", Level::Equal));
        }
        if let [first, second] = *args
            && let first = self.shown(first)
            && self.reads_as_condition(&first)
        {
            return self.within(Level::Implies, least, |writer| {
                writer.write(Shown { negated: !first.negated, ..first }, Level::Or)?;
                writer.put(" -> ")?;
                writer.term(second, Level::Implies)
            });
        }
        self.within(Level::Or, least, |writer| writer.joined(args, " | ", Level::And))
    }

    /// Whether `first | q` reads better as `!first -> q`.
    pub fn reads_as_condition(&self, first: &Shown) -> bool {
        let node = self.printer.terms.node(first.atom);
        match node.op {
            Op::Forall(_) if first.call.is_none() => {
                first.negated != self.printer.without_negation(node.args[0]).1
            }
            _ => first.negated,
        }
    }

    /// Writes `forall x: s.`, and brings the variables into scope.
    fn bind(&mut self, keyword: &str, sorts: &[Sort]) -> Result<()> {
        self.put(keyword)?;
        self.put(" ")?;
        self.variables(sorts)?;
        self.put(".")
    }

    /// Writes `x: s, y: t`, and brings the variables into scope.
    pub fn variables(&mut self, sorts: &[Sort]) -> Result<()> {
        for (index, &sort) in sorts.iter().enumerate() {
            let name = self.printer.variable("", sort, [self.params, &self.bound])?;
            let separator = if index == 0 { "" } else { ", " };
            self.put(&format!("{separator}{name}: {}", self.printer.sort_name(sort)))?;
            self.bound.push(name);
        }
        Ok(())
    }

    fn quantifier(&mut self, sorts: &[Sort], body: Term, existential: bool) -> Result<()> {
        let outside = self.bound.len();
        self.bind(if existential { "exists" } else { "forall" }, sorts)?;
        self.put(" ")?;
        let body = self.shown(body);
        self.write(Shown { negated: body.negated != existential, ..body }, Level::Open)?;
        self.bound.truncate(outside);
        Ok(())
    }

    /// A variable, a value, or a symbol at its arguments.
    fn application(&self, term: Term) -> Call {
        let terms = self.printer.terms;
        let node = terms.node(term);
        let unnamed = |index| format!("${index}");
        let name = match node.op {
            Op::Bound(index, _) => {
                self.bound.iter().rev().nth(index as usize).cloned().unwrap_or_else(|| unnamed(index))
            }
            Op::Param(index, _) => self.params.get(index as usize).cloned().unwrap_or_else(|| unnamed(index)),
            Op::Value(sort, index) => quoted(&terms.values(sort)[index as usize]),
            Op::Now(symbol) => quoted(&terms.symbols()[symbol.0 as usize].name),
            Op::Next(symbol) => quoted(&terms.symbols()[symbol.0 as usize].name) + "'",
            Op::And => "true".into(),
            _ => "false".into(),
        };
        let args = node.args.iter().map(|&term| Argument { term, depth: 0 }).collect();
        Call { name, definition: None, args, negated: false }
    }

    fn call(&mut self, Call { name, definition, args, .. }: Call) -> Result<()> {
        self.printer.used.extend(definition);
        // It must not pass for the minimum or the maximum.
        let is_like_operator = args.len() > 1 && self.printer.terms.int().is_some() && is_extremum(&name);
        self.put(&if is_like_operator { format!("`{name}`") } else { name.clone() })?;
        let args = &args[self.printer.unwritten(&name, args.iter().map(|arg| arg.term)).unwrap_or(0)..];
        let outside = self.bound.len();
        for (index, arg) in args.iter().enumerate() {
            self.put(if index == 0 { "(" } else { ", " })?;
            self.printer.spend(arg.depth as usize / 8)?;
            self.bound.resize(outside + arg.depth as usize, String::new());
            // After a comma, the reader may take a temporal operator for a name in a list.
            let is_temporal = self.printer.until(self.printer.without_negation(arg.term).0).is_some();
            self.term(arg.term, if is_temporal && index > 0 { Level::Iff } else { Level::Open })?;
        }
        self.bound.truncate(outside);
        self.put(if args.is_empty() { "" } else { ")" })
    }
}
