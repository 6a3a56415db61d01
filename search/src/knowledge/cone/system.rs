//! Makes the signature, the statement and the proof of a cone.

use kernel::{
    Derived, Fact, FiniteSet, Formula, Meaning, Proof, Result, Set, Statement, Symbol, Terms, Transition,
};
use syntax::Model;

use super::influence::Selection;
use super::restrict::Restriction;
use crate::knowledge::goals::Goal;
use crate::knowledge::workspace::Candidate;

/// The numbers that the kept symbols have in the cone.
struct Renumbering(Vec<Option<Symbol>>);

impl Renumbering {
    fn new(selection: &Selection) -> Renumbering {
        let mut numbers = (0..).map(Symbol);
        Renumbering(
            selection.symbols.iter().map(|&is_kept| if is_kept { numbers.next() } else { None }).collect(),
        )
    }

    fn of(&self, symbol: Symbol) -> Option<Symbol> {
        self.0[symbol.0 as usize]
    }
}

fn kept<'a, T>(list: &'a [T], selected: &'a [bool]) -> impl Iterator<Item = &'a T> {
    list.iter().zip(selected).filter(|(_, is_kept)| **is_kept).map(|(item, _)| item)
}

pub(super) fn signature<'a>(whole: &'a Terms, selection: &Selection) -> Result<Restriction<'a>> {
    let mut terms = Terms::new(u64::MAX);
    for decl in &whole.sorts()[1..] {
        terms.declare_sort(decl.clone())?;
    }
    for decl in kept(whole.symbols(), &selection.symbols) {
        terms.declare_symbol(decl.clone())?;
    }
    Ok(Restriction::new(whole, terms))
}

/// The model of the cone, without its terms and with no sketch.
pub(super) fn restricted(
    whole: &Model,
    candidate: &Candidate,
    selection: &Selection,
    restriction: &mut Restriction,
) -> Result<Model> {
    let symbols = Renumbering::new(selection);
    let mut model = whole.clone();
    model.statement = statement(candidate, selection, &symbols, restriction)?;
    let has_idle_step = model.statement.transitions.len()
        > kept(&whole.statement.transitions, &selection.transitions).count();
    for (&order, &founded) in &model.statement.founded {
        restriction.terms.declare_founded(order, founded)?;
    }
    declare_meanings(selection, &symbols, has_idle_step, restriction)?;
    model.proof = Proof { sorts: whole.proof.sorts.clone(), ..Proof::default() };
    model.proof.symbols = restriction.terms.symbols()[model.statement.symbols.len()..].to_vec();
    model.proof.finite = finite_sets(restriction, &candidate.proof.finite)?;
    model.proof.invariants = copies(restriction, &candidate.proof.invariants);
    // The kernel refuses a statement that claims nothing.
    if model.statement.safety.is_empty() && model.statement.always.is_empty() {
        model.statement.always.push(Formula { name: None, term: restriction.terms.and([])? });
    }
    model.sketches.clear();
    model.origins.facts.clear();
    // The other facts hold of every finite instance.
    for (fact, origin) in whole.proof.facts.iter().zip(&whole.origins.facts) {
        let mut fact = fact.clone();
        if let Fact::Witness { symbol, such_that: body } | Fact::Define { symbol, body } = &mut fact
            && let Some(copy) = symbols.of(*symbol).zip(restriction.copy(*body))
        {
            (*symbol, *body) = copy;
            model.proof.facts.push(fact);
            model.origins.facts.push(origin.clone());
        }
    }
    model.definitions.clear();
    model.origins.definitions.clear();
    for (definition, origin) in whole.definitions.iter().zip(&whole.origins.definitions) {
        if let Some(body) = restriction.copy(definition.body) {
            model.definitions.push(kernel::Definition { body, ..definition.clone() });
            model.origins.definitions.push(origin.clone());
        }
    }
    let ghosts = whole.origins.ghosts.iter();
    model.origins.ghosts =
        ghosts.filter_map(|(&ghost, origin)| Some((symbols.of(ghost)?, origin.clone()))).collect();
    Ok(model)
}

