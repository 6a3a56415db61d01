//! The sizes at which a system is run at random.

use kernel::{Sort, Term, Terms};

use super::dynamics::Dynamics;
use super::encoding::Encoding;
use super::naturals::naturals;
use super::smallest::{open_sorts, size_vectors};
use crate::base::control::Deadline;
use crate::base::tuning;

/// Instances with about two, three and four elements in each sort; and one in which the ordered sorts are
/// longer, since runs use them up. The axioms may allow fewer. The formulas say which sorts matter.
pub(crate) fn encodings(
    terms: &Terms,
    dynamics: &Dynamics,
    params: &[Sort],
    formulas: &[Term],
    deadline: &Deadline,
) -> Vec<Encoding> {
    let encoding =
        |sizes: &[u32]| Encoding::new(terms, dynamics, params, &dynamics.resized(sizes.to_vec()), deadline);
    let mut smallest =
        (1..=tuning().smallest_instance).flat_map(|largest| size_vectors(terms, formulas, largest));
    let Some(base) = smallest.find_map(|sizes| encoding(&sizes)) else { return Vec::new() };
    let open = open_sorts(terms, formulas);
    let naturals = naturals(terms);
    let sized = |wanted: &dyn Fn(Sort) -> u32| {
        let mut sizes = base.sizes.clone();
        for &sort in &open {
            let size = &mut sizes[sort.0 as usize];
            let is_window = naturals.iter().any(|natural| natural.sort == sort);
            *size = if is_window { *size + wanted(sort) - 1 } else { wanted(sort).max(*size) };
        }
        sizes
    };
    let mut found: Vec<Encoding> = Vec::new();
    for size in 2..=4 {
        let next = grown(&found.last().unwrap_or(&base).sizes, &sized(&|_| size), &open, &encoding);
        found.extend(next.filter(|next| found.iter().all(|other| other.sizes != next.sizes)));
    }
    if let Some(Encoding { numbered, .. }) = found.last().filter(|last| !last.numbered.is_empty()) {
        let long =
            sized(&|sort| if numbered.contains(&sort) { 5 + u32::from(numbered.len() == 1) } else { 3 });
        let next = grown(&found[0].sizes, &long, &open, &encoding);
        found.extend(next.filter(|next| found.iter().all(|other| other.sizes != next.sizes)));
    }
    if found.is_empty() { vec![base] } else { found }
}

/// As near to the wanted sizes as the axioms allow. `None` if that is no larger.
fn grown(
    from: &[u32],
    wanted: &[u32],
    open: &[Sort],
    encoding: &dyn Fn(&[u32]) -> Option<Encoding>,
) -> Option<Encoding> {
    // One sort may have to be larger than another.
    let stretched = |sort: usize| {
        let mut sizes = wanted.to_vec();
        sizes[sort] += 1;
        open.contains(&Sort(sort as u32)).then(|| encoding(&sizes)).flatten()
    };
    encoding(wanted).or_else(|| (0..wanted.len()).find_map(stretched)).or_else(|| {
        // One sort may be able to grow only once another has.
        (0..2).flat_map(|_| 0..wanted.len()).fold(None, |best: Option<Encoding>, sort| {
            let mut sizes = best.as_ref().map_or(from, |best| &best.sizes).to_vec();
            let is_larger = std::mem::replace(&mut sizes[sort], wanted[sort]) < wanted[sort];
            is_larger.then(|| encoding(&sizes)).flatten().or(best)
        })
    })
}
