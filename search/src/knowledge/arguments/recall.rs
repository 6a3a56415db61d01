//! Takes over the phases that an earlier run found for an argument.

use kernel::{Argument, Matched, Method, Phase, Proof, Property, Terms};

use super::position;
use crate::base::transfer::{Places, Transfer};
use crate::knowledge::Goals;
use crate::premises::hints::hints_mut;

/// Puts them before the last argument of the proof, and has that rest on them. The proof is left as it is if one is
/// about a symbol that is gone. Nothing here checks that they still hold.
pub(crate) fn recall_phases(
    terms: &mut Terms,
    goals: &Goals,
    proof: &mut Proof,
    previous: &Matched,
) -> Option<()> {
    let earlier = &previous.certificate().proof.arguments;
    let mut last = proof.arguments.last()?.clone();
    let twin = earlier.iter().position(|twin| twin.property.name == last.property.name)?;
    let is_found = |number: usize| goals.named(&earlier[number].property.name).is_none();
    let mut is_needed = vec![false; twin + 1];
    is_needed[twin] = true;
    for number in (0..=twin).rev() {
        if is_needed[number] {
            for &phase in earlier[number].phase.after.iter().filter(|&&phase| is_found(phase as usize)) {
                is_needed[phase as usize] = true;
            }
        }
    }

    let mut transfer = Transfer::new(previous.terms(), terms);
    let mut extended = proof.clone();
    extended.arguments.pop();
    for number in (0..twin).filter(|&number| is_needed[number]) {
        let Argument { property, mut method, phase, .. } = earlier[number].clone();
        if let Method::Ranked { ranking, .. } = &mut method {
            ranking.iter_mut().filter_map(hints_mut).for_each(Vec::clear);
        }
        transfer.all(terms, method.places())?;
        let lemma = transfer.term(terms, phase.lemma?)?;
        // A phase that the author has removed since is not there to rest on.
        let after = phase.after.iter().map(|&above| position(&extended, &earlier[above as usize].property));
        let after = after.filter(|&above| (above as usize) < extended.arguments.len()).collect();
        if earlier[twin].phase.after.contains(&(number as u32)) {
            last.phase.after.push(extended.arguments.len() as u32);
        }
        extended.arguments.push(Argument {
            property: Property { name: property.name, ..last.property.clone() },
            uses: last.uses.clone(),
            method,
            phase: Phase { lemma: Some(lemma), after, uniform: Vec::new() },
        });
    }
    extended.arguments.push(last);
    *proof = extended;
    Some(())
}
