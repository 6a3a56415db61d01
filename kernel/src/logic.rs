//! Connectives, binders and substitution.
//!
//! Quantified variables are de Bruijn indices and free variables are `Param`s. Only closed terms,
//! which have no loose index, are ever substituted, so nothing is shifted and nothing is captured.

use foldhash::HashMap;

use crate::error::{Error, Result, count, require};
use crate::format::Format;
use crate::limits;
use crate::tense::Tense;
use crate::term::{Node, Op, Sort, Symbol, Term, Terms};

/// `low` ≤ `high`, or `low` < `high`, of integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comparison {
    pub low: Term,
    pub high: Term,
    pub is_strict: bool,
}

/// What a rewrite does at one subterm.
enum Visit {
    Replace(Term),
    /// Rewrite the arguments and apply this operator to them.
    Rebuild(Op),
}

/// Decides what to do at a subterm that lies under the given number of quantified variables.
type Visitor<'a> = dyn FnMut(&mut Terms, Term, u32) -> Result<Visit> + 'a;

impl Terms {
    pub fn not(&mut self, formula: Term) -> Result<Term> {
        self.add(Op::Not, vec![formula])
    }

    /// A conjunction of one formula is that formula.
    pub fn and(&mut self, parts: impl IntoIterator<Item = Term>) -> Result<Term> {
        self.junction(Op::And, parts.into_iter().collect())
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Term>) -> Result<Term> {
        self.junction(Op::Or, parts.into_iter().collect())
    }

    fn junction(&mut self, op: Op, parts: Vec<Term>) -> Result<Term> {
        if let [only] = parts[..] {
            self.same_sort(Sort::BOOL, self.sort(only))?;
            return Ok(only);
        }
        self.add(op, parts)
    }

    pub fn implies(&mut self, condition: Term, conclusion: Term) -> Result<Term> {
        let unless = self.not(condition)?;
        self.or([unless, conclusion])
    }

    pub fn equal(&mut self, left: Term, right: Term) -> Result<Term> {
        self.add(Op::Eq, vec![left, right])
    }

    pub fn equal_tuples(&mut self, left: &[Term], right: &[Term]) -> Result<Term> {
        count("terms in a tuple", left.len(), right.len())?;
        let pairs = left.iter().zip(right).map(|(&left, &right)| self.equal(left, right));
        let equalities = pairs.collect::<Result<Vec<_>>>()?;
        self.and(equalities)
    }

    pub fn number(&mut self, value: i64) -> Result<Term> {
        self.add(Op::Number(value), Vec::new())
    }

    pub fn at_most(&mut self, left: Term, right: Term) -> Result<Term> {
        self.add(Op::AtMost, vec![left, right])
    }

    pub fn less(&mut self, left: Term, right: Term) -> Result<Term> {
        let fails = self.at_most(right, left)?;
        self.not(fails)
    }

    /// What a formula says, if it is an `AtMost` or the negation of one.
    pub fn comparison(&self, formula: Term) -> Option<Comparison> {
        match (&self.node(formula).op, &self.node(formula).args[..]) {
            (Op::AtMost, &[low, high]) => Some(Comparison { low, high, is_strict: false }),
            (Op::Not, &[atom]) => {
                self.comparison(atom).map(|it| Comparison { low: it.high, high: it.low, is_strict: true })
            }
            _ => None,
        }
    }

    /// The free variables numbered from `first`, with these sorts.
    pub fn params(&mut self, first: usize, sorts: &[Sort]) -> Result<Vec<Term>> {
        self.check_sorts(sorts)?;
        let end = u32::try_from(first.saturating_add(sorts.len())).map_err(|_| Error::Limit("variables"))?;
        let numbered = (first as u32..end).zip(sorts);
        numbered.map(|(index, &sort)| self.add(Op::Param(index, sort), Vec::new())).collect()
    }

    pub fn forall(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        self.quantify(Op::Forall, variables, body)
    }

