//! Writes formulas as SMT-LIB in which each quantifier is at the top of an assertion, so that each
//! instance that Z3 makes is an instance or a Skolem step of one of our formulas.
//!
//! A universal number Q with loose variables x becomes a relation `pQ(x)`. Where it occurs
//! positively, the axiom `allQ` says that `pQ` implies the body; where negatively, the axiom
//! `someQ` says that the body at the Skolem functions `kQ_i(x)` implies `pQ`. The variable with
//! de Bruijn index i is always `xi`. A sum becomes a function `pQ(x)` of which nothing is known.

use std::collections::BTreeSet;
use std::fmt::Write;

use kernel::{Op, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::instance::uniform_sizes;

pub(super) type Loose = BTreeSet<(u32, Sort)>;

pub struct Normal {
    pub script: String,
    /// The loose variables of each term that has been written.
    pub(super) loose: FxHashMap<Term, Loose>,
    visited: FxHashSet<(Term, bool)>,
}

fn sort_name(sort: Sort) -> String {
    if sort == Sort::BOOL { "Bool".to_string() } else { format!("s{}", sort.0) }
}

fn numeral(number: i64) -> String {
    if number < 0 { format!("(- {})", number.unsigned_abs()) } else { number.to_string() }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(" ")
}

fn call(head: String, args: impl IntoIterator<Item = String>) -> String {
    match list(args) {
        args if args.is_empty() => head,
        args => format!("({head} {args})"),
    }
}

fn binders(variables: impl IntoIterator<Item = (u32, Sort)>) -> String {
    list(variables.into_iter().map(|(index, sort)| format!("(x{index} {})", sort_name(sort))))
}

impl Normal {
    /// Asserts each formula with the given sign.
    pub fn new(terms: &Terms, formulas: &[(Term, bool)]) -> Normal {
        let mut normal =
            Normal { script: String::new(), loose: FxHashMap::default(), visited: FxHashSet::default() };
        for sort in (1..terms.sorts().len() as u32).map(Sort) {
            let values = list((0..terms.values(sort).len()).map(|index| format!("(v{}_{index})", sort.0)));
            normal.line(match values.is_empty() {
                _ if terms.int() == Some(sort) => format!("(define-sort s{} () Int)", sort.0),
                true => format!("(declare-sort s{} 0)", sort.0),
                false => format!("(declare-datatypes ((s{} 0)) (({values})))", sort.0),
            });
        }
        for (number, decl) in terms.symbols().iter().enumerate() {
            for state in ["f", "g"].into_iter().take(1 + usize::from(decl.mutable)) {
                normal.declare(&format!("{state}{number}"), decl.args.iter().copied(), decl.result);
            }
        }
        for &(formula, positive) in formulas {
            normal.define(terms, formula);
            normal.axioms(terms, formula, positive);
            let name = normal.name(terms, formula);
            normal.line(if positive { format!("(assert {name})") } else { format!("(assert (not {name}))") });
        }
        normal
    }

    /// The size of every sort, given those that Z3 reports.
    pub fn sizes(terms: &Terms, reported: &[(String, usize)]) -> Vec<u32> {
        let size = |(sort, least): (u32, u32)| {
            let found = reported.iter().find(|(name, _)| *name == sort_name(Sort(sort)));
            found.map_or(least, |&(_, size)| least.max(size as u32))
        };
        (0..).zip(uniform_sizes(terms, 1)).map(size).collect()
    }

    fn line(&mut self, text: String) {
        writeln!(self.script, "{text}").expect("writing to a string cannot fail");
    }

    fn declare(&mut self, name: &str, args: impl Iterator<Item = Sort>, result: Sort) {
        self.line(format!("(declare-fun {name} ({}) {})", list(args.map(sort_name)), sort_name(result)));
    }

    /// How a term that has been defined is written.
    fn name(&self, terms: &Terms, term: Term) -> String {
        let variables = self.loose[&term].iter().map(|(index, _)| format!("x{index}"));
        match terms.node(term).op {
            Op::Bound(index, _) => format!("x{index}"),
            Op::Param(..) => format!("c{}", term.0),
            Op::Value(sort, index) => format!("v{}_{index}", sort.0),
            Op::Forall(_) | Op::Sum(_) => call(format!("p{}", term.0), variables),
            _ => call(format!("t{}", term.0), variables),
        }
    }

    /// Each compound term becomes a macro over its loose variables, so sharing survives.
    fn define(&mut self, terms: &Terms, term: Term) {
        if self.loose.contains_key(&term) {
            return;
        }
        let node = terms.node(term);
        node.args.iter().for_each(|&arg| self.define(terms, arg));
        let mut loose: Loose = node.args.iter().flat_map(|arg| &self.loose[arg]).copied().collect();
        let head = match node.op {
            Op::Bound(index, sort) => {
                loose.insert((index, sort));
                None
            }
            Op::Param(_, sort) => {
                self.declare(&format!("c{}", term.0), std::iter::empty(), sort);
                None
            }
            Op::Forall(ref sorts) | Op::Sum(ref sorts) => {
                let outside =
                    |&(index, sort): &(u32, Sort)| Some((index.checked_sub(sorts.len() as u32)?, sort));
                loose = loose.iter().filter_map(outside).collect();
                self.declare(&format!("p{}", term.0), loose.iter().map(|&(_, sort)| sort), terms.sort(term));
                None
            }
            Op::Value(..) => None,
            Op::Now(symbol) => Some(format!("f{}", symbol.0)),
            Op::Next(symbol) => Some(format!("g{}", symbol.0)),
            Op::Not => Some("not".into()),
            Op::And => Some(if node.args.is_empty() { "true" } else { "and" }.into()),
            Op::Or => Some(if node.args.is_empty() { "false" } else { "or" }.into()),
            Op::Eq => Some("=".into()),
            Op::Ite => Some("ite".into()),
            Op::Number(number) => Some(numeral(number)),
            Op::Add => Some(if node.args.is_empty() { "0" } else { "+ 0" }.into()),
            Op::Multiply(factor) => Some(format!("* {}", numeral(factor))),
            Op::Divide(_) => Some("div".into()),
            Op::AtMost => Some("<=".into()),
        };
        if let Some(head) = head {
            let divisor = if let Op::Divide(divisor) = node.op { Some(numeral(divisor)) } else { None };
            let body = call(head, node.args.iter().map(|&arg| self.name(terms, arg)).chain(divisor));
            let params = binders(loose.iter().copied());
            let sort = sort_name(terms.sort(term));
            self.line(format!("(define-fun t{} ({params}) {sort} {body})", term.0));
        }
        self.loose.insert(term, loose);
    }

    /// Writes the axioms of the universals in a term that occurs with this sign.
    fn axioms(&mut self, terms: &Terms, term: Term, positive: bool) {
        if !self.visited.insert((term, positive)) {
            return;
        }
        let node = terms.node(term);
        if let Op::Forall(sorts) = &node.op {
            self.axiom(terms, term, sorts, positive);
        }
        for (position, &arg) in node.args.iter().enumerate() {
            match node.op {
                Op::Sum(_) => {}
                Op::Not => self.axioms(terms, arg, !positive),
                Op::And | Op::Or | Op::Forall(_) => self.axioms(terms, arg, positive),
                Op::Ite if position > 0 => self.axioms(terms, arg, positive),
                _ => [true, false].into_iter().for_each(|sign| self.axioms(terms, arg, sign)),
            }
        }
    }

    /// The variables are named as in the body, where the universal's own come first.
    fn axiom(&mut self, terms: &Terms, universal: Term, sorts: &[Sort], positive: bool) {
        let number = universal.0;
        let body = terms.node(universal).args[0];
        let width = sorts.len() as u32;
        let (own, outer): (Vec<_>, Vec<_>) = self.loose[&body].iter().partition(|(index, _)| *index < width);
        let outer_names = || outer.iter().map(|(index, _)| format!("x{index}"));
        let named = call(format!("p{number}"), outer_names());
        let body = self.name(terms, body);
        let (kind, variables, matrix) = if positive {
            ("all", [&own[..], &outer].concat(), format!("(=> {named} {body})"))
        } else {
            let mut matrix = format!("(=> {body} {named})");
            for &(index, sort) in &own {
                let function = format!("k{number}_{}", width - 1 - index);
                self.declare(&function, outer.iter().map(|&(_, sort)| sort), sort);
                matrix = format!("(let ((x{index} {})) {matrix})", call(function, outer_names()));
            }
            ("some", outer.clone(), matrix)
        };
        self.line(match variables.is_empty() {
            true => format!("(assert {matrix})"),
            false => format!("(assert (forall ({}) (! {matrix} :qid {kind}{number})))", binders(variables)),
        });
    }
}
