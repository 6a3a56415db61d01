//! Finite structures with two states, and the meaning of a term in them, straight from its definition.

use kernel::{Op, Sort, Symbol, Term, Terms};

use super::Dice;

#[derive(Clone, Debug)]
pub struct World {
    /// By sort.
    pub sizes: Vec<u32>,
    /// By symbol; the last argument varies fastest.
    pub now: Vec<Vec<u32>>,
    pub next: Vec<Vec<u32>>,
}

/// All tuples below these sizes; the last place varies fastest.
pub fn tuples(sizes: &[u32]) -> Vec<Vec<u32>> {
    sizes.iter().fold(vec![Vec::new()], |shorter, &size| {
        shorter.iter().flat_map(|tuple| (0..size).map(move |last| [&tuple[..], &[last]].concat())).collect()
    })
}

/// A total order, a partial one, or any relation at all.
fn order(dice: &mut Dice, size: usize) -> Vec<u32> {
    let (height, width): (Vec<_>, Vec<_>) = (0..size).map(|_| (dice.below(999), dice.below(999))).unzip();
    let kind = dice.below(5);
    let mut related = |x: usize, y: usize| match kind {
        0 | 1 => height[x] < height[y],
        2 | 3 => height[x] < height[y] && width[x] < width[y],
        _ => dice.chance(if x == y { 10 } else { 60 }),
    };
    (0..size * size).map(|cell| related(cell / size, cell % size).into()).collect()
}

impl World {
    /// The second state is close to the first. Sorts other than `bool` and enums have `size` elements.
    pub fn random(dice: &mut Dice, terms: &Terms, size: u32) -> World {
        let size_of = |sort| match terms.values(Sort(sort)).len() {
            0 if sort == 0 => 2,
            0 => size,
            values => values as u32,
        };
        let sizes: Vec<u32> = (0..terms.sorts().len() as u32).map(size_of).collect();
        let mut now = Vec::new();
        let mut next = Vec::new();
        for decl in terms.symbols() {
            let rows: u32 = decl.args.iter().map(|sort| sizes[sort.0 as usize]).product();
            let range = sizes[decl.result.0 as usize] as usize;
            let is_order = decl.args.len() == 2;
            let table = |dice: &mut Dice| match is_order {
                true => order(dice, size as usize),
                false => (0..rows).map(|_| dice.below(range) as u32).collect(),
            };
            let before = table(dice);
            let changes = decl.mutable && dice.chance(if is_order { 25 } else { 75 });
            next.push(if changes { table(dice) } else { before.clone() });
            now.push(before);
        }
        World { sizes, now, next }
    }

    pub fn tuples(&self, sorts: &[Sort]) -> Vec<Vec<u32>> {
        tuples(&sorts.iter().map(|sort| self.sizes[sort.0 as usize]).collect::<Vec<_>>())
    }

    /// Every table that the symbol could have.
    pub fn tables(&self, terms: &Terms, symbol: Symbol) -> Vec<Vec<u32>> {
        let decl = &terms.symbols()[symbol.0 as usize];
        self.tuples(&vec![decl.result; self.tuples(&decl.args).len()])
    }

    /// Every state that differs from the first one only in these symbols.
    pub fn states(&self, terms: &Terms, varying: &[Symbol]) -> Vec<Vec<Vec<u32>>> {
        let mut states = vec![self.now.clone()];
        for &symbol in varying {
            let tables = self.tables(terms, symbol);
            states = states.iter().flat_map(|state| vec![state.clone(); tables.len()]).collect();
            for (state, table) in states.iter_mut().zip(tables.iter().cycle()) {
                state[symbol.0 as usize] = table.clone();
            }
        }
        states
    }

    pub fn step(&self, now: &[Vec<u32>], next: &[Vec<u32>]) -> World {
        World { sizes: self.sizes.clone(), now: now.into(), next: next.into() }
    }

    /// The second state, as the first.
    pub fn after(&self) -> World {
        self.step(&self.next, &self.next)
    }

    pub fn holds(&self, terms: &Terms, formula: Term, params: &[u32]) -> bool {
        self.value(terms, formula, params) == 1
    }

    pub fn value(&self, terms: &Terms, term: Term, params: &[u32]) -> u32 {
        self.under(terms, term, params, &mut Vec::new())
    }

    fn under(&self, terms: &Terms, term: Term, params: &[u32], bound: &mut Vec<u32>) -> u32 {
        let node = terms.node(term);
        let mut of = |arg: Term| self.under(terms, arg, params, bound);
        match &node.op {
            Op::Bound(index, _) => bound[bound.len() - 1 - *index as usize],
            Op::Param(index, _) => params[*index as usize],
            Op::Value(_, index) => *index,
            Op::Now(symbol) | Op::Next(symbol) => {
                let state = if matches!(node.op, Op::Now(_)) { &self.now } else { &self.next };
                let place = |row, &arg: &Term| row * self.sizes[terms.sort(arg).0 as usize] + of(arg);
                state[symbol.0 as usize][node.args.iter().fold(0, place) as usize]
            }
            Op::Not => 1 - of(node.args[0]),
            Op::And => node.args.iter().all(|&arg| of(arg) == 1).into(),
            Op::Or => node.args.iter().any(|&arg| of(arg) == 1).into(),
            Op::Eq => (of(node.args[0]) == of(node.args[1])).into(),
            Op::Ite if of(node.args[0]) == 1 => of(node.args[1]),
            Op::Ite => of(node.args[2]),
            Op::Forall(sorts) => self.for_all(terms, sorts, node.args[0], params, bound).into(),
            Op::Number(_) | Op::Add | Op::Multiply(_) | Op::Divide(_) | Op::AtMost | Op::Sum(_) => {
                panic!("a term with integers needs `Numbers`")
            }
        }
    }

    fn for_all(
        &self,
        terms: &Terms,
        sorts: &[Sort],
        body: Term,
        params: &[u32],
        bound: &mut Vec<u32>,
    ) -> bool {
        let Some((sort, rest)) = sorts.split_first() else {
            return self.under(terms, body, params, bound) == 1;
        };
        (0..self.sizes[sort.0 as usize]).all(|element| {
            bound.push(element);
            let holds = self.for_all(terms, rest, body, params, bound);
            bound.pop();
            holds
        })
    }
}
