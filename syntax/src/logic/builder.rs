//! Makes terms, and leaves out what plainly says nothing. Every rule is an equivalence, given that
//! no sort is empty. A subterm that nothing changes keeps its shape, and so still prints by name.

use kernel::{Error, Node, Op, Result, Sort, Tense, Term, Terms, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::walk::{params, subterms_where};

/// `Param`s from here on are in no scope.
pub(crate) const SPARE: usize = 4 * limits::VARIABLES;
/// Steps of one builder. A table that search works on has no limit of its own.
const FUEL: usize = 2_000_000;
/// A quantifier over at most this many truth values is written out.
const EXPANDED: usize = 3;

/// What a symbol or a `Param` is replaced by: `value`, with its arguments in place of `point`.
#[derive(Clone)]
pub(crate) struct Image {
    pub point: Vec<Term>,
    pub value: Term,
}

pub(crate) type Images = FxHashMap<Op, Image>;

pub(crate) struct Builder<'t> {
    pub terms: &'t mut Terms,
    fuel: usize,
}

struct Rewrite<'i> {
    images: &'i Images,
    /// Above each `Param` that is replaced or stands in an image, so that an opened quantifier captures none.
    fresh: usize,
    /// A term of a lower tense, or one without `Param`s if this is `None`, has nothing to replace.
    least: Option<Tense>,
    done: FxHashMap<Term, Term>,
}

impl<'t> Builder<'t> {
    pub fn new(terms: &'t mut Terms) -> Builder<'t> {
        Builder { terms, fuel: FUEL }
    }

    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.fuel = self.fuel.checked_sub(work).ok_or(Error::Work)?;
        self.terms.spend(work)
    }

    pub fn truth(&mut self, value: bool) -> Result<Term> {
        self.terms.add(if value { Op::And } else { Op::Or }, Vec::new())
    }

    /// The value of `true` or `false`.
    pub fn constant(&self, formula: Term) -> Option<bool> {
        let Node { op, args } = self.terms.node(formula);
        (args.is_empty() && matches!(op, Op::And | Op::Or)).then_some(*op == Op::And)
    }

    pub fn not(&mut self, formula: Term) -> Result<Term> {
        match self.constant(formula) {
            Some(value) => self.truth(!value),
            None => self.terms.not(formula),
        }
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Term>) -> Result<Term> {
        self.junction(true, parts)
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Term>) -> Result<Term> {
        self.junction(false, parts)
    }

    pub fn implies(&mut self, condition: Term, conclusion: Term) -> Result<Term> {
        let unless = self.not(condition)?;
        self.or([unless, conclusion])
    }

    fn junction(&mut self, unit: bool, parts: impl IntoIterator<Item = Term>) -> Result<Term> {
        let mut kept = Vec::new();
        let mut seen = FxHashMap::default();
        for part in parts {
            self.spend(1)?;
            let node = self.terms.node(part);
            let (atom, sign) = if node.op == Op::Not { (node.args[0], false) } else { (part, true) };
            match (self.constant(part), seen.insert(atom, sign)) {
                (Some(value), _) if value == unit => {}
                (None, None) => kept.push(part),
                (None, Some(earlier)) if earlier == sign => {}
                _ => return self.truth(!unit),
            }
        }
        if unit { self.terms.and(kept) } else { self.terms.or(kept) }
    }

    pub fn equal(&mut self, left: Term, right: Term) -> Result<Term> {
        let is_value = |term| matches!(self.terms.node(term).op, Op::Value(..) | Op::Number(_));
        match (self.constant(left).map(|value| (value, right))).or(self.constant(right).zip(Some(left))) {
            _ if left == right || is_value(left) && is_value(right) => self.truth(left == right),
            Some((true, other)) => Ok(other),
            Some((false, other)) => self.not(other),
            None => self.terms.equal(left, right),
        }
    }

    pub fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Result<Term> {
        let unless = self.not(condition)?;
        match [condition, then, otherwise].map(|part| self.constant(part)) {
            [Some(value), ..] => Ok(if value { then } else { otherwise }),
            _ if then == otherwise => Ok(then),
            [_, Some(true), _] => self.or([otherwise, condition]),
            [_, Some(false), _] => self.and([otherwise, unless]),
            [_, _, Some(true)] => self.or([unless, then]),
            [_, _, Some(false)] => self.and([condition, then]),
            _ => self.terms.add(Op::Ite, vec![condition, then, otherwise]),
        }
    }

