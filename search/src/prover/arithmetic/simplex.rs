//! Decides bounds on linear forms over the rationals, and backtracks cheaply (Dutertre and de Moura, CAV 2006).

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;

pub type Unknown = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub fn opposite(self) -> Side {
        match self {
            Side::Lower => Side::Upper,
            Side::Upper => Side::Lower,
        }
    }

    /// Whether a value is on the wrong side of a bound.
    fn excludes(self, bound: &RBig, value: &RBig) -> bool {
        match self {
            Side::Lower => value < bound,
            Side::Upper => value > bound,
        }
    }
}

#[derive(Clone)]
struct Bound<R> {
    value: RBig,
    reason: R,
}

/// The reasons of some bounds, each with a multiplier for its unknown: positive for a lower bound, and negative for an
/// upper one. The multiples of the unknowns add up to 0, and those of the bounds to more.
pub type Contradiction<R> = Vec<(R, RBig)>;

struct Column<R> {
    value: RBig,
    /// By [`Side`].
    bounds: [Option<Bound<R>>; 2],
    /// For a basic unknown, what it is in terms of the others.
    row: Option<BTreeMap<Unknown, RBig>>,
    /// The basic unknowns whose rows have it.
    users: BTreeSet<Unknown>,
}

pub struct Simplex<R> {
    columns: Vec<Column<R>>,
    /// The basic unknowns that may be out of bounds. All others are within theirs.
    suspects: BTreeSet<Unknown>,
    /// The bounds that were replaced.
    trail: Vec<(Unknown, Side, Option<Bound<R>>)>,
    /// The entries that it has written since this was last taken.
    pub work: u64,
}

impl<R> Default for Simplex<R> {
    fn default() -> Simplex<R> {
        Simplex { columns: Vec::new(), suspects: BTreeSet::new(), trail: Vec::new(), work: 0 }
    }
}

impl<R: Copy> Simplex<R> {
    pub fn unknown(&mut self) -> Unknown {
        self.columns.push(Column {
            value: RBig::ZERO,
            bounds: [None, None],
            row: None,
            users: BTreeSet::new(),
        });
        self.columns.len() - 1
    }

    /// A new unknown that is a linear form of others.
    pub fn define(&mut self, form: impl IntoIterator<Item = (Unknown, RBig)>) -> Unknown {
        let defined = self.unknown();
        self.columns[defined].row = Some(BTreeMap::new());
        for (part, factor) in form {
            let share = &factor * &self.columns[part].value;
            self.columns[defined].value += share;
            let row = self.columns[part].row.clone().unwrap_or_else(|| BTreeMap::from([(part, RBig::ONE)]));
            self.add_to_row(defined, &row, &factor);
        }
        defined
    }

    pub fn value(&self, unknown: Unknown) -> &RBig {
        &self.columns[unknown].value
    }

    /// How many of its two bounds the value lies on.
    pub fn tightness(&self, unknown: Unknown) -> usize {
        let Column { value, bounds, .. } = &self.columns[unknown];
        bounds.iter().flatten().filter(|bound| bound.value == *value).count()
    }

    /// A point for [`Simplex::backtrack`].
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn backtrack(&mut self, mark: usize) {
        for (unknown, side, bound) in self.trail.drain(mark..).rev() {
            self.columns[unknown].bounds[side as usize] = bound;
        }
    }

    pub fn bound(
        &mut self,
        unknown: Unknown,
        side: Side,
        value: RBig,
        reason: R,
    ) -> Result<(), Contradiction<R>> {
        let column = &mut self.columns[unknown];
        if column.bounds[side as usize].as_ref().is_some_and(|own| !side.excludes(&value, &own.value)) {
            return Ok(());
        }
        if let Some(other) = &column.bounds[side.opposite() as usize]
            && side.excludes(&value, &other.value)
        {
            return Err(vec![(reason, sign(side)), (other.reason, -sign(side))]);
        }
        let is_outside = side.excludes(&value, &column.value);
        let replaced = column.bounds[side as usize].replace(Bound { value: value.clone(), reason });
        self.trail.push((unknown, side, replaced));
        if is_outside && column.row.is_some() {
            self.suspects.insert(unknown);
        } else if is_outside {
            let change = value - &column.value;
            self.shift(unknown, &change);
        }
        Ok(())
    }

