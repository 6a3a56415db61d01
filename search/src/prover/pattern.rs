//! Finds the instances of a universal formula that a ground assignment does not satisfy.
//!
//! The assignment is read as a partial structure over its relevant classes, and formulas get one
//! of five values: see [`Truth`].

use std::cell::Cell;

use kernel::{Op, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::equality::{Equality, FALSE, NodeId, Signature, TRUE};
use super::relevance::{Class, Relevance};
use super::tuples::Tuples;
use syntax::subterms;

/// Twice a degree from 0 to 4, plus 1 if settling the matter would take a new element.
/// The degrees: false; false if what the assignment leaves open is false; dependent on a term that
/// does not exist; true if what is open is false; true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Truth(u32);

impl Truth {
    const FALSE: Truth = Truth(0);
    const OPEN: Truth = Truth(2);
    const UNREFUTED: Truth = Truth(7);
    const TRUE: Truth = Truth(8);
    /// The least degree at which an instance counts as satisfied.
    pub const SATISFIED: u32 = 3;

    pub fn degree(self) -> u32 {
        self.0 / 2
    }

    pub fn needs_new_element(self) -> bool {
        self.0 % 2 == 1
    }

    fn not(self) -> Truth {
        Truth(2 * (4 - self.degree()) + self.0 % 2)
    }

    fn and(self, other: Truth) -> Truth {
        if self.degree() == other.degree() { Truth(self.0 | other.0) } else { Truth(self.0.min(other.0)) }
    }

    fn or(self, other: Truth) -> Truth {
        self.not().and(other.not()).not()
    }
}

/// Bounds the work of ordering variables when a body's subformulas are shared.
const MOST_DISJUNCTS: usize = 200;

/// The value of a term that does not exist, plus 1 if making it would add an element.
const MISSING: u32 = u32::MAX - 1;

fn dependent(missing: u32) -> Truth {
    Truth(4 + (missing - MISSING))
}

/// The partial structure.
pub struct Assignment<'a> {
    pub equality: &'a Equality,
    pub relevance: &'a Relevance,
    pub domains: &'a [Vec<Class>],
    pub tuples: Tuples,
}

impl Assignment<'_> {
    /// Whether a universal in one variable is false at some class up to this generation.
    pub fn violates(&self, terms: &Terms, universal: Term, generation: u32) -> bool {
        Pattern::of_conjuncts(terms, universal).iter().any(|pattern| {
            let mut evaluator = Evaluator::new(pattern, self);
            let classes =
                pattern.variables.first().map_or(&[][..], |(_, sort)| &self.domains[sort.0 as usize]);
            classes.iter().filter(|class| class.generation <= generation).any(|class| {
                evaluator.assign(0, class.root);
                evaluator.body().degree() <= 1
            })
        })
    }
}

