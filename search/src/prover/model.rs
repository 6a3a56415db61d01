//! Reads a finite structure out of an assignment that violates no instance.
//!
//! Where the functions and the quantifier alternations are stratified, the loop runs out of terms, and its classes are the
//! elements of a model (Ge and de Moura, 2009). So that needs no grounding, however large it is.

use kernel::{Op, Sort, Symbol, Term, Terms};
use syntax::subterms;

use super::equality::{FALSE, NodeId, Signature, TRUE};
use super::matcher::Assignment;
use super::truth::Truth;
use crate::base::excerpt::Originals;
use crate::base::trace::State;
use crate::base::{tuning, work};
use crate::instance::{Structure, count, tuples, uniform_sizes};

/// Where the structure is wanted: the assignment is over an excerpt of these terms.
#[derive(Clone, Copy)]
pub struct ModelRequest<'a> {
    pub whole: &'a Terms,
    pub originals: &'a Originals,
    /// The formulas of the excerpt, whose `Param`s it must have.
    pub formulas: &'a [Term],
}

struct Reader<'a> {
    assignment: &'a Assignment<'a>,
    /// By sort of the excerpt, the class of each element.
    elements: Vec<Vec<NodeId>>,
}

/// What the assignment leaves open is false, or the first element. `None` if its tables are too large.
pub fn read_model(assignment: &Assignment, terms: &Terms, request: ModelRequest) -> Option<Structure> {
    let ModelRequest { whole, originals, formulas } = request;
    let sorts = (0..terms.sorts().len() as u32).map(Sort);
    let elements: Vec<_> = sorts.map(|sort| elements(assignment, terms, sort)).collect::<Option<_>>()?;
    let own_sizes: Vec<u32> = elements.iter().map(|classes| classes.len().max(1) as u32).collect();
    let reader = Reader { assignment, elements };
    let mut sizes = uniform_sizes(whole, 1);
    for (sort, &size) in originals.sorts.iter().zip(&own_sizes) {
        sizes[sort.0 as usize] = size;
    }
    let lengths: Vec<usize> = whole.symbols().iter().map(|decl| count(&sizes, &decl.args)).collect();
    let cells = lengths.iter().fold(0usize, |sum, &length| sum.saturating_add(length));
    if !tuning().ground_terms.admits(cells) {
        return None;
    }
    work::spend(cells as u64);
    let blank = State { tables: lengths.into_iter().map(|length| vec![0; length]).collect() };
    let mut model = Structure { sizes, now: blank.clone(), next: blank, params: Default::default() };
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols()) {
        let Op::Now(original) = originals.op(&Op::Now(symbol))? else { return None };
        let afterwards = if decl.mutable { Op::Next(symbol) } else { Op::Now(symbol) };
        for (state, op) in [(&mut model.now, Op::Now(symbol)), (&mut model.next, afterwards)] {
            let value = |tuple: Vec<u32>| reader.value(&op, &decl.args, &tuple, decl.result).unwrap_or(0);
            state.tables[original.0 as usize] = tuples(&own_sizes, &decl.args).map(value).collect();
        }
    }
    for part in subterms(terms, formulas.iter().copied()) {
        if let ref op @ Op::Param(index, sort) = terms.node(part).op {
            model.params.insert(index, reader.value(op, &[], &[], sort).unwrap_or(0));
        }
    }
    Some(model)
}

fn elements(assignment: &Assignment, terms: &Terms, sort: Sort) -> Option<Vec<NodeId>> {
    if sort == Sort::BOOL {
        return Some(vec![FALSE, TRUE]);
    }
    let class_of = |index| assignment.equality.lookup(Signature::of(&Op::Value(sort, index)));
    match terms.values(sort).len() as u32 {
        0 => Some(assignment.domains[sort.0 as usize].iter().map(|class| class.root).collect()),
        values => (0..values).map(class_of).collect(),
    }
}

impl Reader<'_> {
    fn value(&self, op: &Op, sorts: &[Sort], tuple: &[u32], result: Sort) -> Option<u32> {
        let class =
            |(sort, &element): (&Sort, &u32)| self.elements[sort.0 as usize].get(element as usize).copied();
        let args: Vec<NodeId> = sorts.iter().zip(tuple).map(class).collect::<Option<_>>()?;
        let head = Signature::of(op);
        if let Some(order) = self.assignment.order(head) {
            return Some((order.truth(args[0], args[1]).degree() >= Truth::SATISFIED).into());
        }
        let value = self.assignment.equality.lookup(args.into_iter().fold(head, Signature::with))?;
        self.elements[result.0 as usize]
            .iter()
            .position(|&class| class == value)
            .map(|position| position as u32)
    }
}
