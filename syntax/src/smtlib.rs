//! Premises as SMT-LIB scripts.
//!
//! Each name gets a prefix with a dot, which no name of a model and no word of SMT-LIB has. A
//! shared subterm becomes a `define-fun` over its loose variables, so the text stays as small as
//! the table of terms.
//!
//! A sum becomes an uninterpreted function of the parts of its body that have none of its variables. Sums that differ only
//! in those parts share the function, and nothing else is said of it.

use std::collections::{BTreeMap, BTreeSet};

use kernel::{Certificate, Matched, Op, Premise, Sort, SortKind, Symbol, Term, Terms};
use printer::Unprintable;
use rustc_hash::FxHashMap;

use crate::walk::subterms;

/// Every script repeats what the premises share, so a small certificate could ask for a huge text.
/// The scripts may have `BYTES`, and `BYTES_PER_ITEM` for each term and step of evidence, up to `MOST`.
const BYTES: usize = 16 << 20;
const BYTES_PER_ITEM: usize = 1000;
const MOST: usize = 256 << 20;
/// A short name is no quicker to write than a long one, so the terms written are limited too. A
/// declaration counts for several.
const TERMS: usize = 30_000_000;
const DECLARATION: usize = 8;

/// For each premise, a script that is unsatisfiable only if the premise is valid; and exactly then, unless it has a sum.
pub fn smtlib(matched: &Matched) -> Result<Vec<String>, Unprintable> {
    let terms = matched.terms();
    let Certificate { premises, evidence, .. } = matched.certificate();
    let steps: usize = evidence.iter().flatten().map(|refutation| refutation.steps.len()).sum();
    scripts(terms, premises, steps)
}

/// The same, for a premise that has no certificate.
pub fn smtlib_premise(terms: &Terms, premise: Premise) -> Result<String, Unprintable> {
    Ok(scripts(terms, &[premise], 0)?.concat())
}

fn scripts(terms: &Terms, premises: &[Premise], steps: usize) -> Result<Vec<String>, Unprintable> {
    let mut left = BYTES_PER_ITEM.saturating_mul(terms.count() + steps).saturating_add(BYTES).min(MOST);
    let mut scripts = Vec::new();
    let mut terms_left = TERMS;
    for premise in premises {
        let (text, defined, sums) = Default::default();
        let mut script = Script { terms, text, limit: left, terms_left, defined, sums };
        script.premise(premise)?;
        (left, terms_left) = (left - script.text.len(), script.terms_left);
        script.text.shrink_to_fit();
        scripts.push(script.text);
    }
    Ok(scripts)
}

/// De Bruijn indices that point outside a term.
type Loose = BTreeMap<u32, Sort>;

struct Script<'a> {
    terms: &'a Terms,
    text: String,
    limit: usize,
    terms_left: usize,
    /// The number and the parameters of each `define-fun`.
    defined: FxHashMap<Term, (usize, Vec<(u32, Sort)>)>,
    /// The number of each sum's function, and its arguments, each with the variables that it lies under in the sum.
    sums: FxHashMap<Term, (usize, Vec<(Term, u32)>)>,
}