enum Code {
    Variable(usize),
    Proposition(usize),
    /// With the value to give if there is no such term.
    Function(Signature, u32),
    Relation(Signature),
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

struct Instruction {
    code: Code,
    args: Vec<usize>,
    /// The slots of the variables that it depends on.
    slots: u64,
    /// How deeply it nests quantified variables.
    nesting: usize,
}

/// One conjunct of a universal's body, ready to evaluate. Its variables have slots in the order
/// in which search assigns them; those of nested quantifiers follow.
pub struct Pattern {
    /// For each slot that is searched, the position of its variable in the universal, and its sort.
    pub variables: Vec<(usize, Sort)>,
    /// Whether an instance can bring in terms or quantifiers besides its arguments.
    pub productive: bool,
    code: Vec<Instruction>,
    body: usize,
    /// The left side, if the body is an equation for a function in the next state.
    updated: Option<usize>,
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
        let (node, parts) = (terms.node(body), subterms(terms, [body]));
        let mut sorts: Vec<Sort> = parts.iter().map(|&part| terms.sort(part)).collect();
        sorts.sort_unstable();
        sorts.dedup();
        let body = compiler.compile(body, 0)?;
        let is_update = matches!(compiler.code[body].code, Code::Equal)
            && matches!(terms.node(node.args[0]).op, Op::Next(_));
        let updated = is_update.then(|| compiler.code[body].args[0]);
        let heads = compiler.code.iter().filter_map(|instruction| match instruction.code {
            Code::Function(head, _) | Code::Relation(head) => Some(head),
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
    let (mut disjuncts, mut pending) = (Vec::new(), vec![(body, true)]);
    while let Some((part, positive)) = pending.pop() {
        let node = terms.node(part);
        match (&node.op, positive) {
            (Op::Not, _) => pending.push((node.args[0], !positive)),
            (Op::Or, true) | (Op::And, false) if disjuncts.len() + pending.len() < MOST_DISJUNCTS => {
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
        Op::Forall(sorts) => loose_indices(terms, node.args[0], depth + sorts.len() as u32, found, seen),
        _ => node.args.iter().for_each(|&arg| loose_indices(terms, arg, depth, found, seen)),
    }
}

struct Compiler<'a> {
    terms: &'a Terms,
    indices: Vec<u32>,
    code: Vec<Instruction>,
    done: FxHashMap<(Term, usize), usize>,
    productive: bool,
}

impl Compiler<'_> {
    fn compile(&mut self, term: Term, depth: usize) -> Option<usize> {
        if let Some(&index) = self.done.get(&(term, depth)) {
            return Some(index);
        }
        let (terms, free) = (self.terms, self.indices.len() + depth);
        let node = terms.node(term);
        let inner = if let Op::Forall(sorts) = &node.op { sorts.len() } else { 0 };
        if free + inner >= 63 {
            return None;
        }
        let mut args =
            node.args.iter().map(|&arg| self.compile(arg, depth + inner)).collect::<Option<Vec<_>>>()?;
        let mut slots = args.iter().fold(0, |slots, &arg| slots | self.code[arg].slots) & ((1 << free) - 1);
        let is_formula = terms.sort(term) == Sort::BOOL;
        let code = match node.op {
            Op::Bound(index, _) => {
                let slot = match (index as usize).checked_sub(depth) {
                    Some(outer) => self.indices.iter().position(|&index| index as usize == outer)?,
                    None => free - 1 - index as usize,
                };
                slots = 1 << slot;
                if is_formula { Code::Proposition(slot) } else { Code::Variable(slot) }
            }
            Op::Not => Code::Not,
            Op::And => Code::And,
            Op::Or => Code::Or,
            Op::Eq if terms.sort(node.args[0]) == Sort::BOOL => Code::Iff,
            Op::Eq => Code::Equal,
            Op::Ite if is_formula => Code::Ite,
            Op::Ite => Code::Choice,
            Op::Forall(ref sorts) => {
                self.productive = true;
                Code::Forall(free, sorts.clone())
            }
            ref op if is_formula => Code::Relation(Signature::of(op)),
            ref op => {
                let unbounded = terms.values(terms.sort(term)).is_empty();
                self.productive |= unbounded;
                Code::Function(Signature::of(op), MISSING + u32::from(unbounded && slots != 0))
            }
        };
        if matches!(code, Code::Function(..) | Code::Relation(_)) {
            for (arg, _) in
                args.iter_mut().zip(&node.args).filter(|(_, term)| terms.sort(**term) == Sort::BOOL)
            {
                let Instruction { slots, nesting, .. } = self.code[*arg];
                self.code.push(Instruction { code: Code::TruthValue, args: vec![*arg], slots, nesting });
                *arg = self.code.len() - 1;
            }
        }
        if matches!(code, Code::And | Code::Or) {
            args.sort_by_key(|&arg| self.code[arg].nesting);
        }
        let nesting = inner + args.iter().map(|&arg| self.code[arg].nesting).max().unwrap_or(0);
        self.code.push(Instruction { code, args, slots, nesting });
        self.done.insert((term, depth), self.code.len() - 1);
        Some(self.code.len() - 1)
    }
}

/// Evaluates a pattern as its slots are assigned, in increasing order.
pub struct Evaluator<'a> {
    pattern: &'a Pattern,
    assignment: &'a Assignment<'a>,
    slots: [NodeId; 64],
    /// When each slot was assigned, shifted by one. A value is good until the last slot that it
    /// depends on is assigned again.
    times: [u64; 65],
    cache: Vec<(u64, u32)>,
    /// The same for `reaches`: for each sign, a time, a degree and the answer.
    reached: Vec<[(u64, u32, bool); 2]>,
    clock: u64,
    /// The assignments that have not been paid for.
    pub work: u64,
}

impl<'a> Evaluator<'a> {
    pub fn new(pattern: &'a Pattern, assignment: &'a Assignment<'a>) -> Evaluator<'a> {
        Evaluator {
            pattern,
            assignment,
            slots: [0; 64],
            times: [1; 65],
            cache: vec![(0, 0); pattern.code.len()],
            reached: vec![[(0, 0, false); 2]; pattern.code.len()],
            clock: 1,
            work: 0,
        }
    }

    pub fn assign(&mut self, slot: usize, class: NodeId) {
        self.clock += 1;
        self.work += 1;
        self.slots[slot] = class;
        self.times[slot + 1] = self.clock;
    }

    /// The value of the body, once all its slots are assigned.
    pub fn body(&mut self) -> Truth {
        self.truth(self.pattern.body)
    }

    /// Whether each variable occurs in an application that exists, or in none but under nested
    /// quantifiers. All must be assigned.
    pub fn is_triggered(&mut self) -> bool {
        let all = (1 << self.pattern.variables.len()) - 1;
        let (mut covered, mut coverable) = (0, 0);
        for (index, Instruction { code, slots, .. }) in self.pattern.code.iter().enumerate() {
            if slots & !all != 0 || !matches!(code, Code::Function(..) | Code::Relation(_)) {
                continue;
            }
            coverable |= slots;
            let exists = match code {
                _ if slots & !covered == 0 => false,
                Code::Function(..) => self.value(index) < MISSING,
                _ => matches!(self.truth(index), Truth::TRUE | Truth::FALSE),
            };
            covered |= if exists { *slots } else { 0 };
        }
        covered == coverable
    }

    /// Whether the instance only gives the next value of a function at a point that nothing mentions.
    pub fn is_idle_update(&mut self) -> bool {
        self.pattern.updated.is_some_and(|application| self.value(application) >= MISSING)
    }

    /// Whether the first `assigned` slots already give the body at least this degree.
    pub fn body_reaches(&mut self, assigned: usize, degree: u32) -> bool {
        self.reaches(self.pattern.body, true, assigned, degree)
    }

    fn reaches(&mut self, index: usize, positive: bool, assigned: usize, degree: u32) -> bool {
        let Instruction { code, args, slots, nesting } = &self.pattern.code[index];

        self.work += u64::from(*nesting > 0);
        // A connective over quantifiers is taken apart, since a cheap part may already reach the degree.
        if slots >> assigned == 0 && (*nesting == 0 || !matches!(code, Code::Not | Code::And | Code::Or)) {
            let truth = self.truth(index);
            return match code {
                // Whatever the missing arguments turn out to be, the relation need not hold there.
                Code::Relation(head) if !positive && truth.degree() == 2 && degree == Truth::SATISFIED => {
                    !self.may_be(*head, args, true, assigned)
                }
                _ => if positive { truth } else { truth.not() }.degree() >= degree,
            };
        }
        let time = self.times[64 - (slots & ((1 << assigned) - 1)).leading_zeros() as usize];
        let (known_at, known_for, known) = self.reached[index][usize::from(positive)];
        if (known_at, known_for) == (time, degree) {
            return known;
        }
        let mut reaches = |arg: usize, positive| self.reaches(arg, positive, assigned, degree);
        let answer = match (code, positive) {
            (Code::Not, _) => reaches(args[0], !positive),
            (Code::And, true) | (Code::Or, false) => args.iter().all(|&arg| reaches(arg, positive)),
            (Code::And, false) | (Code::Or, true) => args.iter().any(|&arg| reaches(arg, positive)),
            (Code::Iff, _) => [false, true]
                .into_iter()
                .all(|left| reaches(args[0], !left) || reaches(args[1], left == positive)),
            (Code::Ite, _) => [(true, 1), (false, 2)]
                .into_iter()
                .all(|(case, branch)| reaches(args[0], !case) || reaches(args[branch], positive)),
            (Code::Forall(..), _) => reaches(args[0], positive),
            (Code::Relation(head), _) if !positive || degree < Truth::SATISFIED => {
                !self.may_be(*head, args, !positive, assigned)
            }
            _ => false,
        };
        self.reached[index][usize::from(positive)] = (time, degree, answer);
        answer
    }

    /// Whether the relation has this value at some tuple that agrees with the arguments so far.
    fn may_be(&mut self, head: Signature, args: &[usize], holds: bool, assigned: usize) -> bool {
        let (mut places, mut known) = (0, Signature(0));
        for (place, &arg) in args.iter().enumerate().take(32) {
            let class = if self.pattern.code[arg].slots >> assigned == 0 { self.value(arg) } else { MISSING };
            if class < MISSING {
                (places, known) = (places | 1 << place, known.with(class));
            }
        }
        self.assignment.tuples.has(self.assignment.equality, head, holds, places, known)
    }

    fn truth(&mut self, index: usize) -> Truth {
        Truth(self.value(index))
    }

    fn value(&mut self, index: usize) -> u32 {
        let instruction = &self.pattern.code[index];
        if let Code::Variable(slot) = instruction.code {
            return self.slots[slot];
        }
        let time = self.times[64 - instruction.slots.leading_zeros() as usize];
        if self.cache[index].0 != time {
            self.cache[index] = (time, self.compute(instruction));
        }
        self.cache[index].1
    }

    fn compute(&mut self, Instruction { code, args, .. }: &Instruction) -> u32 {
        let known = |holds: bool| if holds { Truth::TRUE } else { Truth::FALSE };
        let truth = match *code {
            Code::Variable(slot) => return self.slots[slot],
            Code::Function(head, missing) => {
                return match self.apply(head, args) {
                    Ok(class) => class
                        .filter(|&class| self.assignment.relevance.class(class).is_some())
                        .unwrap_or(missing),
                    Err(argument) => argument.max(missing),
                };
            }
            Code::Choice | Code::TruthValue => {
                let condition = self.truth(args[0]);
                return match condition.degree() {
                    2 => MISSING + u32::from(condition.needs_new_element()),
                    degree if args.len() == 1 => [FALSE, TRUE][usize::from(degree > 2)],
                    degree => self.value(args[if degree > 2 { 1 } else { 2 }]),
                };
            }
            Code::Proposition(slot) => known(self.slots[slot] == TRUE),
            Code::Relation(head) => match self.apply(head, args) {
                Ok(Some(class)) => known(class != FALSE),
                Ok(None) => Truth::OPEN,
                Err(missing) => dependent(missing),
            },
            Code::Equal => match (self.value(args[0]), self.value(args[1])) {
                _ if args[0] == args[1] => Truth::TRUE,
                (left, right) if left.max(right) >= MISSING => dependent(left.max(right)),
                (left, right) => known(left == right),
            },
            Code::Not => self.truth(args[0]).not(),
            Code::And => self.all(args, false),
            Code::Or => self.all(args, true).not(),
            Code::Iff => {
                let (left, right) = (self.truth(args[0]), self.truth(args[1]));
                if args[0] == args[1] { Truth::TRUE } else { left.and(right).or(left.not().and(right.not())) }
            }
            Code::Ite => match self.truth(args[0]) {
                Truth::TRUE => self.truth(args[1]),
                Truth::FALSE => self.truth(args[2]),
                condition => condition.not().or(self.truth(args[1])).and(condition.or(self.truth(args[2]))),
            },
            Code::Forall(first, ref sorts) => self.everywhere(args[0], first, sorts),
        };
        truth.0
    }

    /// The class of an application, or the value of an argument that is missing.
    fn apply(&mut self, mut signature: Signature, args: &[usize]) -> Result<Option<NodeId>, u32> {
        let mut largest = 0;
        for &arg in args {
            let class = self.value(arg);
            largest = largest.max(class);
            signature = signature.with(class);
        }
        if largest >= MISSING { Err(largest) } else { Ok(self.assignment.equality.lookup(signature)) }
    }

    fn all(&mut self, args: &[usize], negated: bool) -> Truth {
        let mut result = Truth::TRUE;
        for &arg in args {
            let part = self.truth(arg);
            result = result.and(if negated { part.not() } else { part });
            if result == Truth::FALSE {
                break;
            }
        }
        result
    }

    fn everywhere(&mut self, body: usize, slot: usize, sorts: &[Sort]) -> Truth {
        let Some((sort, rest)) = sorts.split_first() else { return self.truth(body) };
        let mut result = Truth::UNREFUTED;
        for class in &self.assignment.domains[sort.0 as usize] {
            self.assign(slot, class.root);
            if rest.is_empty() || !self.reaches(body, true, slot + 1, result.degree()) {
                result = result.and(self.everywhere(body, slot + 1, rest));
            }
            if result == Truth::FALSE {
                break;
            }
        }
        result
    }
}
