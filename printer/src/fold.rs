//! Recognises inlined definitions and transitions, so that they can be shown by name.

use std::collections::HashMap;

use kernel::{Binder, Definition, Op, Symbol, Tense, Term, limits};

use crate::Printer;
use crate::names::{quoted, reads_as_temporal_operator};
use crate::steps::Steps;

/// The body of a definition, without a leading negation.
#[derive(Clone, Copy)]
pub(crate) struct Pattern {
    definition: usize,
    atom: Term,
    negated: bool,
}

/// A subterm that a parameter stands for. It lies under `depth` variables of the pattern, and
/// uses none of them.
#[derive(Clone, Copy)]
pub(crate) struct Argument {
    pub term: Term,
    pub depth: u32,
}

/// A term as a name with arguments.
pub(crate) struct Call {
    pub name: String,
    pub definition: Option<usize>,
    pub args: Vec<Argument>,
    pub negated: bool,
}

impl<'a> Printer<'a> {
    /// The definitions that may be shown by name.
    pub fn definitions(&self) -> &'a [Definition] {
        self.definitions
    }

    /// The name that a definition is shown by, which is not its own if that one is unsafe or taken.
    pub fn definition_name(&self, number: usize) -> &str {
        &self.definition_names[number]
    }

    /// From now on, only the first `count` definitions are folded.
    pub fn fold_first(&mut self, count: usize) {
        self.foldable = count;
    }

    /// From now on, each of these names goes without its first arguments, which must be the `Param`s
    /// with the given numbers. A name with `None` is not used at all.
    pub fn set_supplied(&mut self, supplied: HashMap<String, Option<Vec<u32>>>) {
        self.supplied = supplied;
    }

    /// Has [`Printer::used_definitions`] print a definition that the caller has named.
    pub fn mark_used(&mut self, number: usize) {
        self.used.insert(number);
    }

    /// Whether any work is left for recognising definitions.
    pub fn can_match(&self) -> bool {
        self.matching_left > 0
    }

    /// The arguments at which a definition is `term`, with `None` for a parameter that it does not use.
    pub fn match_definition(&mut self, number: usize, term: Term) -> Option<Vec<Option<Term>>> {
        let definition = &self.definitions[number];
        let args = self.instance(definition.body, &definition.params, term, false)?;
        Some(args.iter().map(|arg| arg.map(|arg| arg.term)).collect())
    }

    pub(crate) fn without_negation(&self, term: Term) -> (Term, bool) {
        let node = self.terms.node(term);
        if node.op == Op::Not { (node.args[0], true) } else { (term, false) }
    }

    /// A body as simple as `lt(y, x)` is left out: its name would replace every use of `lt`.
    /// So is one called `always` or the like: even in backquotes, that would read as a stronger claim.
    pub(crate) fn index_definitions(&mut self) {
        let terms = self.terms;
        let mut patterns = HashMap::<_, Vec<Pattern>>::new();
        for (definition, declared) in self.definitions.iter().enumerate().rev() {
            let (atom, negated) = self.without_negation(declared.body);
            let node = terms.node(atom);
            let is_constant = |arg: &Term| matches!(terms.node(*arg).op, Op::Now(_) | Op::Next(_));
            let is_simple = node.args.len() <= limits::VARIABLES
                && node.args.iter().all(|&arg| terms.node(arg).args.is_empty())
                && !(matches!(node.op, Op::And | Op::Or) && node.args.iter().any(is_constant));
            if !is_simple && !reads_as_temporal_operator(&declared.name) {
                patterns.entry(&node.op).or_default().push(Pattern { definition, atom, negated });
            }
        }
        self.patterns = patterns.into_iter().map(|(op, alike)| (op, alike.into())).collect();
    }

    /// Takes from the work of matching. Once it fails, it always does.
    fn compare(&mut self, work: usize) -> Option<()> {
        self.matching_left = self.matching_left.saturating_sub(work);
        (self.matching_left > 0).then_some(())
    }

    /// The transition, or else the latest definition, of which `atom` is an instance.
    pub(crate) fn fold(&mut self, atom: Term) -> Option<Call> {
        if let Some(call) = self.fold_transition(atom) {
            return Some(call);
        }
        let op = match &self.terms.node(atom).op {
            Op::Next(symbol) => &Op::Now(*symbol),
            op => op,
        };
        for &Pattern { definition, atom: pattern, negated } in self.patterns.get(op)?.clone().iter() {
            self.compare(1)?;
            let tense = self.terms.tense(pattern);
            for primed in [false, true] {
                if definition < self.foldable
                    && (!primed || tense == Tense::State)
                    && let Some(args) = self.instance(pattern, &self.definitions[definition].params, atom, primed)
                    && let Some(args) = args.into_iter().collect::<Option<Vec<_>>>()
                    // A two-state definition may read its argument in either state.
                    && (tense < Tense::Step || args.iter().all(|arg| self.terms.tense(arg.term) == Tense::Rigid))
                    && self.unwritten(&self.definition_names[definition], args.iter().map(|arg| arg.term)).is_some()
                {
                    let name = quoted(&self.definition_names[definition]) + if primed { "'" } else { "" };
                    return Some(Call { name, definition: Some(definition), args, negated });
                }
            }
        }
        None
    }

    /// How many of its first arguments a name goes without here. `None` if it cannot have these.
    pub fn unwritten(&self, name: &str, mut args: impl Iterator<Item = Term>) -> Option<usize> {
        let Some(params) = self.supplied.get(name.trim_matches(['`', '\''])) else { return Some(0) };
        let is_next = |&param: &u32| {
            args.next()
                .is_some_and(|arg| matches!(self.terms.node(arg).op, Op::Param(found, _) if found == param))
        };
        let params = params.as_ref()?;
        params.iter().all(is_next).then_some(params.len())
    }

    /// The first transition of which `atom` is a step.
    fn fold_transition(&mut self, atom: Term) -> Option<Call> {
        if !self.framed || self.terms.tense(atom) != Tense::Step {
            return None;
        }
        let terms = self.terms;
        let transitions = &self.statement.transitions;
        let steps = self.steps.get_or_insert_with(|| Steps::of(self.statement));
        let framed = steps.with_frames_of(terms, atom, &mut self.matching_left);
        let frameless = steps.frameless.clone();
        let mut found: Option<(usize, Call)> = None;
        for (group, has_frames) in [(framed, true), (frameless, false)] {
            for &number in group.iter() {
                let transition = &transitions[number];
                if self.compare(1).is_none() || found.as_ref().is_some_and(|(first, _)| *first < number) {
                    break;
                }
                let ((pattern, negated), body) = match has_frames {
                    true => ((transition.body, false), terms.node(atom).args[0]),
                    false => (self.without_negation(transition.body), atom),
                };
                if let Some(args) = self.instance(pattern, &transition.params, body, false)
                    && let Some(args) = args.into_iter().collect()
                {
                    found = Some((
                        number,
                        Call { name: quoted(&transition.name), definition: None, args, negated },
                    ));
                }
            }
        }
        found.map(|(_, call)| call)
    }

    fn is_mutable(&self, symbol: Symbol) -> bool {
        self.terms.symbols()[symbol.0 as usize].mutable
    }

    /// What each parameter that `pattern` uses must be, for it to become `term`.
    fn instance(
        &mut self,
        pattern: Term,
        params: &[Binder],
        term: Term,
        primed: bool,
    ) -> Option<Vec<Option<Argument>>> {
        self.compare(params.len())?;
        let mut args = vec![None; params.len()];
        self.matches(pattern, Argument { term, depth: 0 }, primed, &mut args).map(|()| args)
    }

    fn matches(
        &mut self,
        pattern: Term,
        here: Argument,
        primed: bool,
        args: &mut [Option<Argument>],
    ) -> Option<()> {
        self.compare(1)?;
        let wanted = self.terms.node(pattern);
        let found = self.terms.node(here.term);
        let agrees = match &wanted.op {
            Op::Param(index, sort) => {
                let first = *args[*index as usize].get_or_insert(here);
                return self.same(first, here, 0).filter(|()| self.terms.sort(here.term) == *sort);
            }
            Op::Now(symbol) if primed && self.is_mutable(*symbol) => found.op == Op::Next(*symbol),
            op => found.op == *op,
        };
        if !agrees || wanted.args.len() != found.args.len() {
            return None;
        }
        let depth = here.depth + binds(&wanted.op);
        for (&pattern, &term) in wanted.args.iter().zip(&found.args) {
            self.matches(pattern, Argument { term, depth }, primed, args)?;
        }
        Some(())
    }

    /// Whether two arguments are one term, under `own` variables that they bind themselves.
    fn same(&mut self, left: Argument, right: Argument, own: u32) -> Option<()> {
        self.compare(1)?;
        if self.terms.is_closed(left.term) {
            return (left.term == right.term).then_some(());
        }
        let one = self.terms.node(left.term);
        let other = self.terms.node(right.term);
        if let (&Op::Bound(i, _), &Op::Bound(j, _)) = (&one.op, &other.op) {
            let is_own = i < own && i == j;
            return (is_own || i.checked_sub(own + left.depth)? == j.checked_sub(own + right.depth)?)
                .then_some(());
        }
        if one.op != other.op || one.args.len() != other.args.len() {
            return None;
        }
        for (&a, &b) in one.args.iter().zip(&other.args) {
            self.same(Argument { term: a, ..left }, Argument { term: b, ..right }, own + binds(&one.op))?;
        }
        Some(())
    }
}

fn binds(op: &Op) -> u32 {
    op.binders().len() as u32
}
