//! Finds the fewest swaps that pair tuples off, so that a hint can name them.

use super::needs::{ConditionId, Permutable};

/// As few swaps of `movable` tuples as pair each tuple with one whose need is `met`. They are
/// pairs of tuples laid end to end.
pub fn fewest_swaps(
    permutable: &Permutable,
    mut met: impl FnMut(ConditionId) -> bool,
    movable: impl Fn(usize) -> bool,
) -> Option<Vec<usize>> {
    let Permutable { width, swaps, ref pairings, strict, .. } = *permutable;
    let mut matrix = |strict| -> Vec<Vec<bool>> {
        pairings
            .chunks(width)
            .map(|row| row.iter().map(|change| met(change.select(strict))).collect())
            .collect()
    };
    let matching = Matching {
        conserved: matrix(false),
        reduced: strict.then(|| matrix(true)),
        movable: (0..width).map(movable).collect(),
    };
    let mut image: Vec<usize> = (0..width).collect();
    // No permutation takes as many swaps as there are tuples.
    let mut tuples =
        (0..width.min(swaps as usize + 1)).find_map(|count| matching.extend(&mut image, count))?;
    tuples.reverse();
    Some(tuples)
}

/// Which tuple after the step may be paired with which before it.
struct Matching {
    conserved: Vec<Vec<bool>>,
    /// Present if some pair must be reduced.
    reduced: Option<Vec<Vec<bool>>>,
    movable: Vec<bool>,
}

impl Matching {
    /// Completes the bijection `image` with at most `left` more swaps, and returns their tuples,
    /// last first. Giving one ill-paired tuple its final partner always saves a swap, so trying
    /// each partner for it misses nothing.
    fn extend(&self, image: &mut [usize], left: usize) -> Option<Vec<usize>> {
        let range = || 0..image.len();
        let grown: Vec<usize> = range().filter(|&low| !self.conserved[low][image[low]]).collect();
        let pairs = |table: &Vec<Vec<bool>>, low: usize| -> Vec<(usize, usize)> {
            range()
                .filter(|&other| other != low && table[low][image[other]])
                .map(|other| (low, other))
                .collect()
        };
        let exchanges = match (grown.first(), &self.reduced) {
            (None, None) => return Some(Vec::new()),
            (None, Some(reduced)) if range().any(|low| reduced[low][image[low]]) => return Some(Vec::new()),
            _ if left == 0 || grown.len() > 2 * left => return None,
            (Some(&low), _) => pairs(&self.conserved, low),
            (None, Some(reduced)) => range().flat_map(|low| pairs(reduced, low)).collect(),
        };
        for (low, other) in exchanges {
            if self.movable[image[low]] && self.movable[image[other]] {
                image.swap(low, other);
                let rest = self.extend(image, left - 1);
                image.swap(low, other);
                if let Some(rest) = rest {
                    return Some([rest, vec![image[other], image[low]]].concat());
                }
            }
        }
        None
    }
}