    /// The disjuncts of a formula that is a disjunction, however it is written.
    pub fn disjuncts(&mut self, formula: Term) -> Result<Option<Vec<Term>>> {
        let Node { op, args } = self.terms.node(formula).clone();
        match op {
            Op::Or => Ok(Some(args)),
            Op::Not if self.terms.node(args[0]).op == Op::And => self
                .terms
                .node(args[0])
                .args
                .clone()
                .into_iter()
                .map(|part| self.not(part).map(Some))
                .collect(),
            _ => Ok(None),
        }
    }

    pub fn conjuncts(&mut self, formula: Term) -> Result<Option<Vec<Term>>> {
        let negation = self.not(formula)?;
        self.disjuncts(negation)?
            .map(|parts| parts.into_iter().map(|part| self.not(part)).collect())
            .transpose()
    }

    /// The parts of a conjunction, perhaps under a universal quantifier, each with the variables that it needs.
    pub fn distribute(&mut self, formula: Term) -> Result<Vec<Term>> {
        let Op::Forall(sorts) = self.terms.node(formula).op.clone() else {
            return Ok(self.terms.node(formula).args.clone());
        };
        let variables = self.terms.params(self.terms.params_below(formula) as usize, &sorts)?;
        let mut parts = Vec::new();
        let body = self.terms.instantiate(formula, &variables)?;
        for part in self.terms.node(body).args.clone() {
            let used = self.used(&variables, part)?;
            parts.push(self.terms.forall(&used, part)?);
        }
        Ok(parts)
    }

    /// Those of the `variables` that the term has.
    pub fn used(&mut self, variables: &[Term], term: Term) -> Result<Vec<Term>> {
        let found: FxHashSet<Term> =
            params(self.terms, &[term]).into_iter().map(|(param, _)| param).collect();
        self.spend_on(term, |terms, part| terms.params_below(part) > 0)?;
        Ok(variables.iter().copied().filter(|variable| found.contains(variable)).collect())
    }

    /// The `wanted` subterms, whose visit is paid for.
    pub fn spend_on(&mut self, term: Term, wanted: fn(&Terms, Term) -> bool) -> Result<Vec<Term>> {
        let parts = subterms_where(self.terms, [term], |part| wanted(self.terms, part));
        self.spend(parts.iter().map(|&part| 1 + self.terms.node(part).args.len()).sum())?;
        Ok(parts)
    }

    /// Binds the variables as far in as it can, and none that the formula gives one value.
    pub fn forall(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        let mut variables = self.used(variables, body)?;
        let mut body = body;
        let (outside, inside) = loop {
            let (outside, inside) = self.cases(&variables, body)?;
            let Some((variable, value)) = self.one_point(&variables, &inside)? else {
                break (outside, inside);
            };
            body = self.put(body, &[variable], &[value])?;
            variables = self.used(&variables, body)?;
        };
        if variables.is_empty() {
            return Ok(body);
        }
        let is_negation = self.terms.node(body).op == Op::Not;
        let inner = if outside.is_empty() { body } else { self.disjunction(inside, is_negation)? };
        let (truths, others): (Vec<Term>, Vec<Term>) =
            variables.iter().partition(|&&variable| self.terms.sort(variable) == Sort::BOOL);
        let bound = if (1..=EXPANDED).contains(&truths.len()) {
            let rest = [&truths[1..], &others].concat();
            let mut cases = Vec::new();
            for value in [true, false] {
                let value = self.truth(value)?;
                let case = self.put(inner, &truths[..1], &[value])?;
                cases.push(self.forall(&rest, case)?);
            }
            self.and(cases)?
        } else {
            self.terms.forall(&variables, inner)?
        };
        self.disjunction([outside, vec![bound]].concat(), is_negation)
    }

    pub fn exists(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        let fails = self.not(body)?;
        let never = self.forall(variables, fails)?;
        self.not(never)
    }

    /// The negation of an existential's body is best kept as a negated conjunction.
    fn disjunction(&mut self, cases: Vec<Term>, as_negation: bool) -> Result<Term> {
        if !as_negation {
            return self.or(cases);
        }
        let parts = cases.into_iter().map(|case| self.not(case)).collect::<Result<Vec<_>>>()?;
        self.and(parts).and_then(|all| self.not(all))
    }

