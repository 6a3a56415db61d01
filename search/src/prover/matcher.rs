//! Evaluates patterns in a ground assignment, read as a partial structure over its relevant classes.

use kernel::{Sort, Term, Terms};

use super::equality::{Equality, FALSE, NodeId, Signature, TRUE};
use super::integers::Numbers;
use super::orders::Extension;
use super::pattern::{Pattern, PatternCode, PatternInstruction};
use super::relevance::{Class, Relevance};
use super::truth::{MISSING, Truth, dependent};
use super::tuples::Tuples;

/// The partial structure.
pub struct Assignment<'a> {
    pub equality: &'a Equality,
    pub relevance: &'a Relevance,
    pub domains: &'a [Vec<Class>],
    pub tuples: Tuples,
    pub orders: Vec<Extension>,
    /// If there are integers.
    pub numbers: Option<&'a Numbers>,
}

impl Assignment<'_> {
    pub fn order(&self, head: Signature) -> Option<&Extension> {
        self.orders.iter().find(|order| order.head == head)
    }

    #[inline]
    fn canonical(&self, class: NodeId) -> NodeId {
        self.numbers.map_or(class, |numbers| numbers.canonical(class))
    }

    /// Whether a universal in one variable is false at some class up to this generation.
    pub fn violates(&self, terms: &Terms, universal: Term, generation: u32) -> bool {
        Pattern::of_conjuncts(terms, universal).iter().any(|pattern| {
            let mut matcher = Matcher::new(pattern, self);
            let classes =
                pattern.variables.first().map_or(&[][..], |(_, sort)| &self.domains[sort.0 as usize]);
            classes.iter().filter(|class| class.generation <= generation).any(|class| {
                matcher.assign(0, class.root);
                matcher.body().degree() <= 1
            })
        })
    }
}

/// Evaluates a pattern as its slots are assigned, in increasing order.
pub struct Matcher<'a> {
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

