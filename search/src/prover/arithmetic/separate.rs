//! Finds coefficients under which some vectors are not negative and another is.

use dashu_ratio::RBig;

use super::simplex::{Side, Simplex, whole_multiple};

/// Coefficients of 1 and −1 are tried on up to so many places, since such facts serve in many assignments.
const SPARSE_PLACES: usize = 3;
const SPARSE_TRIES: usize = 20_000;

/// A vector c with c·`target` < 0, and c·k ≥ 0 for each k in `kinds`. There is none if the target is in their cone.
pub fn separate(kinds: &[Vec<i64>], target: &[i64]) -> Option<Vec<i64>> {
    let general = by_simplex(kinds, target, &vec![true; target.len()])?;
    let mut search = Sparse { kinds, target, chosen: Vec::new(), tries: 0 };
    if (1..=SPARSE_PLACES).any(|places| search.extend(0, places)) {
        let mut coefficients = vec![0; target.len()];
        search.chosen.iter().for_each(|&(place, sign)| coefficients[place] = sign);
        return Some(coefficients);
    }
    let mut best = general;
    for place in (0..target.len()).rev() {
        let allowed: Vec<bool> = (0..target.len()).map(|own| own != place && best[own] != 0).collect();
        if best[place] != 0
            && let Some(fewer) = by_simplex(kinds, target, &allowed)
        {
            best = fewer;
        }
    }
    let signs: Vec<i64> = best.iter().map(|coefficient| coefficient.signum()).collect();
    let is_enough = product(&signs, target) < 0 && kinds.iter().all(|kind| product(&signs, kind) >= 0);
    Some(if is_enough { signs } else { best })
}

pub fn product(left: &[i64], right: &[i64]) -> i128 {
    left.iter()
        .zip(right)
        .fold(0, |sum, (&left, &right)| sum.saturating_add(i128::from(left) * i128::from(right)))
}

fn by_simplex(kinds: &[Vec<i64>], target: &[i64], allowed: &[bool]) -> Option<Vec<i64>> {
    let mut simplex = Simplex::<()>::default();
    let unknowns: Vec<_> = target.iter().map(|_| simplex.unknown()).collect();
    let rows = kinds.iter().map(|kind| (&kind[..], Side::Lower, RBig::ZERO));
    for (vector, side, bound) in rows.chain([(target, Side::Upper, RBig::NEG_ONE)]) {
        let places = (0..target.len()).filter(|&place| allowed[place] && vector[place] != 0);
        let row = simplex.define(places.map(|place| (unknowns[place], vector[place].into())));
        simplex.bound(row, side, bound, ()).ok()?;
    }
    simplex.solve().ok()?;
    whole_multiple(&Vec::from_iter(unknowns.iter().map(|&unknown| simplex.value(unknown).clone())))
}

struct Sparse<'a> {
    kinds: &'a [Vec<i64>],
    target: &'a [i64],
    chosen: Vec<(usize, i64)>,
    tries: usize,
}

impl Sparse<'_> {
    /// Whether `more` further places, from `first` on, can be chosen.
    fn extend(&mut self, first: usize, more: usize) -> bool {
        if more == 0 {
            self.tries += 1;
            let at = |vector: &[i64]| -> i128 {
                self.chosen.iter().map(|&(place, sign)| i128::from(sign) * i128::from(vector[place])).sum()
            };
            return at(self.target) < 0 && self.kinds.iter().all(|kind| at(kind) >= 0);
        }
        for choice in (first..self.target.len()).flat_map(|place| [(place, 1), (place, -1)]) {
            self.chosen.push(choice);
            if self.tries < SPARSE_TRIES && self.extend(choice.0 + 1, more - 1) {
                return true;
            }
            self.chosen.pop();
        }
        false
    }
}
