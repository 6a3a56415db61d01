//! The formulas that lemmas are made of: atoms, and short quantified formulas that count as atoms.

mod quantified;

use kernel::{Op, Result, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

use crate::base::has_free_size;
use crate::base::tuning;
use crate::base::{enum_values, symbols_in, tested};
use crate::synthesis::samples::WrittenSystem;
use crate::synthesis::vocabulary::{Templates, Visible};

/// The most variables in a feature; and in one that is not a symbol of the model.
pub const ARITY: usize = 8;
const USUAL_ARITY: usize = 4;
/// The cost of a literal that no lemma may have.
pub const NEVER: u32 = 1 << 16;
/// The cost of a relation. Each function in its arguments adds 1.
const PLAIN: u32 = 4;
const MOST_OF_A_KIND: usize = 1_200;

/// A one-state formula. Its variables are the `Param`s that follow the property's, and none is of an enum.
#[derive(Clone, Debug)]
pub struct Feature {
    pub formula: Term,
    pub sorts: Vec<Sort>,
    /// In a cube, where it is false and where it is true.
    pub costs: [u32; 2],
    pub is_rigid: bool,
    pub has_params: bool,
    /// The term that it compares with a value of an enum, if that is all it does.
    pub tested: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Universal,
    /// Also features with quantifiers.
    Alternating,
}

struct Maker<'a> {
    terms: &'a mut Terms,
    visible: &'a Visible,
    first: usize,
    /// The next unused `Param`.
    fresh: usize,
    made: Vec<Feature>,
    known: FxHashSet<Term>,
}

/// Cheapest first. Many mean the same.
pub fn features(
    terms: &mut Terms,
    system: &WrittenSystem,
    visible: &Visible,
    language: Language,
) -> Result<Vec<Feature>> {
    let first = system.params().len();
    let templates = Templates::new(terms, system, visible.definitions())?.into_list();
    let mut maker =
        Maker { terms, visible, first, fresh: first + ARITY, made: Vec::new(), known: FxHashSet::default() };
    for (number, binder) in (0..).zip(system.params()) {
        let param = maker.terms.add(Op::Param(number, binder.sort), Vec::new())?;
        let variable = maker.variable(binder.sort)?;
        let same = maker.terms.equal(variable, param)?;
        maker.add(same, if maker.is_open(binder.sort) { [3, 1] } else { [PLAIN; 2] })?;
    }
    maker.atoms()?;
    let atoms = maker.made.len();
    for template in &templates {
        let is_quantifier = |part| matches!(maker.terms.node(part).op, Op::Forall(_));
        if !subterms(maker.terms, [template.formula]).into_iter().any(is_quantifier) {
            if template.cost <= 3 {
                maker.add(template.formula, [PLAIN + 1; 2])?;
            }
        } else if language == Language::Alternating {
            let cost = PLAIN + [1, 1, 1, 2, 2, 4, 5][template.cost.min(6) as usize];
            let before = maker.made.len();
            if template.cost == 2 {
                maker.add(template.formula, [cost; 2])?;
            }
            maker.add_quantified(template.formula, cost)?;
            if template.cost == 4 {
                for own in before..maker.made.len() {
                    maker.close(own, None)?;
                }
            }
        }
    }
    if language == Language::Alternating {
        if tuning().extreme_atoms {
            maker.extremes(atoms)?;
        }
        if tuning().projected_atoms {
            maker.projections(atoms)?;
        }
        if tuning().conjoined_atoms {
            maker.conjunctions(atoms)?;
        }
    }
    let zeros = system.idle_zeros(maker.terms);
    if !zeros.is_empty() {
        for Feature { formula, costs, .. } in &mut maker.made {
            if symbols_in(maker.terms, *formula).iter().any(|symbol| zeros.contains(symbol)) {
                *costs = costs.map(|cost| NEVER.min(cost + 2 * PLAIN));
            }
        }
    }
    maker.made.sort_by_key(|feature| feature.costs[0].min(feature.costs[1]));
    Ok(maker.made)
}

