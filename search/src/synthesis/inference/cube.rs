//! Conjunctions of features over variables. A lemma says that one holds at no tuple.

use kernel::{Op, Result, Sort, Term, Terms};
use syntax::subterms;

use crate::instance::Word;
use crate::synthesis::vocabulary::{FEATURE_ARITY, Feature};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FeatureLiteral {
    pub feature: u32,
    pub value: bool,
    arity: u8,
    args: [u8; FEATURE_ARITY],
}

impl FeatureLiteral {
    pub fn new(feature: usize, value: bool, variables: impl IntoIterator<Item = u8>) -> FeatureLiteral {
        let mut literal =
            FeatureLiteral { feature: feature as u32, value, arity: 0, args: [0; FEATURE_ARITY] };
        for variable in variables {
            literal.args[literal.arity as usize] = variable;
            literal.arity += 1;
        }
        literal
    }

    pub fn args(&self) -> &[u8] {
        &self.args[..self.arity as usize]
    }

    pub fn args_mut(&mut self) -> &mut [u8] {
        &mut self.args[..self.arity as usize]
    }

    pub fn cost(&self, features: &[Feature]) -> u32 {
        features[self.feature as usize].costs[usize::from(self.value)]
    }

    /// Its place among the columns, when each variable has one of so many elements as its value.
    #[inline]
    pub fn column(&self, offsets: &[usize], bounds: &[u32], values: &[u32]) -> usize {
        let digit = |cell: u32, &variable: &u8| cell * bounds[variable as usize] + values[variable as usize];
        offsets[self.feature as usize] + self.args().iter().fold(0, digit) as usize
    }
}

/// The values of all features at all tuples of one instance.
#[derive(Clone, Copy)]
pub struct Columns<'a, W> {
    pub sizes: &'a [u32],
    /// Where each feature's table begins.
    pub offsets: &'a [usize],
    pub values: &'a [W],
}

/// Variables are numbered as they first occur, and a literal stands as early as its variables allow.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cube {
    pub sorts: Vec<Sort>,
    pub literals: Vec<FeatureLiteral>,
    /// How many literals have only the first 0, 1, … variables.
    ready: Vec<usize>,
    /// What each variable was called before.
    pub origins: Vec<u8>,
}

impl Cube {
    /// `sorts` has the sort of each variable that the literals may have.
    pub fn new(features: &[Feature], sorts: &[Sort], mut literals: Vec<FeatureLiteral>) -> Cube {
        // What is seldom true goes first, and prunes the search for a tuple.
        literals.sort_by_key(|literal| {
            (!literal.value, features[literal.feature as usize].is_rigid, literal.feature)
        });
        let mut origins: Vec<u8> = Vec::new();
        for variable in literals.iter_mut().flat_map(FeatureLiteral::args_mut) {
            origins.extend((!origins.contains(variable)).then_some(*variable));
            *variable = origins.iter().position(|own| own == variable).unwrap_or(0) as u8;
        }
        let depth =
            |literal: &FeatureLiteral| literal.args().iter().max().map_or(0, |&last| last as usize + 1);
        literals.sort_by_key(depth);
        let ready =
            (0..=origins.len()).map(|most| literals.partition_point(|one| depth(one) <= most)).collect();
        Cube { sorts: origins.iter().map(|&own| sorts[own as usize]).collect(), literals, ready, origins }
    }

    pub fn cost(&self, features: &[Feature]) -> u32 {
        self.literals.iter().map(|literal| literal.cost(features)).sum()
    }

    pub fn bounds(&self, sizes: &[u32]) -> Vec<u32> {
        self.sorts.iter().map(|sort| sizes[sort.0 as usize]).collect()
    }

    /// The literals whose last variable is the one before `depth`.
    pub fn completed_at(&self, depth: usize) -> &[FeatureLiteral] {
        &self.literals[depth.checked_sub(1).map_or(0, |above| self.ready[above])..self.ready[depth]]
    }