impl<'a> Matcher<'a> {
    pub fn new(pattern: &'a Pattern, assignment: &'a Assignment<'a>) -> Matcher<'a> {
        Matcher {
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
        let mut covered = 0;
        let mut coverable = 0;
        for (index, PatternInstruction { code, slots, .. }) in self.pattern.code.iter().enumerate() {
            if slots & !all != 0 || !matches!(code, PatternCode::Function(..) | PatternCode::Relation(_)) {
                continue;
            }
            coverable |= slots;
            let exists = match code {
                _ if slots & !covered == 0 => false,
                PatternCode::Function(..) => self.value(index) < MISSING,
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
        let PatternInstruction { code, args, slots, nesting } = &self.pattern.code[index];

        self.work += u64::from(*nesting > 0);
        // A connective over quantifiers is taken apart, since a cheap part may already reach the degree.
        if slots >> assigned == 0
            && (*nesting == 0 || !matches!(code, PatternCode::Not | PatternCode::And | PatternCode::Or))
        {
            let truth = self.truth(index);
            return match code {
                // Whatever the missing arguments turn out to be, the relation need not hold there.
                PatternCode::Relation(head)
                    if !positive && truth.degree() == 2 && degree == Truth::SATISFIED =>
                {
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
            (PatternCode::Not, _) => reaches(args[0], !positive),
            (PatternCode::And, true) | (PatternCode::Or, false) => {
                args.iter().all(|&arg| reaches(arg, positive))
            }
            (PatternCode::And, false) | (PatternCode::Or, true) => {
                args.iter().any(|&arg| reaches(arg, positive))
            }
            (PatternCode::Iff, _) => [false, true]
                .into_iter()
                .all(|left| reaches(args[0], !left) || reaches(args[1], left == positive)),
            (PatternCode::Ite, _) => [(true, 1), (false, 2)]
                .into_iter()
                .all(|(case, branch)| reaches(args[0], !case) || reaches(args[branch], positive)),
            (PatternCode::Forall(..), _) => reaches(args[0], positive),
            (PatternCode::Relation(head), _) if !positive || degree < Truth::SATISFIED => {
                !self.may_be(*head, args, !positive, assigned)
            }
            _ => false,
        };
        self.reached[index][usize::from(positive)] = (time, degree, answer);
        answer
    }

    /// Whether the relation has this value at some tuple that agrees with the arguments so far.
    fn may_be(&mut self, head: Signature, args: &[usize], holds: bool, assigned: usize) -> bool {
        if self.assignment.order(head).is_some() {
            return true;
        }
        let mut places = 0;
        let mut known = Signature(0);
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

    /// Most values are variables or known already, so this part belongs in its callers.
    #[inline(always)]
    fn value(&mut self, index: usize) -> u32 {
        let instruction = &self.pattern.code[index];
        if let PatternCode::Variable(slot) = instruction.code {
            return self.slots[slot];
        }
        let time = self.times[64 - instruction.slots.leading_zeros() as usize];
        if self.cache[index].0 != time {
            self.cache[index] = (time, self.compute(instruction));
        }
        self.cache[index].1
    }

    #[inline(never)]
    fn compute(&mut self, PatternInstruction { code, args, .. }: &PatternInstruction) -> u32 {
        let known = |holds: bool| if holds { Truth::TRUE } else { Truth::FALSE };
        let truth = match *code {
            PatternCode::Variable(slot) => return self.slots[slot],
            PatternCode::Function(head, missing) => {
                return match self.apply(head, args) {
                    Ok(class) => class
                        .filter(|&class| self.assignment.relevance.class(class).is_some())
                        .map_or(missing, |class| self.assignment.canonical(class)),
                    Err(argument) => argument.max(missing),
                };
            }
            PatternCode::Sum(_)
            | PatternCode::Number(_)
            | PatternCode::Add
            | PatternCode::Multiply(_)
            | PatternCode::Divide(_) => return self.calculate(code, args),
            PatternCode::AtMost => {
                let sides = [self.value(args[0]), self.value(args[1])];
                match sides.map(|class| self.assignment.numbers?.value(class)) {
                    [Some(left), Some(right)] => known(left <= right),
                    _ => dependent(sides[0].max(sides[1]).max(MISSING)),
                }
            }
            PatternCode::Choice | PatternCode::TruthValue => {
                let condition = self.truth(args[0]);
                return match condition.degree() {
                    2 => MISSING + u32::from(condition.needs_new_element()),
                    degree if args.len() == 1 => [FALSE, TRUE][usize::from(degree > 2)],
                    degree => self.value(args[if degree > 2 { 1 } else { 2 }]),
                };
            }
            PatternCode::Proposition(slot) => known(self.slots[slot] == TRUE),
            PatternCode::Relation(head) => match self.apply(head, args) {
                Ok(Some(class)) => known(class != FALSE),
                Ok(None) => match self.assignment.order(head) {
                    Some(order) => order.truth(self.value(args[0]), self.value(args[1])),
                    None => Truth::OPEN,
                },
                Err(missing) => dependent(missing),
            },
            PatternCode::Equal => match (self.value(args[0]), self.value(args[1])) {
                _ if args[0] == args[1] => Truth::TRUE,
                (left, right) if left.max(right) >= MISSING => dependent(left.max(right)),
                (left, right) => known(left == right),
            },
            PatternCode::Not => self.truth(args[0]).not(),
            PatternCode::And => self.all(args, false),
            PatternCode::Or => self.all(args, true).not(),
            PatternCode::Iff => {
                let left = self.truth(args[0]);
                let right = self.truth(args[1]);
                if args[0] == args[1] { Truth::TRUE } else { left.and(right).or(left.not().and(right.not())) }
            }
            PatternCode::Ite => match self.truth(args[0]) {
                Truth::TRUE => self.truth(args[1]),
                Truth::FALSE => self.truth(args[2]),
                condition => condition.not().or(self.truth(args[1])).and(condition.or(self.truth(args[2]))),
            },
            PatternCode::Forall(first, _) if self.reaches(args[0], true, first, Truth::SATISFIED) => {
                Truth::UNREFUTED
            }
            PatternCode::Forall(first, ref sorts) => match self.everywhere(args[0], first, sorts) {
                // The last element of a chain that is still growing seems to have nothing below it, but is no witness.
                truth if truth == Truth::UNREFUTED.not() => Truth::NEEDS_ELEMENT,
                truth => truth,
            },
        };
        truth.0
    }

    #[cold]
    fn calculate(&mut self, code: &PatternCode, args: &[usize]) -> u32 {
        let classes: Vec<NodeId> = args.iter().map(|&arg| self.value(arg)).collect();
        let largest = classes.iter().copied().max().unwrap_or(0);
        let Some(numbers) = self.assignment.numbers.filter(|_| largest < MISSING) else {
            return largest.max(MISSING);
        };
        let total = classes.iter().try_fold(0i64, |total, &class| total.checked_add(numbers.value(class)?));
        match *code {
            PatternCode::Sum(head) => {
                let class = numbers.sum(classes.into_iter().fold(head, Signature::with));
                class.map_or(MISSING + 1, |class| numbers.canonical(class))
            }
            PatternCode::Number(number) => numbers.class(Some(number)),
            PatternCode::Multiply(factor) => numbers.class(total.and_then(|total| total.checked_mul(factor))),
            PatternCode::Divide(divisor) => numbers.class(total.map(|total| total.div_euclid(divisor))),
            _ => numbers.class(total),
        }
    }

    /// The class of an application, or the value of an argument that is missing.
    #[inline(always)]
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
