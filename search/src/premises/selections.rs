//! The least-element facts that a premise spells out.
//!
//! A guard often *selects*: "`t` is up, and nothing between `s` and `t` is". To show that such a step is enabled, or what it
//! changes, the prover must come up with that element. So each universal formula that it has to establish, and that compares
//! its variable with another, gives a fact.

use kernel::{Fact, Node, Op, Result, Sort, Symbol, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

use super::least::{Reading, fact_over, has_least_elements};
use crate::base::cap::AtMost;
use crate::base::structures::{Role, Roles};
use crate::base::{at_rest, symbols_in, tuning};

#[derive(PartialEq)]
pub(super) struct Selection {
    pub fact: Fact,
    /// The `Param`s of the premise that its parameters stand for, if all do.
    pub pins: Vec<u32>,
}

struct Walk<'a> {
    terms: &'a mut Terms,
    reading: Reading<'a>,
    orders: Vec<Symbol>,
    seen: FxHashSet<(Term, bool)>,
    /// Each with its size.
    found: Vec<(usize, Selection)>,
    /// The `Param`s of the premise itself.
    own: Vec<Term>,
}

/// The plainest first.
pub(super) fn selections(
    terms: &mut Terms,
    reading: Reading,
    hypotheses: &[Term],
    goal: Term,
) -> Result<Vec<Selection>> {
    let orders = orders(terms, reading, hypotheses);
    let formulas = || hypotheses.iter().map(|&hypothesis| (hypothesis, false)).chain([(goal, true)]);
    let unused = formulas().map(|(formula, _)| terms.params_below(formula)).max().unwrap_or(0) as usize;
    let mut own = subterms(terms, formulas().map(|(formula, _)| formula));
    own.retain(|&part| matches!(terms.node(part).op, Op::Param(..)));
    let mut walk = Walk { terms, reading, orders, own, seen: FxHashSet::default(), found: Vec::new() };
    for (formula, wanted) in formulas() {
        if walk.compares(formula) {
            walk.visit(formula, wanted, &[], unused)?;
        }
    }
    walk.found.sort_by_key(|&(size, _)| size);
    Ok(walk.found.into_iter().map(|(_, selection)| selection).at_most(tuning().selection_facts).collect())
}

/// The declared orders, and the relations of which a hypothesis looks like a law of transitivity.
fn orders(terms: &Terms, reading: Reading, hypotheses: &[Term]) -> Vec<Symbol> {
    let roles = Roles::new(terms, reading.statement);
    let is_order = |&symbol: &Symbol| match (roles.of(symbol), &terms.symbols()[symbol.0 as usize].args[..]) {
        (Some(role), _) => matches!(role, Role::StrictOrder | Role::Betweenness),
        (None, [one, other]) if one == other => hypotheses.iter().any(|&hypothesis| {
            let parts = subterms(terms, [hypothesis]).into_iter().map(|part| &terms.node(part).op);
            matches!(&terms.node(hypothesis).op, Op::Forall(sorts) if sorts.len() == 3)
                && parts.filter(|&op| *op == Op::Now(symbol)).count() == 3
        }),
        _ => false,
    };
    (0..terms.symbols().len() as u32).map(Symbol).filter(is_order).collect()
}

/// The formulas that hold together just if this one has the value.
fn conditions(terms: &mut Terms, formula: Term, value: bool, all: &mut Vec<Term>) -> Result<()> {
    let Node { op, args } = terms.node(formula).clone();
    match (op, value) {
        (Op::Not, _) => conditions(terms, args[0], !value, all)?,
        (Op::And, true) | (Op::Or, false) => {
            args.into_iter().try_for_each(|part| conditions(terms, part, value, all))?
        }
        _ => all.push(if value { formula } else { terms.not(formula)? }),
    }
    Ok(())
}