    /// A tuple at which it holds in some of these lanes, and those lanes.
    pub fn find<W: Word>(&self, columns: Columns<W>, lanes: W, work: &mut u64) -> Option<(Vec<u32>, W)> {
        let bounds = self.bounds(columns.sizes);
        let mut tuple = Vec::with_capacity(self.sorts.len());
        self.extend(&columns, &bounds, &mut tuple, lanes, work).map(|lanes| (tuple, lanes))
    }

    fn extend<W: Word>(
        &self,
        columns: &Columns<W>,
        bounds: &[u32],
        tuple: &mut Vec<u32>,
        mut lanes: W,
        work: &mut u64,
    ) -> Option<W> {
        for literal in self.completed_at(tuple.len()) {
            *work += 1;
            lanes = lanes
                & columns.values[literal.column(columns.offsets, bounds, tuple)].negated_if(!literal.value);
            if lanes == W::NONE {
                return None;
            }
        }
        let Some(&bound) = bounds.get(tuple.len()) else { return Some(lanes) };
        for element in 0..bound {
            tuple.push(element);
            if let Some(lanes) = self.extend(columns, bounds, tuple, lanes, work) {
                return Some(lanes);
            }
            tuple.pop();
        }
        None
    }

    /// That it holds at no tuple, as an implication. The property has `first` parameters.
    pub fn forbidden(&self, terms: &mut Terms, features: &[Feature], first: usize) -> Result<Term> {
        let mut variables = terms.params(first + FEATURE_ARITY, &self.sorts)?;
        let mut parts = Vec::new();
        for literal in &self.literals {
            let Feature { formula, sorts, .. } = &features[literal.feature as usize];
            let args: Vec<Term> =
                literal.args().iter().map(|&variable| variables[variable as usize]).collect();
            let open = terms.params(first, sorts)?;
            let formula = terms.replace(*formula, &open, &args)?;
            let op = &terms.node(formula).op;
            let inner = &terms.node(formula).args;
            // "All …" is a condition where it holds and "some …" a conclusion where it does not.
            parts.push(if *op == Op::Not && !literal.value {
                (formula, false)
            } else if *op == Op::Not {
                (inner[0], false)
            } else {
                (formula, literal.value)
            });
        }
        while let Some((place, variable, value)) = definition(terms, &parts, &variables) {
            parts.remove(place);
            variables.retain(|&other| other != variable);
            for (formula, _) in &mut parts {
                *formula = terms.replace(*formula, &[variable], &[value])?;
            }
        }
        let side =
            |wanted: bool| Vec::from_iter(parts.iter().filter(|part| part.1 == wanted).map(|part| part.0));
        let conditions = side(true);
        let conclusions = side(false);
        let condition = terms.and(conditions.clone())?;
        let conclusion = terms.or(conclusions.clone())?;
        let body = match (conditions.is_empty(), conclusions.is_empty()) {
            (true, _) => conclusion,
            (_, true) => terms.not(condition)?,
            _ => terms.implies(condition, conclusion)?,
        };
        let used = subterms(terms, [body]);
        variables.retain(|variable| used.contains(variable));
        terms.forall(&variables, body)
    }
}

/// A condition that only gives a variable its value: its place, the variable and the value.
fn definition(terms: &Terms, parts: &[(Term, bool)], variables: &[Term]) -> Option<(usize, Term, Term)> {
    parts.iter().enumerate().find_map(|(place, &(formula, holds))| {
        let (Op::Eq, &[left, right], true) = (&terms.node(formula).op, &terms.node(formula).args[..], holds)
        else {
            return None;
        };
        let defines = |&(variable, value): &(Term, Term)| {
            variables.contains(&variable) && !subterms(terms, [value]).contains(&variable)
        };
        [(left, right), (right, left)]
            .into_iter()
            .find(defines)
            .map(|(variable, value)| (place, variable, value))
    })
}
