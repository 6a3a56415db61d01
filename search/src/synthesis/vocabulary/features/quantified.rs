//! The features with a quantifier that the model does not spell out. Each is made from those of `symbols`.

use kernel::{Op, Result, Sort, Term, Terms};

use super::list::{Feature, FeatureList};
use crate::base::sorts::sorts;
use crate::base::structures::{Role, Roles};
use crate::base::tuning;
use crate::synthesis::vocabulary::atom::{AtomKind, AtomOrigin};

/// "Some element has a larger key than this one", and "a smaller", where the keys never change.
pub(super) fn add_extremes(list: &mut FeatureList, atoms: &[Feature]) -> Result<()> {
    for &Feature { formula, ref sorts, is_rigid, has_params, .. } in atoms {
        let node = list.terms.node(formula);
        let keys: Vec<&Op> = node.args.iter().map(|&arg| &list.terms.node(arg).op).collect();
        let compares =
            matches!(node.op, Op::Now(_)) && matches!(keys[..], [one @ Op::Now(_), other] if one == other);
        if compares && is_rigid && !has_params && sorts.len() == 2 {
            for variable in list.terms.params(list.first, sorts)? {
                for case in [formula, list.terms.not(formula)?] {
                    let some = list.terms.exists(&[variable], case)?;
                    list.add_quantified(some, AtomKind::Extreme.found_in(AtomOrigin::Search))?;
                }
            }
        }
    }
    Ok(())
}

/// An atom or its negation, with a witness for its variable at `place`.
#[derive(Clone, Copy)]
struct Mention<'a> {
    atom: &'a Feature,
    place: usize,
    holds: bool,
}

impl Mention<'_> {
    fn is_equality(&self) -> bool {
        self.atom.class.kind == AtomKind::Equality
    }

    /// The sort of the sets of which this says that the witness is a member. Any immutable relation between two
    /// sorts may be a membership that is axiomatised by hand.
    fn set_sort(&self, terms: &Terms, roles: &Roles) -> Option<Sort> {
        let (&Op::Now(symbol), &[one, other]) = (&terms.node(self.atom.formula).op, &self.atom.sorts[..])
        else {
            return None;
        };
        let is_member = match roles.of(symbol) {
            Some(role) => role == Role::Membership && self.place == 0,
            None => self.atom.is_rigid && one != other,
        };
        if is_member { Some(self.atom.sorts[1 - self.place]) } else { None }
    }
}

/// The places of a sort in the simplest atoms, each as it holds and then as it fails.
fn mentions(atoms: &[Feature], sort: Sort) -> Vec<[Mention<'_>; 2]> {
    use AtomKind::*;
    let mut mentions = Vec::new();
    for atom in atoms.iter().filter(|atom| !atom.has_params) {
        let places = match atom.class.kind {
            Equality => 1,
            Relation | EnumTest | MutableValue | RigidValue => atom.sorts.len(),
            _ => 0,
        };
        for place in (0..places).filter(|&place| atom.sorts[place] == sort) {
            mentions.push([true, false].map(|holds| Mention { atom, place, holds }));
        }
    }
    mentions
}

/// "Some element is related to these, and has that property": of any two atoms, and of three if the first says
/// that it is a member of something.
pub(super) fn add_witnesses(list: &mut FeatureList, atoms: &[Feature], roles: &Roles) -> Result<()> {
    for sort in sorts(list.terms) {
        let mentions = mentions(atoms, sort);
        add_pairs(list, &mentions, roles)?;
        add_triples(list, &mentions, roles)?;
        add_bounds(list, &mentions, atoms, roles)?;
    }
    Ok(())
}

fn add_pairs(list: &mut FeatureList, mentions: &[[Mention; 2]], roles: &Roles) -> Result<()> {
    let limit = list.made.len() + tuning().atoms_of_kind;
    for (number, &[guard, _]) in mentions.iter().enumerate().filter(|(_, [guard, _])| !guard.is_equality()) {
        let set = guard.set_sort(list.terms, roles);
        for (other, signs) in mentions.iter().enumerate().filter(|&(other, _)| other != number) {
            // Two atoms that both hold are taken in one order only.
            for &second in signs.iter().filter(|second| other > number || !second.holds) {
                if list.made.len() < limit {
                    conjoin(list, &[guard, second], set)?;
                }
            }
        }
    }
    Ok(())
}