    /// The disjuncts without the variables, and those with them.
    fn cases(&mut self, variables: &[Term], formula: Term) -> Result<(Vec<Term>, Vec<Term>)> {
        let mut outside = Vec::new();
        let mut inside = Vec::new();
        let mut pending = vec![formula];
        while let Some(case) = pending.pop() {
            if self.used(variables, case)?.is_empty() {
                outside.push(case);
            } else if let Some(parts) = self.disjuncts(case)? {
                pending.extend(parts.into_iter().rev());
            } else {
                inside.push(case);
            }
        }
        Ok((outside, inside))
    }

    /// A variable `x` and a term without it, from a disjunct `x != t`.
    fn one_point(&mut self, variables: &[Term], cases: &[Term]) -> Result<Option<(Term, Term)>> {
        for &case in cases {
            let negation = self.not(case)?;
            let Node { op: Op::Eq, args } = self.terms.node(negation).clone() else { continue };
            for (variable, value) in [(args[0], args[1]), (args[1], args[0])] {
                if variables.contains(&variable) && self.used(&[variable], value)?.is_empty() {
                    return Ok(Some((variable, value)));
                }
            }
        }
        Ok(None)
    }

    /// Replaces `Param`s, all at once.
    pub fn put(&mut self, term: Term, from: &[Term], to: &[Term]) -> Result<Term> {
        let pairs = from.iter().zip(to).filter(|(from, to)| from != to);
        let image = |(&from, &value): (&Term, &Term)| {
            (self.terms.node(from).op.clone(), Image { point: Vec::new(), value })
        };
        let images: Images = pairs.map(image).collect();
        self.rewrite(term, &images)
    }

    /// Replaces symbols, or else `Param`s, all at once.
    pub fn rewrite(&mut self, term: Term, images: &Images) -> Result<Term> {
        self.spend(images.len())?;
        let Some(fresh) = images.values().map(|image| self.terms.params_below(image.value) as usize).max()
        else {
            return Ok(term);
        };
        let tense = |op: &Op| match op {
            Op::Next(_) => Some(Tense::Step),
            Op::Now(_) => Some(Tense::State),
            _ => None,
        };
        let above = |op: &Op| if let Op::Param(index, _) = op { *index as usize + 1 } else { 0 };
        let fresh = images.keys().map(above).fold(fresh, usize::max);
        let least = images.keys().filter_map(tense).min();
        self.visit(term, &mut Rewrite { images, fresh, least, done: FxHashMap::default() })
    }

    fn visit(&mut self, term: Term, rewrite: &mut Rewrite) -> Result<Term> {
        self.spend(1)?;
        let is_apart =
            rewrite.least.map_or(self.terms.params_below(term) == 0, |least| self.terms.tense(term) < least);
        if let Some(&result) = rewrite.done.get(&term).or(is_apart.then_some(&term)) {
            return Ok(result);
        }
        let Node { op, args } = self.terms.node(term).clone();
        let result = if let Op::Forall(sorts) | Op::Sum(sorts) = &op {
            let first = rewrite.fresh.max(self.terms.params_below(term) as usize).max(2 * SPARE);
            let variables = self.terms.params(first, sorts)?;
            let body = self.terms.instantiate(term, &variables)?;
            match self.visit(body, rewrite)? {
                same if same == body => term,
                changed if matches!(op, Op::Sum(_)) => self.terms.quantify(Op::Sum, &variables, changed)?,
                changed => self.forall(&variables, changed)?,
            }
        } else {
            let mut new = Vec::new();
            for &arg in &args {
                new.push(self.visit(arg, rewrite)?);
            }
            match rewrite.images.get(&op) {
                Some(Image { point, value }) => self.put(*value, point, &new)?,
                None if new == args => term,
                None => self.apply(op, new)?,
            }
        };
        rewrite.done.insert(term, result);
        Ok(result)
    }

    fn apply(&mut self, op: Op, args: Vec<Term>) -> Result<Term> {
        match op {
            Op::Not => self.not(args[0]),
            Op::And => self.and(args),
            Op::Or => self.or(args),
            Op::Eq => self.equal(args[0], args[1]),
            Op::Ite => self.ite(args[0], args[1], args[2]),
            op => self.terms.add(op, args),
        }
    }
}
