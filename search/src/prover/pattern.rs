//! Compiles the conjuncts of a universal formula, for the search for their violated instances.

use std::cell::Cell;

use kernel::{Op, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::Skeleton;
use super::equality::Signature;
use super::truth::MISSING;
use crate::base::{is_enum, tuning};
use syntax::subterms;

pub enum PatternCode {
    Variable(usize),
    Proposition(usize),
    /// With the value to give if there is no such term.
    Function(Signature, u32),
    Relation(Signature),
    /// Of the holes of its skeleton.
    Sum(Signature),
    Number(i64),
    Add,
    Multiply(i64),
    Divide(i64),
    AtMost,
    /// A formula as an argument.
    TruthValue,
    Equal,
    Choice,
    Not,
    And,
    Or,
    Iff,
    Ite,
    Forall(usize, Vec<Sort>),
}

pub struct PatternInstruction {
    pub code: PatternCode,
    pub args: Vec<usize>,
    /// The slots of the variables that it depends on.
    pub slots: u64,
    /// How deeply it nests quantified variables.
    pub nesting: usize,
}

/// One conjunct of a universal's body, ready to evaluate. Its variables have slots in the order
/// in which search assigns them; those of nested quantifiers follow.
pub struct Pattern {
    /// For each slot that is searched, the position of its variable in the universal, and its sort.
    pub variables: Vec<(usize, Sort)>,
    /// Whether an instance can bring in terms or quantifiers besides its arguments.
    pub productive: bool,
    pub code: Vec<PatternInstruction>,
    pub body: usize,
    /// The left side, if the body is an equation for a function in the next state.
    pub updated: Option<usize>,
    /// The symbols and the sorts that its values depend on.
    pub heads: Vec<Signature>,
    pub sorts: Vec<Sort>,
    /// A fingerprint of these, and a cost up to which no instance was violated at that time.
    pub satisfied: Cell<(u64, u32)>,
}

impl Pattern {
    /// A conjunct with too many variables is left out.
    pub fn of_conjuncts(terms: &Terms, universal: Term) -> Vec<Pattern> {
        let node = terms.node(universal);
        let Op::Forall(sorts) = &node.op else { return Vec::new() };
        let mut pending = vec![node.args[0]];
        let mut patterns = Vec::new();
        while let Some(conjunct) = pending.pop() {
            match terms.node(conjunct) {
                kernel::Node { op: Op::And, args } => pending.extend(args.iter().rev()),
                _ => patterns.extend(Pattern::new(terms, sorts, conjunct)),
            }
        }
        patterns
    }

    fn new(terms: &Terms, sorts: &[Sort], body: Term) -> Option<Pattern> {
        let indices = search_order(terms, body);
        let positions = indices.iter().map(|&index| sorts.len() - 1 - index as usize);
        let variables = positions.map(|position| (position, sorts[position])).collect();
        let mut compiler =
            Compiler { terms, indices, code: Vec::new(), done: FxHashMap::default(), productive: false };
        let node = terms.node(body);
        let parts = subterms(terms, [body]);
        let mut sorts: Vec<Sort> = parts.iter().map(|&part| terms.sort(part)).collect();
        sorts.sort_unstable();
        sorts.dedup();
        let body = compiler.compile(body, 0)?;
        let is_update = matches!(compiler.code[body].code, PatternCode::Equal)
            && matches!(terms.node(node.args[0]).op, Op::Next(_));
        let updated = is_update.then(|| compiler.code[body].args[0]);
        let heads = compiler.code.iter().filter_map(|instruction| match instruction.code {
            PatternCode::Function(head, _) | PatternCode::Relation(head) => Some(head),
            _ => None,
        });
        let heads = heads.collect::<FxHashSet<_>>().into_iter().collect();
        Some(Pattern {
            variables,
            productive: compiler.productive,
            code: compiler.code,
            body,
            updated,
            heads,
            sorts,
            satisfied: Cell::default(),
        })
    }
}

/// The loose indices of a body, in an order that lets search give up on a tuple early: each next
/// variable is one of the disjunct that lacks the fewest, and negated relations count first, since
/// few tuples falsify them.
fn search_order(terms: &Terms, body: Term) -> Vec<u32> {
    // Subformulas are shared, so there may be exponentially many.
    let most = tuning().ordered_disjuncts;
    let mut disjuncts = Vec::new();
    let mut pending = vec![(body, true)];
    while let Some((part, positive)) = pending.pop() {
        let node = terms.node(part);
        match (&node.op, positive) {
            (Op::Not, _) => pending.push((node.args[0], !positive)),
            (Op::Or, true) | (Op::And, false) if most.has_room(disjuncts.len() + pending.len()) => {
                pending.extend(node.args.iter().rev().map(|&arg| (arg, positive)));
            }
            (op, _) => {
                let weakness = match (op, positive) {
                    (Op::Now(_) | Op::Next(_) | Op::Eq, false) => 0,
                    (Op::Forall(_), _) => 8,
                    _ => 3,
                };
                let mut indices = Vec::new();
                loose_indices(terms, part, 0, &mut indices, &mut FxHashMap::default());
                disjuncts.push((weakness, indices));
            }
        }
    }
    let mut order = Vec::new();
    loop {
        disjuncts.iter_mut().for_each(|(_, indices)| indices.retain(|index| !order.contains(index)));
        disjuncts.retain(|(_, indices)| !indices.is_empty());
        match disjuncts.iter().min_by_key(|(weakness, indices)| weakness + 2 * indices.len()) {
            Some((_, indices)) => order.push(indices[0]),
            None => return order,
        }
    }
}

/// The loose indices of a term, in order of first occurrence.
fn loose_indices(
    terms: &Terms,
    term: Term,
    depth: u32,
    found: &mut Vec<u32>,
    seen: &mut FxHashMap<(Term, u32), ()>,
) {
    if terms.is_closed(term) || seen.insert((term, depth), ()).is_some() {
        return;
    }
    let node = terms.node(term);
    match &node.op {
        &Op::Bound(index, _) if index >= depth && !found.contains(&(index - depth)) => {
            found.push(index - depth)
        }
        op => {
            let depth = depth + op.binders().len() as u32;
            node.args.iter().for_each(|&arg| loose_indices(terms, arg, depth, found, seen));
        }
    }
}

struct Compiler<'a> {
    terms: &'a Terms,
    indices: Vec<u32>,
    code: Vec<PatternInstruction>,
    done: FxHashMap<(Term, usize), usize>,
    productive: bool,
}

