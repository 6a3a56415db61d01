//! Candidate terms for hints: variables in scope, constants, enum values, and one function
//! applied to these. Those that are likely to mean the same in every step come first.

use kernel::{Op, Site, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Rank;

use super::Subject;
use crate::base::cap::AtMost;
use crate::base::tuning;
use crate::instance::measure::anatomy;
use crate::instance::{sorts_of, tuples};

/// The sorts of the tuples around a constructor, and of its own.
pub struct Variables {
    pub outer: Vec<Sort>,
    pub own: Vec<Sort>,
}

/// For each constructor, in prefix order.
pub fn variables(rank: &Rank) -> Vec<Variables> {
    let Rank::Node(constructor, parts) = rank else { return Vec::new() };
    let own = sorts_of(anatomy(constructor).tuple);
    let below = parts
        .iter()
        .flat_map(variables)
        .map(|inner| Variables { outer: [&own[..], &inner.outer].concat(), ..inner });
    [Variables { outer: Vec::new(), own: own.clone() }].into_iter().chain(below).collect()
}

pub struct Names {
    params: Vec<Sort>,
    transition_params: Vec<Sort>,
    variables: Vec<Variables>,
    /// The constants that the transition's own formula mentions.
    mentioned: FxHashSet<Term>,
    known: FxHashMap<(usize, bool), Vec<Term>>,
}

impl Names {
    /// `given` is that of a premise about the transition.
    pub fn new(terms: &Terms, subject: &Subject, given: Term) -> Names {
        let variables = variables(&Rank::from_flat(subject.tree));
        let hypotheses = crate::base::hypotheses(terms, given).into_iter();
        let about_step = hypotheses.filter(|&hypothesis| terms.tense(hypothesis) == Tense::Step);
        let mentioned = syntax::subterms(terms, about_step).into_iter().collect();
        let params = subject.params.clone();
        let transition_params = subject.transition_params.clone();
        Names { params, transition_params, variables, mentioned, known: FxHashMap::default() }
    }

    /// The candidates for an existential of a constructor, in the scope of its hints.
    pub fn at(&mut self, terms: &mut Terms, node: usize, site: Site) -> kernel::Result<Vec<Term>> {
        let key = (node, site == Site::Outweighs);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let Variables { outer, own } = &self.variables[node];
        let grew = if site == Site::Outweighs { &own[..] } else { &[] };
        let scope =
            terms.params(0, &[&self.params[..], outer, outer, grew, &self.transition_params].concat())?;
        let (rigid, rest) = scope.split_at(self.params.len());
        let (aggregated, transition) = rest.split_at(rest.len() - self.transition_params.len());

        let mut groups =
            [transition.to_vec(), aggregated.to_vec(), Vec::new(), rigid.to_vec(), Vec::new(), Vec::new()];
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
            if decl.args.is_empty() && decl.result != Sort::BOOL {
                let constant = terms.add(Op::Now(symbol), Vec::new())?;
                groups[if decl.mutable { 2 } else { 4 }].push(constant);
                if decl.mutable {
                    groups[5].push(terms.prime(constant)?);
                }
            }
        }
        groups[4].sort_by_key(|constant| !self.mentioned.contains(constant));
        let mut candidates = vec![terms.or([])?, terms.and([])?];
        for sort in (0..terms.sorts().len() as u32).map(Sort) {
            for index in 0..terms.values(sort).len() as u32 {
                candidates.push(terms.add(Op::Value(sort, index), Vec::new())?);
            }
        }
        let mut atoms = candidates.clone();
        for group in groups {
            atoms.extend(&group);
            candidates.extend(&group);
            candidates.extend(applications(terms, &atoms, &group)?);
        }
        candidates.retain(|&term| own.contains(&terms.sort(term)));
        self.known.insert(key, candidates.clone());
        Ok(candidates)
    }
}

/// Each function, in each state, applied to `atoms` of which at least one is in `newest`.
fn applications(terms: &mut Terms, atoms: &[Term], newest: &[Term]) -> kernel::Result<Vec<Term>> {
    let mut now = Vec::new();
    let mut next = Vec::new();
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
        let of_sort = |&sort: &Sort| -> Vec<Term> {
            atoms.iter().copied().filter(|&atom| terms.sort(atom) == sort).collect()
        };
        let choices: Vec<Vec<Term>> = decl.args.iter().map(of_sort).collect();
        if decl.result == Sort::BOOL || choices.iter().any(Vec::is_empty) {
            continue;
        }
        let counts: Vec<u32> = choices.iter().map(|choice| choice.len() as u32).collect();
        let positions: Vec<Sort> = (0..choices.len() as u32).map(Sort).collect();
        for picks in tuples(&counts, &positions).at_most(tuning().hint_applications) {
            let args: Vec<Term> =
                picks.iter().zip(&choices).map(|(&pick, choice)| choice[pick as usize]).collect();
            if args.iter().any(|arg| newest.contains(arg)) {
                now.push(terms.add(Op::Now(symbol), args.clone())?);
                if decl.mutable {
                    next.push(terms.add(Op::Next(symbol), args)?);
                }
            }
        }
    }
    Ok([now, next].concat())
}
