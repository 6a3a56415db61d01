//! The hypotheses of a premise that its goal can depend on.
//!
//! Most premises share one wide conjunction of all that is known. It is indexed once, so a slice
//! takes time in proportion to its own size and not to the model's.

use std::sync::Arc;

use kernel::{Label, Op, Premise, Symbol, Tense, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::symbols_in;

/// The conjuncts of some formulas, filed under their symbols.
#[derive(Default)]
struct Conjuncts {
    /// Each with its symbols.
    members: Vec<(Term, Vec<Symbol>)>,
    /// For each conjunct and inner conjunction, a conjunction that has it and its position there.
    routes: FxHashMap<Term, (Term, u32)>,
    /// The members that a symbol draws in: those that have it, but through an immutable symbol
    /// only rigid ones. Independent parts of a model often share an order or a quorum.
    drawn: FxHashMap<Symbol, Vec<u32>>,
    /// The members that have no symbol, and so speak only of the domain.
    pure: Vec<u32>,
}

impl Conjuncts {
    /// Leaves `opaque` whole, and out of the members.
    fn of(terms: &Terms, whole: Term, opaque: Option<Term>) -> Conjuncts {
        let mut found = Conjuncts::default();
        let mut pending = vec![whole];
        while let Some(formula) = pending.pop() {
            let node = terms.node(formula);
            if Some(formula) == opaque {
                continue;
            }
            if node.op != Op::And {
                found.members.push((formula, symbols_in(terms, formula)));
                continue;
            }
            for (case, &part) in node.args.iter().enumerate().rev() {
                found.routes.entry(part).or_insert_with(|| {
                    pending.push(part);
                    (formula, case as u32)
                });
            }
        }
        for (position, (formula, symbols)) in (0..).zip(&found.members) {
            let is_rigid = terms.tense(*formula) == Tense::Rigid;
            for symbol in
                symbols.iter().filter(|symbol| is_rigid || terms.symbols()[symbol.0 as usize].mutable)
            {
                found.drawn.entry(*symbol).or_default().push(position);
            }
            if symbols.is_empty() {
                found.pure.push(position);
            }
        }
        found
    }
}

/// Remembers the conjunctions that it has taken apart.
#[derive(Clone, Default)]
pub(super) struct Index(FxHashMap<(Term, Option<Term>), Arc<Conjuncts>>);

impl Index {
    pub fn hypotheses(&mut self, terms: &Terms, premise: &Premise) -> Hypotheses {
        let given = premise.given;
        let node = terms.node(premise.given);
        let shared = match (premise.label, &node.op, node.args.first()) {
            (Label::Lemma { .. } | Label::Initiation { .. }, ..) => given,
            (_, Op::And, Some(&known)) => known,
            _ => given,
        };
        self.split(terms, given, shared)
    }

    /// `shared` is `given`, or a conjunct of it that other implications have too.
    pub fn split(&mut self, terms: &Terms, given: Term, shared: Term) -> Hypotheses {
        let mut conjuncts = |whole, opaque| {
            self.0
                .entry((whole, opaque))
                .or_insert_with(|| Arc::new(Conjuncts::of(terms, whole, opaque)))
                .clone()
        };
        Hypotheses { given, shared: conjuncts(shared, None), own: conjuncts(given, Some(shared)) }
    }
}

/// What a premise may assume. Its own hypotheses are the step, what is known after that, and what the rule adds.
#[derive(Clone)]
pub(super) struct Hypotheses {
    given: Term,
    shared: Arc<Conjuncts>,
    own: Arc<Conjuncts>,
}

impl Hypotheses {
    pub fn route(&self, conjunct: Term) -> Option<(Term, u32)> {
        self.own.routes.get(&conjunct).or(self.shared.routes.get(&conjunct)).copied()
    }

    pub fn has(&self, conjunct: Term) -> bool {
        conjunct == self.given || self.route(conjunct).is_some()
    }

    pub fn own(&self) -> impl Iterator<Item = Term> {
        self.own.members.iter().map(|member| member.0)
    }

    pub fn all(&self) -> Vec<Term> {
        self.with((0..self.shared.members.len() as u32).collect())
    }

    pub fn shared_count(&self) -> usize {
        self.shared.members.len()
    }

    /// The premise's own, and those that have no symbol which the goal lacks.
    pub fn within(&self, terms: &Terms, goal: Term) -> Vec<Term> {
        let allowed = symbols_in(terms, goal);
        let members = (0..).zip(&self.shared.members);
        let inside =
            members.filter(|(_, (_, symbols))| symbols.iter().all(|symbol| allowed.contains(symbol)));
        self.with(inside.map(|(position, _)| position).collect())
    }

    /// Those that a chain of symbols links to the goal or to the premise's own. The others can
    /// matter only by what they say of the domain and of immutable symbols.
    pub fn linked(&self, terms: &Terms, goal: Term) -> Vec<Term> {
        self.linked_by(terms, &[goal], |_, _| true)
    }

    /// The same, for chains that start at any of the `roots`, and in which
    /// `admits` accepts each hypothesis, with the symbol that leads to it.
    pub fn linked_by(
        &self,
        terms: &Terms,
        roots: &[Term],
        admits: impl Fn(Term, Option<Symbol>) -> bool,
    ) -> Vec<Term> {
        let Conjuncts { members, drawn, pure, .. } = &*self.shared;
        let mut pending: Vec<Symbol> = roots.iter().flat_map(|&root| symbols_in(terms, root)).collect();
        // The own ones include the facts in the next state, which may have to wait for a link.
        let mut waiting = Vec::new();
        for (formula, symbols) in &self.own.members {
            if admits(*formula, None) {
                pending.extend(symbols);
            } else {
                waiting.push((*formula, symbols));
            }
        }
        let mut reached = FxHashSet::default();
        let mut taken: FxHashSet<u32> =
            pure.iter().copied().filter(|&position| admits(members[position as usize].0, None)).collect();
        while let Some(symbol) = pending.pop() {
            if !reached.insert(symbol) {
                continue;
            }
            for &position in drawn.get(&symbol).into_iter().flatten() {
                let (formula, symbols) = &members[position as usize];
                if admits(*formula, Some(symbol)) && taken.insert(position) {
                    pending.extend(symbols);
                }
            }
            let linked = waiting.extract_if(.., |(formula, _)| admits(*formula, Some(symbol)));
            pending.extend(linked.flat_map(|(_, symbols)| symbols));
        }
        let left_out: FxHashSet<Term> = waiting.into_iter().map(|(formula, _)| formula).collect();
        let mut slice = self.with(taken.into_iter().collect());
        slice.retain(|hypothesis| !left_out.contains(hypothesis));
        slice
    }

    fn with(&self, mut shared: Vec<u32>) -> Vec<Term> {
        shared.sort_unstable();
        shared
            .into_iter()
            .map(|position| self.shared.members[position as usize].0)
            .chain(self.own())
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use kernel::Format;

    use super::*;

    const MODEL: &str = "
        sort s  immutable relation lt(s, s)  immutable relation other(s)
        mutable relation a(s)  mutable relation b(s)  mutable relation c(s)  mutable relation far(s)
        axiom [order] !lt(X, X)  axiom [unused] other(X)  axiom [two] exists x: s, y: s. x != y
        transition t(n: s) modifies a  b(n) & forall x. new(a(x)) <-> a(x) | x = n
        safety [goal] a(X) & a(Y) -> !lt(X, Y)
        invariant [same] exists x. !a(x)
        invariant [guard] b(X) -> c(X)
        invariant [chained] c(X) & c(Y) -> X = Y
        invariant [apart] far(X) & far(Y) -> !lt(X, Y)";

    #[test]
    fn slices_follow_mutable_symbols_and_take_the_axioms_on_the_way() {
        let mut model = syntax::parse(MODEL).unwrap();
        let premises =
            kernel::derive(Format::NEWEST, &mut model.terms, &model.statement, &model.proof).unwrap();
        let wanted = Label::Consecution { invariant: 0, transition: 0 };
        let premise = premises.iter().find(|premise| premise.label == wanted).unwrap();
        let terms = &model.terms;
        let hypotheses = Index::default().hypotheses(&model.terms, premise);
        let names = |slice: Vec<Term>| {
            assert!(
                hypotheses.own().all(|own| slice.contains(&own))
                    && slice.iter().all(|&part| hypotheses.has(part))
            );
            let named = model.statement.axioms.iter().chain(&model.statement.safety);
            let taken = named.filter(|formula| slice.contains(&formula.term));
            taken.filter_map(|formula| formula.name.clone()).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(hypotheses.own().count(), 2);
        assert_eq!(names(hypotheses.linked(terms, premise.goal)), "order two goal same guard chained");
        assert_eq!(names(hypotheses.all()), "order unused two goal same guard chained apart");
    }

    #[test]
    fn all_is_every_conjunct_however_few_things_are_known() {
        for known in ["", "axiom lt(X, X)", "axiom lt(X, X) & lt(X, Y)", "axiom lt(X, X)  safety !a(X)"] {
            let text = format!(
                "sort s  immutable relation lt(s, s)  mutable relation a(s)  {known}  lemma a(X) | !a(X)
                transition t(n: s) modifies a  a(n) & !new(a(n))  always !new(a(X))"
            );
            for text in [text.replace("lemma a(X) | !a(X)", ""), text] {
                let mut model = syntax::parse(&text).unwrap();
                for premise in
                    kernel::derive(Format::NEWEST, &mut model.terms, &model.statement, &model.proof).unwrap()
                {
                    let all = Index::default().hypotheses(&model.terms, &premise).all();
                    let expected = crate::base::hypotheses(&model.terms, premise.given);
                    assert_eq!(FxHashSet::from_iter(all), FxHashSet::from_iter(expected), "{text}");
                }
            }
        }
    }
}
