//! Copies terms from one table to another.

use kernel::{
    Constructor, Fact, FiniteSet, Formula, Meaning, Method, Op, Proof, Property, Sort, Statement, Symbol,
    Term, Terms,
};
use rustc_hash::FxHashMap;
use syntax::{Plan, Rank};

/// Sorts and symbols are matched by name, so the two signatures need not be numbered alike.
pub(crate) struct Transfer<'a> {
    from: &'a Terms,
    sorts: Vec<Option<Sort>>,
    symbols: Vec<Option<Symbol>>,
    done: FxHashMap<Term, Option<Term>>,
    lenient: FxHashMap<Term, Term>,
}

impl<'a> Transfer<'a> {
    pub fn new(from: &'a Terms, to: &Terms) -> Transfer<'a> {
        let sorts: FxHashMap<_, _> = to.sorts().iter().map(|decl| &decl.name).zip((0..).map(Sort)).collect();
        let symbols: FxHashMap<_, _> =
            to.symbols().iter().map(|decl| &decl.name).zip((0..).map(Symbol)).collect();
        Transfer {
            from,
            sorts: from.sorts().iter().map(|decl| sorts.get(&decl.name).copied()).collect(),
            symbols: from.symbols().iter().map(|decl| symbols.get(&decl.name).copied()).collect(),
            done: FxHashMap::default(),
            lenient: FxHashMap::default(),
        }
    }

    pub fn sort(&self, sort: Sort) -> Option<Sort> {
        *self.sorts.get(sort.0 as usize)?
    }

    pub fn op(&self, op: &Op) -> Option<Op> {
        renamed(op, |sort| self.sort(sort), |symbol| *self.symbols.get(symbol.0 as usize)?)
    }

    /// `None` if the term makes no sense in the other signature.
    pub fn term(&mut self, to: &mut Terms, term: Term) -> Option<Term> {
        if let Some(&done) = self.done.get(&term) {
            return done;
        }
        let node = self.from.node(term);
        let args = node.args.iter().map(|&arg| self.term(to, arg)).collect::<Option<Vec<_>>>();
        let copy = self.op(&node.op).zip(args).and_then(|(op, args)| to.add(op, args).ok());
        self.done.insert(term, copy);
        copy
    }

    /// The same for nested conjunctions, with `true` for each conjunct that makes no sense.
    pub fn conjunction(&mut self, to: &mut Terms, formula: Term) -> Option<Term> {
        if let Some(copy) = self.term(to, formula).or_else(|| self.lenient.get(&formula).copied()) {
            return Some(copy);
        }
        let node = self.from.node(formula);
        let parts = if node.op == Op::And { &node.args[..] } else { &[] };
        let parts = parts.iter().map(|&part| self.conjunction(to, part)).collect::<Option<_>>()?;
        let copy = to.add(Op::And, parts).ok()?;
        self.lenient.insert(formula, copy);
        Some(copy)
    }

    pub fn all<'b>(&mut self, to: &mut Terms, places: impl IntoIterator<Item = &'b mut Term>) -> Option<()> {
        places.into_iter().try_for_each(|place| {
            *place = self.term(to, *place)?;
            Some(())
        })
    }
}

/// The operator in another signature, if its sorts and its symbol are there.
pub(crate) fn renamed(
    op: &Op,
    sort: impl Fn(Sort) -> Option<Sort>,
    symbol: impl Fn(Symbol) -> Option<Symbol>,
) -> Option<Op> {
    Some(match *op {
        Op::Bound(index, own) => Op::Bound(index, sort(own)?),
        Op::Param(index, own) => Op::Param(index, sort(own)?),
        Op::Value(own, index) => Op::Value(sort(own)?, index),
        Op::Now(name) => Op::Now(symbol(name)?),
        Op::Next(name) => Op::Next(symbol(name)?),
        Op::Forall(ref sorts) => Op::Forall(sorts.iter().map(|&own| sort(own)).collect::<Option<_>>()?),
        Op::Sum(ref sorts) => Op::Sum(sorts.iter().map(|&own| sort(own)).collect::<Option<_>>()?),
        Op::Not | Op::And | Op::Or | Op::Eq | Op::Ite => op.clone(),
        Op::Number(_) | Op::Add | Op::Multiply(_) | Op::Divide(_) | Op::AtMost => op.clone(),
    })
}