/// "Some member has a number above this one", and the like; also with one more atom about the member.
fn add_bounds(
    list: &mut FeatureList,
    mentions: &[[Mention; 2]],
    atoms: &[Feature],
    roles: &Roles,
) -> Result<()> {
    let limit = list.made.len() + tuning().atoms_of_kind;
    for &[guard, _] in mentions {
        let Some(set) = guard.set_sort(list.terms, roles) else { continue };
        let bounds = bounds(list.terms, atoms, guard.atom.sorts[guard.place]);
        for &bound in &bounds {
            conjoin(list, &[guard, bound], Some(set))?;
        }
        let is_relation =
            |other: &&Mention| other.atom.class.kind == AtomKind::Relation && !other.atom.is_rigid;
        for &third in mentions.as_flattened().iter().filter(is_relation) {
            for &bound in &bounds {
                if list.made.len() < limit {
                    conjoin(list, &[guard, bound, third], Some(set))?;
                }
            }
        }
    }
    Ok(())
}

/// The atoms that compare a mutable function of a member with a variable.
fn bounds<'a>(terms: &Terms, atoms: &'a [Feature], member: Sort) -> Vec<Mention<'a>> {
    let mut bounds = Vec::new();
    for atom in
        atoms.iter().filter(|atom| atom.class.kind == AtomKind::Nested { functions: 1 } && !atom.is_rigid)
    {
        let Op::Now(relation) = terms.node(atom.formula).op else { continue };
        let order = &terms.symbols()[relation.0 as usize];
        if order.mutable || !matches!(order.args[..], [one, other] if one == other && one != member) {
            continue;
        }
        for place in (0..atom.sorts.len()).filter(|&place| atom.sorts[place] == member) {
            bounds.extend([true, false].map(|holds| Mention { atom, place, holds }));
        }
    }
    bounds
}

fn add_triples(list: &mut FeatureList, mentions: &[[Mention; 2]], roles: &Roles) -> Result<()> {
    let limit = list.made.len() + tuning().atoms_of_kind;
    for &[guard, _] in mentions {
        let Some(set) = guard.set_sort(list.terms, roles) else { continue };
        let mut others = mentions.to_vec();
        others.retain(|[other, _]| !other.is_equality() && !other.atom.sorts.contains(&set));
        for (number, signs) in others.iter().enumerate() {
            for &second in signs {
                for &third in others[number + 1..].as_flattened() {
                    if list.made.len() < limit {
                        conjoin(list, &[guard, second, third], Some(set))?;
                    }
                }
            }
        }
    }
    Ok(())
}

/// Adds that some witness satisfies all the mentions. With a `set`, also that some set has no such witness.
fn conjoin(list: &mut FeatureList, mentions: &[Mention], set: Option<Sort>) -> Result<()> {
    let shares =
        mentions.iter().map(|one| one.atom.sorts.len() - 1).sum::<usize>() > tuning().unshared_variables;
    list.reuse_variables();
    let witness = list.variable(mentions[0].atom.sorts[mentions[0].place])?;
    let mut variables: Vec<Term> = Vec::new();
    let mut parts = Vec::new();
    for &Mention { atom, place, holds } in mentions {
        let mut args = Vec::new();
        for (own, &sort) in atom.sorts.iter().enumerate() {
            let fits =
                |variable: &&Term| shares && list.terms.sort(**variable) == sort && !args.contains(*variable);
            if own == place {
                args.push(witness);
            } else if let Some(&shared) = variables.iter().find(fits) {
                args.push(shared);
            } else {
                let new = list.variable(sort)?;
                variables.push(new);
                args.push(new);
            }
        }
        let open = list.terms.params(list.first, &atom.sorts)?;
        let part = list.terms.replace(atom.formula, &open, &args)?;
        parts.push(if holds { part } else { list.terms.not(part)? });
    }
    if variables.len() > tuning().atom_variables || mentions.iter().all(|one| one.atom.is_rigid) {
        return Ok(());
    }
    let all = list.terms.and(parts)?;
    let some = list.terms.exists(&[witness], all)?;
    let before = list.made.len();
    let kind = AtomKind::Witness { atoms: mentions.len() as u32, in_set: set.is_some() };
    list.add_quantified(some, kind.found_in(AtomOrigin::Search))?;
    if set.is_some() {
        list.quantify_further(before, set)?;
    }
    Ok(())
}