    /// Binds `variables`, which are distinct `Param`s, in the closed term `body`.
    pub fn quantify(&mut self, binder: fn(Vec<Sort>) -> Op, variables: &[Term], body: Term) -> Result<Term> {
        require(self.is_closed(body), Error::Scope)?;
        if variables.is_empty() {
            return Ok(body);
        }
        let bound = self.rewrite_variables(body, variables, &mut |terms, position, depth| {
            let index = depth + (variables.len() - 1 - position) as u32;
            terms.add(Op::Bound(index, terms.sort(variables[position])), Vec::new())
        })?;
        let sorts = variables.iter().map(|&variable| self.sort(variable)).collect();
        self.add(binder(sorts), vec![bound])
    }

    pub fn exists(&mut self, variables: &[Term], body: Term) -> Result<Term> {
        let fails = self.not(body)?;
        let never = self.forall(variables, fails)?;
        self.not(never)
    }

    /// That `op` has this value at all `args`, which are distinct `Param`s.
    pub(crate) fn equation(&mut self, op: Op, args: &[Term], value: Term) -> Result<Term> {
        let applied = self.add(op, args.to_vec())?;
        let same = self.equal(applied, value)?;
        self.forall(args, same)
    }

    /// The body of a closed universal or sum, at closed `args`.
    pub fn instantiate(&mut self, universal: Term, args: &[Term]) -> Result<Term> {
        let Node { op: Op::Forall(sorts) | Op::Sum(sorts), args: body } = self.node(universal) else {
            return Err(Error::Unknown("universal formula", universal.0));
        };
        self.check_args(sorts, args)?;
        require(args.iter().chain([&universal]).all(|&term| self.is_closed(term)), Error::Scope)?;
        self.rewrite(body[0], &mut |terms, term, depth| {
            if terms.summary(term).loose.last().is_none_or(|&(index, _)| index < depth) {
                return Ok(Visit::Replace(term));
            }
            Ok(match &terms.node(term).op {
                Op::Bound(index, _) => Visit::Replace(args[args.len() - 1 - (index - depth) as usize]),
                op => Visit::Rebuild(op.clone()),
            })
        })
    }

    /// Replaces each `Param` number `i` of a closed term by the closed term `args[i]`.
    /// This is also the scope check: any other `Param`, or one of another sort, is an error.
    pub fn substitute(&mut self, term: Term, args: &[Term]) -> Result<Term> {
        self.check_term(term)?;
        self.spend(args.len())?;
        require(args.iter().chain([&term]).all(|&term| self.is_closed(term)), Error::Scope)?;
        self.rewrite(term, &mut |terms, term, _| match &terms.node(term).op {
            Op::Param(index, sort) => {
                let arg = *args.get(*index as usize).ok_or(Error::Scope)?;
                terms.same_sort(terms.sort(arg), *sort)?;
                Ok(Visit::Replace(arg))
            }
            _ if terms.params_below(term) == 0 => Ok(Visit::Replace(term)),
            op => Ok(Visit::Rebuild(op.clone())),
        })
    }

    /// Replaces the `Param`s in `from` by the closed terms in `to`, and keeps all others.
    pub fn replace(&mut self, term: Term, from: &[Term], to: &[Term]) -> Result<Term> {
        let sorts: Vec<Sort> = from.iter().map(|&variable| self.sort(variable)).collect();
        self.check_args(&sorts, to)?;
        require(to.iter().all(|&term| self.is_closed(term)), Error::Scope)?;
        self.rewrite_variables(term, from, &mut |_, position, _| Ok(to[position]))
    }

    /// A one-state term, moved to the next state.
    pub fn prime(&mut self, term: Term) -> Result<Term> {
        require(self.tense(term) <= Tense::State, Error::Tense(Tense::State))?;
        self.rewrite(term, &mut |terms, term, _| {
            Ok(match &terms.node(term).op {
                _ if terms.tense(term) == Tense::Rigid => Visit::Replace(term),
                Op::Now(symbol) if terms.is_mutable(*symbol) => Visit::Rebuild(Op::Next(*symbol)),
                op => Visit::Rebuild(op.clone()),
            })
        })
    }

