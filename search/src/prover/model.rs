//! Reads a finite structure out of an assignment that violates no instance.
//!
//! Where the functions and the quantifier alternations are stratified, the loop runs out of terms, and its classes are the
//! elements of a model (Ge and de Moura, 2009). So that needs no grounding, however large it is.

use kernel::{Op, Sort, Symbol, SymbolDecl, Term, Terms};
use syntax::subterms;

use super::equality::{FALSE, NodeId, Signature, TRUE};
use super::matcher::Assignment;
use super::truth::Truth;
use crate::base::excerpt::Originals;
use crate::base::trace::{State, element_for, integer};
use crate::base::{has_free_size, tuning, work};
use crate::instance::{Structure, Window, count, tuples, uniform_sizes};

/// Where the structure is wanted: the assignment is over an excerpt of these terms.
#[derive(Clone, Copy)]
pub struct ModelRequest<'a> {
    pub whole: &'a Terms,
    pub originals: &'a Originals,
    /// The formulas of the excerpt, whose `Param`s it must have.
    pub formulas: &'a [Term],
}

/// The beginning of the first state of a model that may be infinite.
#[derive(Clone)]
pub struct PartialState {
    pub sizes: Vec<u32>,
    /// By sort, how many of the first elements have had all the instances that they need.
    pub explored: Vec<u32>,
    /// By symbol. A cell is `None` where it is not known, and a table is empty if none is.
    pub tables: Vec<Vec<Option<u32>>>,
}

impl PartialState {
    /// The same state, over a signature with the same sorts and some of the symbols.
    pub fn restricted(mut self, from: &Terms, to: &Terms) -> PartialState {
        let number = |decl: &SymbolDecl| from.symbols().iter().position(|own| own.name == decl.name);
        let table = |decl| number(decl).map_or(Vec::new(), |number| std::mem::take(&mut self.tables[number]));
        let tables = to.symbols().iter().map(table).collect();
        PartialState { tables, ..self }
    }
}

struct Reader<'a> {
    assignment: &'a Assignment<'a>,
    /// By sort of the excerpt, the class of each element.
    elements: Vec<Vec<NodeId>>,
    int: Option<Sort>,
}

/// What the assignment leaves open is false, or the first element. `None` if its tables are too large.
pub fn read_model(assignment: &Assignment, terms: &Terms, request: ModelRequest) -> Option<Structure> {
    let ModelRequest { whole, originals, formulas } = request;
    let sorts = (0..terms.sorts().len() as u32).map(Sort);
    let elements: Vec<_> = sorts.map(|sort| elements(assignment, terms, sort)).collect::<Option<_>>()?;
    let own_sizes: Vec<u32> = elements.iter().map(|classes| classes.len().max(1) as u32).collect();
    let reader = Reader { assignment, elements, int: terms.int() };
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

/// The elements up to a `generation` count as explored. Of those, a relation is false where the assignment leaves it open.
pub fn read_partial_state(
    assignment: &Assignment,
    terms: &Terms,
    request: ModelRequest,
    generation: u32,
) -> Option<PartialState> {
    let ModelRequest { whole, originals, .. } = request;
    let most = tuning().partial_elements;
    let mut sizes = uniform_sizes(whole, 1);
    let mut explored = sizes.clone();
    let mut all = Vec::new();
    for (sort, original) in (0..).map(Sort).zip(&originals.sorts) {
        let mut classes = elements(assignment, terms, sort)?;
        if has_free_size(terms, sort) {
            classes.truncate(2 * most);
            let domain = &assignment.domains[sort.0 as usize];
            let old = domain.iter().filter(|class| class.generation <= generation).count();
            sizes[original.0 as usize] = classes.len().max(1) as u32;
            explored[original.0 as usize] = old.clamp(1, most) as u32;
        }
        all.push(classes);
    }
    let reader = Reader { assignment, elements: all, int: terms.int() };
    let mut tables = vec![Vec::new(); whole.symbols().len()];
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols()) {
        let Op::Now(original) = originals.op(&Op::Now(symbol))? else { return None };
        let sorts = &whole.symbols()[original.0 as usize].args;
        if !tuning().ground_terms.admits(count(&sizes, sorts)) {
            continue;
        }
        work::spend(count(&sizes, sorts) as u64);
        let value = |tuple: Vec<u32>| {
            let is_explored =
                tuple.iter().zip(sorts).all(|(&element, sort)| element < explored[sort.0 as usize]);
            let default = if is_explored && decl.result == Sort::BOOL { Some(0) } else { None };
            reader.value(&Op::Now(symbol), &decl.args, &tuple, decl.result).or(default)
        };
        tables[original.0 as usize] = tuples(&sizes, sorts).map(value).collect();
    }
    Some(PartialState { sizes, explored, tables })
}

fn elements(assignment: &Assignment, terms: &Terms, sort: Sort) -> Option<Vec<NodeId>> {
    if sort == Sort::BOOL {
        return Some(vec![FALSE, TRUE]);
    }
    if let Some(numbers) = assignment.numbers.filter(|_| terms.int() == Some(sort)) {
        let named = assignment.domains[sort.0 as usize].iter().filter_map(|class| numbers.value(class.root));
        let size = Window::size_with(named).filter(|&size| tuning().ground_terms.admits(size as usize))?;
        return Some((0..size).map(|element| numbers.class(Some(integer(element)))).collect());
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
        if self.int == Some(result) {
            let element = element_for(self.assignment.numbers?.value(value)?);
            return (element < self.elements[result.0 as usize].len() as u64 - 1).then_some(element as u32);
        }
        self.elements[result.0 as usize]
            .iter()
            .position(|&class| class == value)
            .map(|position| position as u32)
    }
}