impl Compiler<'_> {
    fn compile(&mut self, term: Term, depth: usize) -> Option<usize> {
        if let Some(&index) = self.done.get(&(term, depth)) {
            return Some(index);
        }
        let terms = self.terms;
        let free = self.indices.len() + depth;
        let node = terms.node(term);
        let inner = if let Op::Forall(sorts) = &node.op { sorts.len() } else { 0 };
        if free + inner >= 63 {
            return None;
        }
        let skeleton = matches!(node.op, Op::Sum(_)).then(|| Skeleton::of(terms, term));
        let mut args: Vec<usize> = match &skeleton {
            Some(Skeleton { holes, .. }) => holes
                .iter()
                .map(|&(hole, above)| self.compile(hole, depth + above as usize))
                .collect::<Option<_>>()?,
            None => node.args.iter().map(|&arg| self.compile(arg, depth + inner)).collect::<Option<_>>()?,
        };
        let mut slots = args.iter().fold(0, |slots, &arg| slots | self.code[arg].slots) & ((1 << free) - 1);
        let is_formula = terms.sort(term) == Sort::BOOL;
        let code = match node.op {
            Op::Bound(index, _) => {
                let slot = match (index as usize).checked_sub(depth) {
                    Some(outer) => self.indices.iter().position(|&index| index as usize == outer)?,
                    None => free - 1 - index as usize,
                };
                slots = 1 << slot;
                if is_formula { PatternCode::Proposition(slot) } else { PatternCode::Variable(slot) }
            }
            Op::Not => PatternCode::Not,
            Op::And => PatternCode::And,
            Op::Or => PatternCode::Or,
            Op::Eq if terms.sort(node.args[0]) == Sort::BOOL => PatternCode::Iff,
            Op::Eq => PatternCode::Equal,
            Op::Ite if is_formula => PatternCode::Ite,
            Op::Ite => PatternCode::Choice,
            Op::Forall(ref sorts) => {
                self.productive = true;
                PatternCode::Forall(free, sorts.clone())
            }
            Op::Sum(_) => {
                self.productive = true;
                PatternCode::Sum(skeleton?.head)
            }
            Op::Number(number) => PatternCode::Number(number),
            Op::Add => PatternCode::Add,
            Op::Multiply(factor) => PatternCode::Multiply(factor),
            Op::Divide(divisor) => PatternCode::Divide(divisor),
            Op::AtMost => PatternCode::AtMost,
            ref op if is_formula => PatternCode::Relation(Signature::of(op)),
            ref op => {
                let unbounded = !is_enum(terms, terms.sort(term));
                self.productive |= unbounded;
                PatternCode::Function(Signature::of(op), MISSING + u32::from(unbounded && slots != 0))
            }
        };
        if matches!(code, PatternCode::Function(..) | PatternCode::Relation(_)) {
            for (arg, _) in
                args.iter_mut().zip(&node.args).filter(|(_, term)| terms.sort(**term) == Sort::BOOL)
            {
                let PatternInstruction { slots, nesting, .. } = self.code[*arg];
                self.code.push(PatternInstruction {
                    code: PatternCode::TruthValue,
                    args: vec![*arg],
                    slots,
                    nesting,
                });
                *arg = self.code.len() - 1;
            }
        }
        if matches!(code, PatternCode::And | PatternCode::Or) {
            args.sort_by_key(|&arg| self.code[arg].nesting);
        }
        let nesting = inner + args.iter().map(|&arg| self.code[arg].nesting).max().unwrap_or(0);
        self.code.push(PatternInstruction { code, args, slots, nesting });
        self.done.insert((term, depth), self.code.len() - 1);
        Some(self.code.len() - 1)
    }
}