/// Data that holds terms.
pub(crate) trait Places {
    fn places(&mut self) -> Vec<&mut Term>;
}

impl<T: Places> Places for Vec<T> {
    fn places(&mut self) -> Vec<&mut Term> {
        self.iter_mut().flat_map(Places::places).collect()
    }
}

impl Places for Formula {
    fn places(&mut self) -> Vec<&mut Term> {
        vec![&mut self.term]
    }
}

impl Places for Property {
    fn places(&mut self) -> Vec<&mut Term> {
        let fairness = self.fairness.iter_mut().map(|fairness| &mut fairness.formula);
        fairness.chain(&mut self.whenever).chain([&mut self.eventually]).collect()
    }
}

impl Places for Statement {
    fn places(&mut self) -> Vec<&mut Term> {
        let lists = [&mut self.axioms, &mut self.inits, &mut self.safety, &mut self.always];
        let mut places: Vec<&mut Term> = lists.into_iter().flat_map(Places::places).collect();
        places.extend(self.derived.iter_mut().map(|derived| &mut derived.formula));
        places.extend(self.transitions.iter_mut().map(|transition| &mut transition.body));
        places.extend(self.properties.places());
        places.extend(self.initially_finite.iter_mut().map(|set| &mut set.member));
        places
    }
}

impl Places for Fact {
    fn places(&mut self) -> Vec<&mut Term> {
        match self {
            Fact::Lemma(lemma) => lemma.places(),
            Fact::Least { order, member, .. } => vec![order, member],
            Fact::Pigeonhole { image: term, .. }
            | Fact::Witness { such_that: term, .. }
            | Fact::Define { body: term, .. } => {
                vec![term]
            }
        }
    }
}

impl Places for Constructor {
    fn places(&mut self) -> Vec<&mut Term> {
        let (own, hints) = match self {
            Constructor::Bin { formula } => return vec![formula],
            Constructor::Pos { terms, order } => return terms.iter_mut().chain([order]).collect(),
            Constructor::Pw { .. } | Constructor::Lex { .. } => return Vec::new(),
            Constructor::Lin { guards } => return guards.iter_mut().collect(),
            Constructor::DomPw { hints, .. } | Constructor::DomPerm { hints, .. } => (Vec::new(), hints),
            Constructor::DomLex { order, hints, .. } => (vec![order], hints),
            Constructor::DomLin { order, guard, hints, .. } => (vec![order, guard], hints),
        };
        own.into_iter().chain(hints.iter_mut().flat_map(|hint| &mut hint.terms)).collect()
    }
}

impl Places for Method {
    fn places(&mut self) -> Vec<&mut Term> {
        match self {
            Method::Ranked { pending, helpful, ranking } => {
                pending.iter_mut().chain(helpful).chain(ranking.places()).collect()
            }
            Method::Chain(links) => links.iter_mut().flat_map(|link| &mut link.args).collect(),
        }
    }
}

impl Places for Proof {
    fn places(&mut self) -> Vec<&mut Term> {
        let mut places = self.facts.places();
        places.extend(self.invariants.places());
        for argument in &mut self.arguments {
            places.extend(argument.property.places());
            places.extend(argument.method.places());
            places.extend(&mut argument.phase.lemma);
        }
        places.extend(self.finite.places());
        places
    }
}

impl Places for Meaning {
    fn places(&mut self) -> Vec<&mut Term> {
        match self {
            Meaning::Until { left, right } => vec![left, right],
            Meaning::Ghost { start, updates } => [start].into_iter().chain(updates).collect(),
        }
    }
}

impl Places for FiniteSet {
    fn places(&mut self) -> Vec<&mut Term> {
        [&mut self.set.member, &mut self.start].into_iter().chain(&mut self.steps).collect()
    }
}

impl Places for Rank {
    fn places(&mut self) -> Vec<&mut Term> {
        match self {
            Rank::Hole => Vec::new(),
            Rank::Node(constructor, parts) => {
                constructor.places().into_iter().chain(parts.places()).collect()
            }
        }
    }
}

impl Places for Plan {
    fn places(&mut self) -> Vec<&mut Term> {
        match self {
            Plan::Ranked { pending, helpful, rank } => {
                pending.iter_mut().chain(helpful.iter_mut().flatten()).chain(rank.places()).collect()
            }
            Plan::Chain(links) => links.iter_mut().flat_map(|link| &mut link.args).collect(),
        }
    }
}