impl Walk<'_> {
    fn compares(&self, formula: Term) -> bool {
        symbols_in(self.terms, formula).iter().any(|symbol| self.orders.contains(symbol))
    }

    fn mentions(&self, formula: Term, variable: Term) -> bool {
        subterms(self.terms, [formula]).contains(&variable)
    }

    /// Whether it has no quantifier, and compares something of one of the pair with something of the other.
    fn puts_in_order(&self, formula: Term, pair: [Term; 2]) -> bool {
        let nodes =
            Vec::from_iter(subterms(self.terms, [formula]).into_iter().map(|part| self.terms.node(part)));
        let has_side = |node: &Node, side: [bool; 2]| {
            node.args.iter().any(|&arg| pair.map(|variable| self.mentions(arg, variable)) == side)
        };
        let compares = |node: &&Node| {
            matches!(&node.op, Op::Now(symbol) if self.orders.contains(symbol))
                && has_side(node, [true, false])
                && has_side(node, [false, true])
        };
        nodes.iter().any(compares) && nodes.iter().all(|node| !matches!(node.op, Op::Forall(_)))
    }

    /// The prover has to show that the term has the `wanted` value, and that the formulas `beside` it hold.
    fn visit(&mut self, term: Term, wanted: bool, beside: &[Term], unused: usize) -> Result<()> {
        if !tuning().selection_formulas.has_room(self.seen.len()) || !self.seen.insert((term, wanted)) {
            return Ok(());
        }
        let Node { op, args } = self.terms.node(term).clone();
        match op {
            Op::Not => self.visit(args[0], !wanted, beside, unused),
            Op::And | Op::Or => {
                let mut beside = beside.to_vec();
                if wanted == (op == Op::And) {
                    conditions(self.terms, term, wanted, &mut beside)?;
                }
                args.into_iter().try_for_each(|part| self.visit(part, wanted, &beside, unused))
            }
            Op::Forall(sorts) if self.compares(term) => {
                let variables = self.terms.params(unused, &sorts)?;
                let body = self.terms.instantiate(term, &variables)?;
                if wanted {
                    self.select(&variables, body, beside)?;
                }
                self.visit(body, wanted, beside, unused + sorts.len())
            }
            Op::Forall(_) => Ok(()),
            _ => {
                let mut both = args.into_iter().flat_map(|part| [(part, true), (part, false)]);
                both.try_for_each(|(part, wanted)| self.visit(part, wanted, beside, unused))
            }
        }
    }

    /// For a body that is to hold at all values of the variables.
    fn select(&mut self, variables: &[Term], body: Term, beside: &[Term]) -> Result<()> {
        let body = at_rest(self.terms, body)?;
        let mut denied = Vec::new();
        conditions(self.terms, body, false, &mut denied)?;
        let mut outer = subterms(self.terms, [body]);
        outer.retain(|part| matches!(self.terms.node(*part).op, Op::Param(..)) && !variables.contains(part));
        for &rival in variables {
            let sort = self.terms.sort(rival);
            for &chosen in &outer {
                if sort != Sort::BOOL
                    && self.terms.sort(chosen) == sort
                    && has_least_elements(self.terms, self.reading.finite, sort)
                {
                    self.add(variables, [rival, chosen], &denied, beside)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the fact, if what is `denied` puts the first of the pair before the second.
    fn add(&mut self, variables: &[Term], pair: [Term; 2], denied: &[Term], beside: &[Term]) -> Result<()> {
        let [rival, chosen] = pair;
        let mut others = variables.to_vec();
        others.retain(|&other| other != rival);
        let is_bound = |part: &Term| variables.iter().any(|&variable| self.mentions(*part, variable));
        let (order, mut member): (Vec<Term>, Vec<Term>) =
            denied.iter().copied().filter(is_bound).partition(|&part| self.mentions(part, chosen));
        let order = self.terms.and(order)?;
        if !self.puts_in_order(order, pair) || others.iter().any(|&other| self.mentions(order, other)) {
            return Ok(());
        }
        if member.is_empty() {
            for &part in beside {
                if self.mentions(part, chosen) && !self.compares(part) {
                    let part = at_rest(self.terms, part)?;
                    member.push(self.terms.replace(part, &[chosen], &[rival])?);
                }
            }
        }
        let member = self.terms.and(member)?;
        let member = self.terms.exists(&others, member)?;
        let is_mutable = |symbol: &Symbol| self.terms.symbols()[symbol.0 as usize].mutable;
        if !symbols_in(self.terms, order)
            .iter()
            .any(|symbol| is_mutable(symbol) && self.orders.contains(symbol))
        {
            return self.keep(pair, order, member);
        }
        // A relation that changes may be an order only among the members, and need not relate them all.
        let parts = [member, self.terms.replace(member, &[rival], &[chosen])?, order];
        let among_members = self.terms.and(parts)?;
        self.keep(pair, among_members, member)?;
        for &bound in &self.own.clone() {
            if self.terms.sort(bound) == self.terms.sort(rival) && !self.mentions(among_members, bound) {
                let cases =
                    [self.terms.equal(rival, bound)?, self.terms.replace(order, &[chosen], &[bound])?];
                let parts = [member, self.terms.or(cases)?];
                let up_to_bound = self.terms.and(parts)?;
                self.keep(pair, among_members, up_to_bound)?;
            }
        }
        Ok(())
    }

    fn keep(&mut self, pair: [Term; 2], order: Term, member: Term) -> Result<()> {
        let (fact, params) = fact_over(self.terms, pair, order, member)?;
        let pin = |param: &Term| match self.terms.node(*param).op {
            Op::Param(index, _) if self.own.contains(param) => Some(index),
            _ => None,
        };
        let pins = params.iter().map(pin).collect::<Option<_>>().unwrap_or_default();
        let selection = Selection { fact, pins };
        let is_new = self.found.iter().all(|(_, known)| *known != selection);
        if is_new && self.reading.formulas(self.terms, &selection.fact).is_ok() {
            // One that is not pinned makes a new element for each old one.
            let is_loose = selection.pins.len() < params.len();
            let size = subterms(self.terms, [order, member]).len();
            self.found.push((if is_loose { 2 * size } else { size }, selection));
        }
        Ok(())
    }
}