    /// Moves each symbol of the next state to the current one, unless it `changes`.
    pub(crate) fn unprime(&mut self, term: Term, changes: &mut dyn FnMut(Symbol) -> bool) -> Result<Term> {
        self.rewrite(term, &mut |terms, term, _| {
            Ok(match &terms.node(term).op {
                _ if terms.tense(term) < Tense::Step => Visit::Replace(term),
                Op::Next(symbol) if !changes(*symbol) => Visit::Rebuild(Op::Now(*symbol)),
                op => Visit::Rebuild(op.clone()),
            })
        })
    }

    fn is_mutable(&self, symbol: Symbol) -> bool {
        self.symbols()[symbol.0 as usize].mutable
    }

    /// Reads a term of the certificate at `args`, checking its scope and what it depends on.
    pub fn admit(&mut self, term: Term, args: &[Term], most: Tense) -> Result<Term> {
        self.check_stored(term)?;
        require(self.tense(term) <= most, Error::Tense(most))?;
        self.substitute(term, args)
    }

    pub(crate) fn admit_formula(&mut self, term: Term, args: &[Term], most: Tense) -> Result<Term> {
        let formula = self.admit(term, args, most)?;
        self.same_sort(Sort::BOOL, self.sort(formula))?;
        Ok(formula)
    }

    /// Checks that `sorts` is a non-empty list of sorts that are finite in every trace.
    pub(crate) fn check_finite(&self, sorts: &[Sort]) -> Result<()> {
        require(!sorts.is_empty(), Error::Empty("a tuple"))?;
        self.check_sorts(sorts)?;
        let mut decls = sorts.iter().map(|sort| &self.sorts()[sort.0 as usize]);
        match decls.find(|decl| !decl.kind.is_finite()) {
            Some(decl) => Err(Error::NotFinite(decl.name.clone())),
            None => Ok(()),
        }
    }

    /// Whether some of the sorts may be infinite, which format 1 refuses.
    pub(crate) fn is_unbounded(&self, format: Format, sorts: &[Sort]) -> Result<bool> {
        match self.check_finite(sorts) {
            Err(Error::NotFinite(_)) if format != Format::One => Ok(true),
            checked => checked.map(|()| false),
        }
    }

    /// Rewrites each occurrence of `variables`, given its position in that list and its depth.
    fn rewrite_variables(
        &mut self,
        term: Term,
        variables: &[Term],
        image: &mut dyn FnMut(&mut Terms, usize, u32) -> Result<Term>,
    ) -> Result<Term> {
        self.spend(variables.len())?;
        let positions: HashMap<Term, usize> = variables.iter().copied().zip(0..).collect();
        let first = variables.iter().map(|&variable| self.params_below(variable)).min();
        self.rewrite(term, &mut |terms, term, depth| {
            Ok(match positions.get(&term) {
                Some(&position) => Visit::Replace(image(terms, position, depth)?),
                None if first.is_none_or(|first| terms.params_below(term) < first) => Visit::Replace(term),
                None => Visit::Rebuild(terms.node(term).op.clone()),
            })
        })
    }

    fn rewrite(&mut self, term: Term, decide: &mut Visitor) -> Result<Term> {
        self.rewrite_under(term, 0, decide, &mut HashMap::default())
    }

    fn rewrite_under(
        &mut self,
        term: Term,
        depth: u32,
        decide: &mut Visitor,
        done: &mut HashMap<(Term, u32), Term>,
    ) -> Result<Term> {
        self.visit(term)?;
        let op = match decide(self, term, depth)? {
            Visit::Replace(result) => return Ok(result),
            Visit::Rebuild(op) => op,
        };
        // A few terms, each at many depths, can make `done` too large for the caches.
        self.spend(usize::from(done.len() > 8 * limits::WARM_TERMS))?;
        if let Some(&result) = done.get(&(term, depth)) {
            return Ok(result);
        }
        self.spend(2)?;
        require(done.len() < limits::TERMS, Error::Limit("the number of terms"))?;
        let inner = depth + op.binders().len() as u32;
        let mut args = self.node(term).args.clone();
        for arg in &mut args {
            *arg = self.rewrite_under(*arg, inner, decide, done)?;
        }
        let result = self.add(op, args)?;
        done.insert((term, depth), result);
        Ok(result)
    }
}
