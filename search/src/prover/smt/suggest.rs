//! Translates Z3's instances into instances and Skolem steps of closed formulas.
//!
//! The translation may be incomplete: Z3 simplifies some variables away, and its Skolem functions
//! respect equality where our constants need not. The instantiation loop fills such gaps.

use kernel::{Op, Sort, Symbol, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::integers::remainder;

use super::normal::Normal;
use super::reply::Instances;
use crate::base::rewrite::{Visit, rewrite};
use crate::prover::derivation::Derivation;

/// A closed universal, with the arguments of an instance or with none for its Skolem step.
pub type Suggestion = (Term, Option<Vec<Term>>);

impl Normal {
    pub fn suggestions(&self, found: &Instances, derivation: &mut Derivation) -> Vec<Suggestion> {
        let mut translator = Translator { normal: self, derivation, suggestions: Vec::new() };
        let mut terms: Vec<Option<Term>> = Vec::new();
        for (name, args) in &found.terms {
            let args: Option<Vec<Term>> = args.iter().map(|&arg| terms[arg]).collect();
            terms.push(args.and_then(|args| translator.term(name, args)));
        }
        for (id, bindings) in &found.instances {
            let binding =
                |(name, term): &(String, usize)| Some((name.strip_prefix('x')?.parse().ok()?, terms[*term]?));
            let suggestion = translator.instance(id, &bindings.iter().filter_map(binding).collect());
            translator.suggestions.extend(suggestion);
        }
        translator.suggestions
    }
}

struct Translator<'a> {
    normal: &'a Normal,
    derivation: &'a mut Derivation,
    suggestions: Vec<Suggestion>,
}

impl Translator<'_> {
    fn term(&mut self, name: &str, args: Vec<Term>) -> Option<Term> {
        if let Some(term) = self.arithmetic(name, &args) {
            return Some(term);
        }
        let (kind, numbers) =
            name.split_at(name.find(|letter: char| letter.is_ascii_digit()).unwrap_or(name.len()));
        if let ("s", Some((sort, _))) = (kind, numbers.split_once('!')) {
            // An element of a model that Z3 tried.
            return self.derivation.arbitrary(Sort(sort.parse().ok()?)).ok();
        }
        let numbers: Vec<u32> = numbers.split('_').filter_map(|number| number.parse().ok()).collect();
        let op = match (kind, &numbers[..]) {
            ("f", &[symbol]) => Op::Now(Symbol(symbol)),
            ("g", &[symbol]) => Op::Next(Symbol(symbol)),
            ("v", &[sort, index]) => Op::Value(Sort(sort), index),
            ("c", &[term]) => return Some(Term(term)),
            ("p", &[universal]) => return self.close(Term(universal), &args),
            ("k", &[universal, position]) => {
                let universal = self.close(Term(universal), &args)?;
                self.suggestions.push((universal, None));
                return self.derivation.skolemize(universal).ok()?.1.get(position as usize).copied();
            }
            ("true" | "and", []) => Op::And,
            ("false" | "or", []) => Op::Or,
            ("not", []) => Op::Not,
            ("=", []) => Op::Eq,
            ("if" | "ite", []) => Op::Ite,
            _ => return None,
        };
        self.derivation.terms.add(op, args).ok()
    }

    /// Z3's simplifier writes a product with its numeral first, and `-` only before a numeral.
    fn arithmetic(&mut self, name: &str, args: &[Term]) -> Option<Term> {
        let terms = &mut self.derivation.terms;
        let number = |place: usize| match terms.node(*args.get(place)?).op {
            Op::Number(number) => Some(number),
            _ => None,
        };
        let (op, args) = match (name, args) {
            ("+", _) => (Op::Add, args.to_vec()),
            ("-", [_]) => (Op::Number(number(0)?.checked_neg()?), Vec::new()),
            ("*", &[_, term]) => (Op::Multiply(number(0)?), vec![term]),
            ("div", &[term, _]) => (Op::Divide(number(1)?), vec![term]),
            ("mod", &[term, _]) => {
                let divisor = number(1)?;
                return remainder(terms, term, divisor).ok();
            }
            ("<=", &[left, right]) | (">=", &[right, left]) => (Op::AtMost, vec![left, right]),
            _ => (Op::Number(name.parse().ok()?), Vec::new()),
        };
        terms.add(op, args).ok()
    }

    /// `bindings` are by de Bruijn index in the universal's body.
    fn instance(&mut self, id: &str, bindings: &FxHashMap<u32, Term>) -> Option<Suggestion> {
        let number = id.strip_prefix("all").or(id.strip_prefix("some"))?;
        let universal = Term(number.parse().ok()?);
        let Op::Forall(sorts) = self.derivation.terms.node(universal).op.clone() else { return None };
        let width = sorts.len() as u32;
        let outer = self
            .normal
            .loose
            .get(&universal)?
            .iter()
            .map(|(index, _)| bindings.get(&(index + width)).copied());
        let closed = self.close(universal, &outer.collect::<Option<Vec<_>>>()?)?;
        if id.starts_with("some") {
            return Some((closed, None));
        }
        let used = &self.normal.loose[&self.derivation.terms.node(universal).args[0]];
        let mut arg = |(index, sort): (u32, Sort)| match bindings.get(&index) {
            None if !used.contains(&(index, sort)) => self.derivation.arbitrary(sort).ok(),
            bound => bound.copied(),
        };
        Some((closed, Some((0..width).rev().zip(sorts).map(&mut arg).collect::<Option<_>>()?)))
    }

    /// A term with `args` for its loose variables, in increasing order.
    fn close(&mut self, term: Term, args: &[Term]) -> Option<Term> {
        let values =
            self.normal.loose.get(&term)?.iter().map(|&(index, _)| index).zip(args.iter().copied()).collect();
        fill(&mut self.derivation.terms, term, &values).ok()
    }
}

/// The term with these values for its loose variables.
fn fill(terms: &mut Terms, term: Term, values: &FxHashMap<u32, Term>) -> kernel::Result<Term> {
    rewrite(terms, term, |terms, part, depth| match terms.node(part).op {
        _ if terms.is_closed(part) => Ok(Visit::Replace(part)),
        Op::Bound(index, _) if index >= depth => {
            values.get(&(index - depth)).map(|&value| Visit::Replace(value)).ok_or(kernel::Error::Scope)
        }
        _ => Ok(Visit::descend(terms, part)),
    })
}