fn statement(
    candidate: &Candidate,
    selection: &Selection,
    symbols: &Renumbering,
    restriction: &mut Restriction,
) -> Result<Statement> {
    let whole = &*candidate.statement;
    let axioms = weakened(restriction, &whole.axioms)?;
    let inits = weakened(restriction, &whole.inits)?;
    let mut derived = Vec::new();
    for own in &whole.derived {
        let copy = symbols.of(own.symbol).zip(restriction.copy(own.formula));
        derived.extend(copy.map(|(symbol, formula)| Derived { symbol, formula }));
    }
    let mut transitions = Vec::new();
    for transition in kept(&whole.transitions, &selection.transitions) {
        let modifies = transition.modifies.iter().filter_map(|&symbol| symbols.of(symbol)).collect();
        transitions.push(Transition {
            body: restriction.weaken(transition.body)?,
            modifies,
            ..transition.clone()
        });
    }
    let is_idle =
        |transition: &Transition| transition.modifies.is_empty() && restriction.is_true(transition.body);
    if !selection.is_whole() && !transitions.iter().any(is_idle) {
        let body = restriction.terms.and([])?;
        transitions.push(Transition { name: "idle".into(), params: Vec::new(), modifies: Vec::new(), body });
    }
    let steps = (0..).zip(&whole.always).filter(|&(number, _)| candidate.has_goal(Goal::Always(number)));
    Ok(Statement {
        sorts: whole.sorts.clone(),
        symbols: kept(&whole.symbols, &selection.symbols).cloned().collect(),
        axioms,
        derived,
        inits,
        transitions,
        safety: copies(restriction, &whole.safety),
        always: steps.filter_map(|(_, claim)| copy(restriction, claim)).collect(),
        properties: Vec::new(),
        founded: whole
            .founded
            .iter()
            .filter_map(|(&order, &kind)| Some((symbols.of(order)?, kind)))
            .collect(),
        initially_finite: whole
            .initially_finite
            .iter()
            .filter_map(|set| copy_set(restriction, set))
            .collect(),
    })
}

fn weakened(restriction: &mut Restriction, formulas: &[Formula]) -> Result<Vec<Formula>> {
    let mut kept = Vec::new();
    for formula in formulas {
        let term = restriction.weaken(formula.term)?;
        if !restriction.is_true(term) {
            kept.push(Formula { term, ..formula.clone() });
        }
    }
    Ok(kept)
}

fn copy(restriction: &mut Restriction, formula: &Formula) -> Option<Formula> {
    Some(Formula { term: restriction.copy(formula.term)?, ..formula.clone() })
}

/// Those that are about the cone alone, and say something.
fn copies(restriction: &mut Restriction, formulas: &[Formula]) -> Vec<Formula> {
    let mut copies: Vec<Formula> = formulas.iter().filter_map(|formula| copy(restriction, formula)).collect();
    copies.retain(|formula| !restriction.is_true(formula.term));
    copies
}

fn declare_meanings(
    selection: &Selection,
    symbols: &Renumbering,
    has_idle_step: bool,
    restriction: &mut Restriction,
) -> Result<()> {
    for (&symbol, meaning) in restriction.whole.meanings() {
        let Some(symbol) = symbols.of(symbol) else { continue };
        let meaning = match meaning {
            &Meaning::Until { left, right } => {
                Meaning::Until { left: restriction.weaken(left)?, right: restriction.weaken(right)? }
            }
            Meaning::Ghost { start, updates } => {
                let mut start = *start;
                let mut updates: Vec<_> = kept(updates, &selection.transitions).copied().collect();
                restriction
                    .copy_all(updates.iter_mut().chain([&mut start]))
                    .ok_or(kernel::Error::Vocabulary)?;
                if has_idle_step {
                    let terms = &mut restriction.terms;
                    let args = terms.params(0, &terms.symbols()[symbol.0 as usize].args.clone())?;
                    updates.push(terms.add(kernel::Op::Now(symbol), args)?);
                }
                Meaning::Ghost { start, updates }
            }
        };
        restriction.terms.declare_meaning(symbol, meaning)?;
    }
    Ok(())
}

/// Without their bounds: only the prover needs to know why a set is finite.
fn finite_sets(restriction: &mut Restriction, sets: &[FiniteSet]) -> Result<Vec<FiniteSet>> {
    let never = restriction.terms.or([])?;
    let copies = sets.iter().filter_map(|finite| copy_set(restriction, &finite.set));
    Ok(copies.map(|set| FiniteSet { set, start: never, steps: Vec::new() }).collect())
}

fn copy_set(restriction: &mut Restriction, set: &Set) -> Option<Set> {
    Some(Set { member: restriction.copy(set.member)?, ..set.clone() })
}