impl Script<'_> {
    fn put(&mut self, pieces: &[&str]) -> Result<(), Unprintable> {
        self.text.extend(pieces.iter().copied());
        if self.text.len() > self.limit { Err(Unprintable::TooLarge) } else { Ok(()) }
    }

    fn count(&mut self, terms: usize) -> Result<(), Unprintable> {
        self.terms_left = self.terms_left.checked_sub(terms).ok_or(Unprintable::TooLarge)?;
        Ok(())
    }

    fn sort(&self, sort: Sort) -> String {
        if sort == Sort::BOOL {
            "Bool".into()
        } else if self.terms.int() == Some(sort) {
            "Int".into()
        } else {
            format!("sort.{}", self.terms.sorts()[sort.0 as usize].name)
        }
    }

    fn symbol(&self, symbol: Symbol, next: bool) -> String {
        let decl = &self.terms.symbols()[symbol.0 as usize];
        let state = match (decl.mutable, next) {
            (false, _) => "fixed",
            (true, false) => "now",
            (true, true) => "next",
        };
        [state, ".", &decl.name].concat()
    }

    fn premise(&mut self, premise: &Premise) -> Result<(), Unprintable> {
        let mut all = subterms(self.terms, [premise.given, premise.goal]);
        self.count(DECLARATION * (all.len() + self.terms.sorts().len()))?;
        all.sort_unstable();
        self.put(&["(set-logic ALL)\n"])?;
        self.declare_sorts()?;
        self.declare_symbols(&all)?;
        self.declare_sums(&all)?;
        self.define_shared(&all)?;
        for (before, formula, after) in
            [("(assert ", premise.given, ")\n"), ("(assert (not ", premise.goal, "))\n")]
        {
            self.put(&[before])?;
            self.term(formula, 0)?;
            self.put(&[after])?;
        }
        self.put(&["(check-sat)\n"])
    }

    fn declare_sorts(&mut self) -> Result<(), Unprintable> {
        for decl in &self.terms.sorts()[1..] {
            if let SortKind::Enum(values) = &decl.kind {
                self.count(2 * values.len())?;
                let values: Vec<String> = values.iter().map(|value| format!("(value.{value})")).collect();
                self.put(&["(declare-datatypes ((sort.", &decl.name, " 0)) ((", &values.join(" "), ")))\n"])?;
            } else if decl.kind != SortKind::Int {
                self.put(&["(declare-sort sort.", &decl.name, " 0)\n"])?;
            }
        }
        Ok(())
    }

    fn declare_symbols(&mut self, all: &[Term]) -> Result<(), Unprintable> {
        let mut used = BTreeMap::new();
        for &term in all {
            match self.terms.node(term).op {
                Op::Now(symbol) => used.insert((symbol.0, 0), term),
                Op::Next(symbol) => used.insert((symbol.0, 1), term),
                Op::Param(index, sort) => used.insert((index, 2 + sort.0), term),
                _ => None,
            };
        }
        for term in used.into_values() {
            let node = self.terms.node(term);
            self.count(node.args.len())?;
            let args: Vec<String> = node.args.iter().map(|&arg| self.sort(self.terms.sort(arg))).collect();
            let name = self.head(term, 0);
            let result = self.sort(self.terms.sort(term));
            self.put(&["(declare-fun ", &name, " (", &args.join(" "), ") ", &result, ")\n"])?;
        }
        Ok(())
    }

    /// `all` has each term after its arguments.
    fn declare_sums(&mut self, all: &[Term]) -> Result<(), Unprintable> {
        let terms = self.terms;
        if !all.iter().any(|&term| matches!(terms.node(term).op, Op::Sum(_))) {
            return Ok(());
        }
        let mut loose: FxHashMap<Term, BTreeSet<u32>> = FxHashMap::default();
        let mut functions = FxHashMap::default();
        for &term in all {
            let node = terms.node(term);
            let bound = node.op.binders().len() as u32;
            let inside = node.args.iter().flat_map(|arg| &loose[arg]);
            self.count(inside.clone().count())?;
            let own = if let Op::Bound(index, _) = node.op { Some(index) } else { None };
            loose.insert(term, inside.filter_map(|index| index.checked_sub(bound)).chain(own).collect());
            let Op::Sum(sorts) = &node.op else { continue };
            // The body in prefix order, with a `Param` for each argument.
            let mut shape = vec![(Op::Sum(sorts.clone()), 1)];
            let mut args = Vec::new();
            let mut pending = vec![(node.args[0], bound)];
            while let Some((part, depth)) = pending.pop() {
                self.count(DECLARATION)?;
                let node = terms.node(part);
                if loose[&part].first().is_none_or(|&index| index >= depth) {
                    shape.push((Op::Param(0, terms.sort(part)), 0));
                    args.push((part, depth));
                } else {
                    shape.push((node.op.clone(), node.args.len()));
                    pending.extend(
                        node.args.iter().rev().map(|&arg| (arg, depth + node.op.binders().len() as u32)),
                    );
                }
            }
            let next = functions.len();
            let number = *functions.entry(shape).or_insert(next);
            if number == next {
                let sorts: Vec<String> = args.iter().map(|&(arg, _)| self.sort(terms.sort(arg))).collect();
                self.put(&["(declare-fun sum.", &number.to_string(), " (", &sorts.join(" "), ") Int)\n"])?;
            }
            self.sums.insert(term, (number, args));
        }
        Ok(())
    }

    fn define_shared(&mut self, all: &[Term]) -> Result<(), Unprintable> {
        let terms = self.terms;
        let mut uses: FxHashMap<Term, usize> = FxHashMap::default();
        all.iter()
            .flat_map(|&term| &terms.node(term).args)
            .for_each(|&arg| *uses.entry(arg).or_default() += 1);
        for &term in all {
            let args = &terms.node(term).args;
            let is_small = args.len() <= 4 && args.iter().all(|&arg| terms.node(arg).args.is_empty());
            if is_small || uses.get(&term).is_none_or(|&count| count < 2) {
                continue;
            }
            let number = self.defined.len();
            let mut loose = Loose::new();
            self.collect_loose(term, 0, &mut loose);
            let params: Vec<String> =
                loose.iter().map(|(index, &sort)| format!("(o.{index} {})", self.sort(sort))).collect();
            let result = self.sort(terms.sort(term));
            self.put(&["(define-fun t.", &number.to_string(), " (", &params.join(" "), ") ", &result, " "])?;
            self.term(term, 0)?;
            self.put(&[")\n"])?;
            self.defined.insert(term, (number, loose.into_iter().collect()));
        }
        Ok(())
    }

    /// Visits just what `term` writes, so it costs no more.
    fn collect_loose(&self, term: Term, depth: u32, found: &mut Loose) {
        let node = self.terms.node(term);
        let mut note = |index: u32, sort| found.extend(index.checked_sub(depth).map(|index| (index, sort)));
        match (&node.op, self.defined.get(&term)) {
            _ if self.terms.is_closed(term) => {}
            (_, Some((_, loose))) => loose.iter().for_each(|&(index, sort)| note(index, sort)),
            (&Op::Bound(index, sort), _) => note(index, sort),
            (Op::Forall(sorts) | Op::Sum(sorts), _) => {
                self.collect_loose(node.args[0], depth + sorts.len() as u32, found)
            }
            _ => node.args.iter().for_each(|&arg| self.collect_loose(arg, depth, found)),
        }
    }

    /// The name of a term's operator, under `depth` variables bound since the last `define-fun`.
    fn head(&self, term: Term, depth: u32) -> String {
        let node = self.terms.node(term);
        match node.op {
            Op::Bound(index, _) => variable(index, depth),
            Op::Param(index, sort) => format!("param.{index}.{}", self.terms.sorts()[sort.0 as usize].name),
            Op::Value(sort, index) => format!("value.{}", self.terms.values(sort)[index as usize]),
            Op::Now(symbol) => self.symbol(symbol, false),
            Op::Next(symbol) => self.symbol(symbol, true),
            Op::And if node.args.is_empty() => "true".into(),
            Op::Or if node.args.is_empty() => "false".into(),
            // SMT-LIB wants two arguments.
            Op::And | Op::Or if node.args.len() == 1 => "and true".into(),
            Op::And => "and".into(),
            Op::Or => "or".into(),
            Op::Not => "not".into(),
            Op::Eq => "=".into(),
            Op::Ite => "ite".into(),
            Op::Number(number) => numeral(number),
            Op::Add if node.args.is_empty() => "0".into(),
            Op::Add if node.args.len() == 1 => "+ 0".into(),
            Op::Add => "+".into(),
            Op::Multiply(factor) => format!("* {}", numeral(factor)),
            // For a positive divisor, it rounds down.
            Op::Divide(_) => "div".into(),
            Op::AtMost => "<=".into(),
            Op::Sum(_) => format!("sum.{}", self.sums[&term].0),
            Op::Forall(ref sorts) => {
                let bound =
                    (depth..).zip(sorts).map(|(level, &sort)| format!("(x.{level} {})", self.sort(sort)));
                format!("forall ({})", bound.collect::<Vec<_>>().join(" "))
            }
        }
    }

    fn term(&mut self, term: Term, depth: u32) -> Result<(), Unprintable> {
        let width = match (self.defined.get(&term), &self.terms.node(term).op) {
            (Some((_, loose)), _) => loose.len(),
            (None, Op::Forall(sorts)) => sorts.len(),
            _ => 0,
        };
        self.count(1 + 3 * width)?;
        if let Some((number, loose)) = self.defined.get(&term) {
            let args: String =
                loose.iter().map(|&(index, _)| format!(" {}", variable(index, depth))).collect();
            return self.put(&[&if args.is_empty() {
                format!("t.{number}")
            } else {
                format!("(t.{number}{args})")
            }]);
        }
        let node = self.terms.node(term);
        let head = self.head(term, depth);
        let args = match self.sums.get(&term) {
            Some((_, args)) => args.clone(),
            None => node.args.iter().map(|&arg| (arg, node.op.binders().len() as u32)).collect(),
        };
        if args.is_empty() {
            return self.put(&[&head]);
        }
        self.put(&["(", &head])?;
        for (arg, under) in args {
            self.put(&[" "])?;
            self.term(arg, depth + under)?;
        }
        if let Op::Divide(divisor) = node.op {
            self.put(&[" ", &numeral(divisor)])?;
        }
        self.put(&[")"])
    }
}

fn numeral(number: i64) -> String {
    if number < 0 { format!("(- {})", number.unsigned_abs()) } else { number.to_string() }
}

fn variable(index: u32, depth: u32) -> String {
    index.checked_sub(depth).map_or_else(|| format!("x.{}", depth - 1 - index), |outer| format!("o.{outer}"))
}
