//! Random constructor trees with random hints, for a property and a transition with one node each.

use kernel::{Constructor, Hint, Site, Sort, Tense, Term};

use super::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Bin,
    Pos,
    Pw,
    Lex,
    Lin,
    DomPw,
    DomPerm(u32),
    DomLex,
    DomLin,
    Any,
}

pub fn tree(draft: &mut Draft, dice: &mut Dice, kind: Kind, depth: usize) -> Vec<Constructor> {
    let mut grower = Grower { draft, dice, tree: Vec::new() };
    grower.grow(kind, depth, &[]);
    grower.tree
}

pub fn without_hints(tree: &[Constructor]) -> Vec<Constructor> {
    let mut tree = tree.to_vec();
    for constructor in &mut tree {
        use Constructor::*;
        if let DomPw { hints, .. } | DomPerm { hints, .. } | DomLex { hints, .. } | DomLin { hints, .. } =
            constructor
        {
            hints.clear();
        }
    }
    tree
}

struct Grower<'a> {
    draft: &'a mut Draft,
    dice: &'a mut Dice,
    tree: Vec<Constructor>,
}

impl Grower<'_> {
    fn grow(&mut self, kind: Kind, depth: usize, outer: &[Sort]) {
        use Kind::*;
        let kind = match kind {
            Any if depth == 0 => self.dice.pick(&[Bin, Bin, Bin, Pos]),
            Any => self.dice.pick(&[Pw, Lex, Lin, DomPw, DomPerm(1), DomLex, DomLin]),
            kind => kind,
        };
        // Pairs are costly to quantify over, so they stay at the top of shallow trees.
        let pair = depth == 1 && outer.is_empty() && !matches!(kind, DomPerm(2..)) && self.dice.chance(20);
        let sorts: &[Sort] = if pair { &[NODE, BOOL] } else { &[NODE] };
        let scope = [&[NODE], outer].concat();
        let inner = [outer, sorts].concat();
        let tuple = binders(sorts);
        let order = self.order(pair);
        let parts = 1 + self.dice.below(3);
        let constructor = match kind {
            Bin | Any => Constructor::Bin { formula: self.formula(&scope) },
            Pos => Constructor::Pos { terms: self.terms(sorts, &scope, Tense::State), order },
            Pw => Constructor::Pw { parts: parts as u32 },
            Lex => Constructor::Lex { parts: parts as u32 },
            Lin => Constructor::Lin { guards: (0..parts).map(|_| self.formula(&scope)).collect() },
            DomPw => Constructor::DomPw { tuple, hints: self.hints(&[Site::Shrinks], sorts, outer, 0) },
            DomPerm(swaps) => Constructor::DomPerm {
                tuple,
                swaps,
                hints: self.hints(&[Site::Shrinks, Site::Swaps], sorts, outer, swaps),
            },
            DomLex => Constructor::DomLex {
                tuple,
                order,
                hints: self.hints(&[Site::Shrinks, Site::Outweighs], sorts, outer, 0),
            },
            DomLin => {
                let guard = self.formula(&[&scope, sorts].concat());
                Constructor::DomLin {
                    tuple,
                    order,
                    guard,
                    hints: self.hints(&[Site::Stays, Site::Moves], sorts, outer, 0),
                }
            }
        };
        self.tree.push(constructor);
        match kind {
            Bin | Pos | Any => {}
            Pw | Lex | Lin => (0..parts).for_each(|_| self.grow(Any, depth - 1, outer)),
            DomPw | DomPerm(_) | DomLex | DomLin => self.grow(Any, depth - 1, &inner),
        }
    }

    /// Half of them are about the innermost node, so that ranks differ from tuple to tuple.
    fn formula(&mut self, scope: &[Sort]) -> Term {
        match self.dice.chance(50) {
            true => {
                self.draft.term(&format!("(p ${})", scope.iter().rposition(|&sort| sort == NODE).unwrap()))
            }
            false => self.terms(&[BOOL], scope, Tense::State)[0],
        }
    }

    fn terms(&mut self, sorts: &[Sort], scope: &[Sort], tense: Tense) -> Vec<Term> {
        let mut random = Random::new(self.dice, &mut self.draft.terms);
        sorts.iter().map(|&sort| random.term(sort, scope, tense, 1)).collect()
    }

    /// A world may make `lt` and `ahead` total, partial or cyclic, and may change `ahead`.
    fn order(&mut self, pair: bool) -> Term {
        let of_pairs = ["(or (lt $1 $3) (and (= $1 $3) (not $2:bool) $4:bool))", "(ahead $1 $3)"];
        let of_nodes = [
            "(lt $1 $2)",
            "(lt $2 $1)",
            "(ahead $1 $2)",
            "(ahead $1 $2)",
            "(and (p $2) (not (p $1)))",
            "(and (= $1 $0) (not (= $2 $0)))",
            "(= (f $1) $2)",
        ];
        self.draft.term(self.dice.pick(if pair { &of_pairs } else { &of_nodes }))
    }

    fn hints(&mut self, sites: &[Site], sorts: &[Sort], outer: &[Sort], swaps: u32) -> Vec<Hint> {
        let hint = |_| {
            let site = self.dice.pick(sites);
            let transition = self.dice.pick(&[None, Some(0), Some(0), Some(1)]);
            let grew = if site == Site::Outweighs { sorts } else { &[] };
            let scope = [&[NODE], outer, outer, grew, &[NODE][..usize::from(transition.is_some())]].concat();
            let copies = match site {
                Site::Swaps => 2 * self.dice.below(swaps as usize + 1),
                Site::Moves => 2,
                _ => 1,
            };
            Hint { site, transition, terms: self.terms(&sorts.repeat(copies), &scope, Tense::Step) }
        };
        (0..3).map(hint).collect()
    }
}