impl Maker<'_> {
    fn is_open(&self, sort: Sort) -> bool {
        has_free_size(self.terms, sort)
    }

    fn variable(&mut self, sort: Sort) -> Result<Term> {
        self.fresh += 1;
        self.terms.add(Op::Param(self.fresh as u32, sort), Vec::new())
    }

    fn variables_in(&self, formula: Term) -> Vec<Term> {
        let mut parts = subterms(self.terms, [formula]);
        parts.retain(
            |&part| matches!(self.terms.node(part).op, Op::Param(index, _) if index as usize >= self.first),
        );
        parts
    }

    /// Adds a formula at each value of its variables that are of enums, with the others renumbered.
    fn add(&mut self, formula: Term, costs: [u32; 2]) -> Result<()> {
        let variables = self.variables_in(formula);
        let sorts: Vec<Sort> = variables.iter().map(|&variable| self.terms.sort(variable)).collect();
        if let Some(place) = sorts.iter().position(|&sort| !self.is_open(sort)) {
            let values = match sorts[place] {
                Sort::BOOL => vec![self.terms.or([])?, self.terms.and([])?],
                sort => enum_values(self.terms, sort)?,
            };
            if self.made.len() >= 4 * MOST_OF_A_KIND {
                return Ok(());
            }
            for value in values {
                let case = self.terms.replace(formula, &[variables[place]], &[value])?;
                self.add(case, costs)?;
            }
        } else if sorts.len() <= ARITY && self.visible.has(self.terms, formula) {
            let renumbered = self.terms.params(self.first, &sorts)?;
            let formula = self.terms.replace(formula, &variables, &renumbered)?;
            let is_param = |part| matches!(self.terms.node(part).op, Op::Param(index, _) if (index as usize) < self.first);
            let has_params = subterms(self.terms, [formula]).into_iter().any(is_param);
            let is_rigid = self.terms.tense(formula) == Tense::Rigid;
            self.made.extend(self.known.insert(formula).then_some(Feature {
                formula,
                sorts,
                costs,
                is_rigid,
                has_params,
                tested: tested(self.terms, formula),
            }));
        }
        Ok(())
    }

    /// A cube has a quantified formula only where that is universal. Where it is existential, more
    /// variables in the cube say the same.
    fn add_quantified(&mut self, formula: Term, cost: u32) -> Result<()> {
        let node = self.terms.node(formula);
        match node.op {
            Op::Not => self.add_quantified(node.args[0], cost),
            Op::Forall(_) => {
                let some = self.terms.not(formula)?;
                self.add(some, [cost, NEVER])
            }
            _ => self.add(formula, [cost + 1; 2]),
        }
    }

    /// A new variable; and each function into the sort, at new variables.
    fn arguments(&mut self, sort: Sort) -> Result<Vec<(Term, u32)>> {
        let mut options = vec![(self.variable(sort)?, 0)];
        for (symbol, decl) in (0..).map(Symbol).zip(self.terms.symbols().to_vec()) {
            if decl.result == sort && sort != Sort::BOOL {
                let args = decl.args.iter().map(|&arg| self.variable(arg)).collect::<Result<_>>()?;
                options.push((self.terms.add(Op::Now(symbol), args)?, 1));
            }
        }
        Ok(options)
    }

    fn is_wide(&self, formula: Term) -> bool {
        self.variables_in(formula).iter().filter(|&&variable| self.is_open(self.terms.sort(variable))).count()
            > USUAL_ARITY
    }

    /// The relations and equalities, with at most two functions in their arguments.
    fn atoms(&mut self) -> Result<()> {
        for sort in (1..self.terms.sorts().len() as u32).map(Sort) {
            self.fresh = self.first + ARITY;
            let lefts = self.arguments(sort)?;
            let rights = self.arguments(sort)?;
            let is_open = self.is_open(sort);
            let pairs =
                (0..lefts.len()).flat_map(|right| (right..lefts.len()).map(move |left| (left, right)));
            for (left, right) in pairs.take(lefts.len() + tuning().atoms_of_symbol.limit) {
                let same = self.terms.equal(lefts[left].0, rights[right].0)?;
                match (left, right, is_open) {
                    (0, 0, true) => self.add(same, [3, NEVER])?,
                    (0, 0, false) => {}
                    (_, 0, true) => self.add(same, [PLAIN, 3])?,
                    (_, 0, false) => self.add(same, [PLAIN; 2])?,
                    _ if self.is_wide(same) => {}
                    _ => self.add(same, [PLAIN + 1; 2])?,
                }
            }
        }
        for (symbol, decl) in (0..).map(Symbol).zip(self.terms.symbols().to_vec()) {
            self.fresh = self.first + ARITY;
            if decl.result != Sort::BOOL {
                continue;
            }
            let mut lists = vec![(Vec::new(), 0)];
            for &sort in &decl.args {
                let options = self.arguments(sort)?;
                let longer = |(args, spent): &(Vec<Term>, u32)| {
                    Vec::from_iter(
                        options.iter().map(|&(arg, cost)| ([&args[..], &[arg]].concat(), spent + cost)),
                    )
                };
                lists = lists.iter().flat_map(longer).filter(|&(_, spent)| spent <= 2).collect();
                lists.sort_by_key(|&(_, spent)| spent);
                tuning().atoms_of_symbol.truncate(&mut lists);
            }
            for (args, spent) in lists {
                let atom = self.terms.add(Op::Now(symbol), args)?;
                if spent == 0 || !self.is_wide(atom) {
                    self.add(atom, [PLAIN + spent; 2])?;
                }
            }
        }
        Ok(())
    }
}
