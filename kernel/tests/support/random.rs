//! Random terms. They are made with `Terms::add` alone, so they owe nothing to the kernel's binding.

use kernel::{Op, Sort, Symbol, Tense, Term, Terms};

use super::{BOOL, Dice, NODE, PHASE};

pub struct Random<'a> {
    pub dice: &'a mut Dice,
    pub terms: &'a mut Terms,
    /// The symbols to draw from.
    pub symbols: Vec<Symbol>,
    bound: Vec<Sort>,
}

impl<'a> Random<'a> {
    pub fn new(dice: &'a mut Dice, terms: &'a mut Terms) -> Random<'a> {
        let symbols = (0..terms.symbols().len() as u32).map(Symbol).collect();
        Random { dice, terms, symbols, bound: Vec::new() }
    }

    /// A closed term whose `Param`s have the sorts of `scope`.
    pub fn term(&mut self, sort: Sort, scope: &[Sort], tense: Tense, depth: usize) -> Term {
        let (op, sorts) = self.head(sort, scope, tense, depth);
        let outer = self.bound.len();
        if let Op::Forall(bound) = &op {
            self.bound.extend(bound);
        }
        let args = sorts.iter().map(|&sort| self.term(sort, scope, tense, depth.saturating_sub(1))).collect();
        self.bound.truncate(outer);
        self.terms.add(op, args).unwrap()
    }

    fn head(&mut self, sort: Sort, scope: &[Sort], tense: Tense, depth: usize) -> (Op, Vec<Sort>) {
        let mut heads = Vec::new();
        let params = (0..).zip(scope).map(|(index, &of)| (Op::Param(index, of), of));
        let bound = (0..).zip(self.bound.iter().rev()).map(|(index, &of)| (Op::Bound(index, of), of));
        for (op, _) in params.chain(bound).filter(|&(_, of)| of == sort) {
            heads.extend(vec![(op, Vec::new()); 3]);
        }
        heads.extend((0..self.terms.values(sort).len() as u32).map(|index| (Op::Value(sort, index), vec![])));
        for &symbol in &self.symbols {
            let decl = &self.terms.symbols()[symbol.0 as usize];
            let ends = depth > 0 || sort == BOOL || decl.args.is_empty();
            if decl.result == sort && ends && (!decl.mutable || tense > Tense::Rigid) {
                let next = decl.mutable && tense == Tense::Step && self.dice.chance(50);
                let head = (if next { Op::Next(symbol) } else { Op::Now(symbol) }, decl.args.clone());
                heads.extend(vec![head; if decl.args.len() == 1 && sort == BOOL { 3 } else { 1 }]);
            }
        }
        if depth > 0 {
            heads.push((Op::Ite, vec![BOOL, sort, sort]));
        }
        if depth > 0 && sort == BOOL {
            let bound = self.dice.pick(&[&[NODE][..], &[NODE], &[NODE, NODE], &[NODE, PHASE], &[BOOL]]);
            heads.extend([
                (Op::Not, vec![BOOL]),
                (Op::Not, vec![BOOL]),
                (Op::And, vec![BOOL; self.dice.pick(&[0, 1, 2, 2, 2, 3])]),
                (Op::Or, vec![BOOL; self.dice.pick(&[0, 1, 2, 2, 2, 3])]),
                (Op::Eq, vec![NODE; 2]),
                (Op::Eq, vec![self.dice.pick(&[BOOL, PHASE]); 2]),
                (Op::Forall(bound.into()), vec![BOOL]),
                (Op::Forall(vec![NODE]), vec![BOOL]),
            ]);
        }
        self.dice.pick(&heads)
    }
}