    /// Moves the values into their bounds. It always takes the first unknown that will do, which cannot cycle (Bland).
    pub fn solve(&mut self) -> Result<(), Contradiction<R>> {
        while let Some(&basic) = self.suspects.first() {
            let column = &self.columns[basic];
            let broken = [Side::Lower, Side::Upper].into_iter().find_map(|side| {
                let bound = column.bounds[side as usize].as_ref()?;
                side.excludes(&bound.value, &column.value).then_some((side, bound))
            });
            let (Some((side, bound)), Some(row)) = (broken, &column.row) else {
                self.suspects.remove(&basic);
                continue;
            };
            let obstacle = |part: Unknown, factor: &RBig| {
                let side = if *factor > RBig::ZERO { side.opposite() } else { side };
                let column = &self.columns[part];
                column.bounds[side as usize].as_ref().filter(|bound| bound.value == column.value)
            };
            let Some((&free, factor)) = row.iter().find(|&(&part, factor)| obstacle(part, factor).is_none())
            else {
                let blame = |(&part, factor): (&Unknown, &RBig)| {
                    Some((obstacle(part, factor)?.reason, -sign(side) * factor))
                };
                return Err(row.iter().filter_map(blame).chain([(bound.reason, sign(side))]).collect());
            };
            let change = (&bound.value - &column.value) / factor;
            self.shift(free, &change);
            self.pivot(basic, free);
        }
        Ok(())
    }

    /// Changes the value of an unknown that is not basic.
    fn shift(&mut self, unknown: Unknown, change: &RBig) {
        self.columns[unknown].value += change;
        for user in Vec::from_iter(self.columns[unknown].users.iter().copied()) {
            let Column { value, row: Some(row), .. } = &mut self.columns[user] else { continue };
            *value += change * &row[&unknown];
            self.suspects.insert(user);
            self.work += 1;
        }
    }

    fn pivot(&mut self, leaving: Unknown, entering: Unknown) {
        let mut row = self.columns[leaving].row.take().unwrap_or_default();
        for part in row.keys() {
            self.columns[*part].users.remove(&leaving);
        }
        let Some(factor) = row.remove(&entering) else { return };
        row.insert(leaving, RBig::NEG_ONE);
        let scale = RBig::NEG_ONE / factor;
        for user in std::mem::take(&mut self.columns[entering].users) {
            if let Some(factor) = self.columns[user].row.as_mut().and_then(|row| row.remove(&entering)) {
                self.add_to_row(user, &row, &(factor * &scale));
            }
        }
        self.columns[entering].row = Some(BTreeMap::new());
        self.add_to_row(entering, &row, &scale);
        self.suspects.insert(entering);
    }

    fn add_to_row(&mut self, basic: Unknown, addend: &BTreeMap<Unknown, RBig>, factor: &RBig) {
        let mut row = self.columns[basic].row.take().unwrap_or_default();
        self.work += addend.len() as u64;
        for (&part, coefficient) in addend {
            let entry = row.entry(part).or_insert(RBig::ZERO);
            *entry += coefficient * factor;
            if entry.is_zero() {
                row.remove(&part);
                self.columns[part].users.remove(&basic);
            } else {
                self.columns[part].users.insert(basic);
            }
        }
        self.columns[basic].row = Some(row);
    }
}

fn sign(side: Side) -> RBig {
    match side {
        Side::Lower => RBig::ONE,
        Side::Upper => RBig::NEG_ONE,
    }
}

/// The least multiple of some fractions in which all are integers, if these fit.
pub fn whole_multiple(fractions: &[RBig]) -> Option<Vec<i64>> {
    let mut scale = RBig::ONE;
    for fraction in fractions {
        scale *= RBig::from((fraction * &scale).denominator().clone());
    }
    fractions.iter().map(|fraction| i64::try_from((fraction * &scale).numerator()).ok()).collect()
}
