//! What will happen at each element, so that a liveness claim can be proved by induction over the elements.
//!
//! A relation says of each element that something is still to come there (Padon et al., FMCAD 2018). It only shrinks, so
//! it settles. Phases then show that it cannot hold of an element while it holds of none below, and a `least` fact that it
//! holds of none. Without it, they would go through the elements of a small instance one by one.

use kernel::{Binder, Fact, Meaning, Op, Result, Sort, Symbol, Term, Terms};
use syntax::{Model, Plan, Sketch, subterms};

use super::extension::Extension;
use crate::base::structures::{Role, Roles};
use crate::base::{is_enum, is_unbounded, symbols_in};
use crate::knowledge::{Goal, Knowledge};

/// For one sketch.
struct Event {
    sketch: usize,
    sort: Sort,
    /// A formula about `Param` 0. It may be two-state.
    formula: Term,
    /// Whether it is the claim's goal at any element. Otherwise it is that something changes there.
    is_goal: bool,
}

pub(super) struct Prophecy(Vec<Event>);

impl Prophecy {
    /// For the open claims that have no proof written, and are about a sort with some structure.
    pub fn of(model: &mut Model, knowledge: &Knowledge) -> Result<Option<Prophecy>> {
        let mut events = Vec::new();
        for (goal, _) in knowledge.open() {
            let Goal::Argument(number) = goal else { continue };
            let sketch = model.sketches[number as usize].clone();
            if sketch.is_blank() {
                events.extend(event(&mut model.terms, number as usize, &sketch)?);
            }
        }
        Ok(if events.is_empty() { None } else { Some(Prophecy(events)) })
    }

    /// Returns what has been added, for the log.
    pub fn add_to(&self, extension: &mut Extension) -> Result<String> {
        for event in &self.0 {
            let symbol = extension.declare("later", &[event.sort], Sort::BOOL)?;
            let Model { terms, statement, sketches, .. } = &mut extension.model;
            let left = terms.and([])?;
            terms.declare_meaning(symbol, Meaning::Until { left, right: event.formula })?;
            let sketch = &mut sketches[event.sketch];
            let pair = terms.params(sketch.property.params.len(), &[event.sort; 2])?;
            let [own, other] =
                [terms.add(Op::Now(symbol), vec![pair[0]])?, terms.add(Op::Now(symbol), vec![pair[1]])?];
            let hypothesis = if event.is_goal { other } else { terms.not(other)? };
            let mut atoms = vec![own, terms.not(own)?];
            let roles = Roles::new(terms, statement);
            for below in orders(terms, &roles, pair[1], pair[0])? {
                let holds_below = terms.implies(below, hypothesis)?;
                atoms.push(terms.forall(&pair[1..], holds_below)?);
            }
            // It says nothing, and only puts its parts into the vocabulary.
            let mention = terms.or(atoms)?;
            let mention = terms.forall(&pair[..1], mention)?;
            if let Plan::Ranked { pending, .. } = &mut sketch.plan {
                pending.push(mention);
            }
            let pair = terms.params(0, &[event.sort; 2])?;
            let own = terms.add(Op::Now(symbol), vec![pair[0]])?;
            let member = if event.is_goal { terms.not(own)? } else { own };
            for order in orders(terms, &roles, pair[0], pair[1])? {
                let tuple = vec![Binder { name: "x".into(), sort: event.sort }];
                extension.state(Fact::Least { params: Vec::new(), tuple, order, member });
            }
        }
        Ok("a prophecy".into())
    }
}

/// Whether it is finite, and an immutable symbol relates its elements to each other.
fn has_structure(terms: &Terms, sort: Sort) -> bool {
    let relates = |decl: &kernel::SymbolDecl| {
        !decl.mutable && decl.args.iter().chain([&decl.result]).filter(|&&own| own == sort).count() > 1
    };
    !is_enum(terms, sort) && !is_unbounded(terms, sort) && terms.symbols().iter().any(relates)
}

fn event(terms: &mut Terms, number: usize, sketch: &Sketch) -> Result<Option<Event>> {
    let property = &sketch.property;
    let mut params = subterms(terms, [property.eventually]);
    params.retain(|&part| matches!(terms.node(part).op, Op::Param(..)));
    if let [param] = params[..]
        && has_structure(terms, terms.sort(param))
    {
        let sort = terms.sort(param);
        let element = terms.params(0, &[sort])?;
        let formula = terms.replace(property.eventually, &[param], &element)?;
        return Ok(Some(Event { sketch: number, sort, formula, is_goal: true }));
    }
    let mut changes = Vec::new();
    let mut own_sort = None;
    for symbol in claimed_symbols(terms, sketch) {
        let decl = terms.symbols()[symbol.0 as usize].clone();
        let Some(&sort) = decl.args.first() else { continue };
        if decl.mutable && has_structure(terms, sort) && *own_sort.get_or_insert(sort) == sort {
            let args = terms.params(0, &decl.args)?;
            let [before, after] =
                [terms.add(Op::Now(symbol), args.clone())?, terms.add(Op::Next(symbol), args.clone())?];
            let same = terms.equal(after, before)?;
            let differs = terms.not(same)?;
            changes.push(terms.exists(&args[1..], differs)?);
        }
    }
    let formula = terms.or(changes)?;
    Ok(own_sort.map(|sort| Event { sketch: number, sort, formula, is_goal: false }))
}

/// The symbols of the goal. A temporal claim has its goal in the first temporal symbol of its trigger.
fn claimed_symbols(terms: &Terms, sketch: &Sketch) -> Vec<Symbol> {
    let mut symbols = symbols_in(terms, sketch.property.eventually);
    if symbols.is_empty() {
        symbols.extend(sketch.property.whenever.iter().flat_map(|&whenever| symbols_in(terms, whenever)));
        symbols.retain(|&symbol| terms.until(symbol).is_some());
        symbols.truncate(1);
    }
    let mut place = 0;
    while let Some(&symbol) = symbols.get(place) {
        for inner in terms.until(symbol).into_iter().flatten().flat_map(|part| symbols_in(terms, part)) {
            if !symbols.contains(&inner) {
                symbols.push(inner);
            }
        }
        place += 1;
    }
    symbols.retain(|symbol| !terms.meanings().contains_key(symbol));
    symbols
}

/// That one element is below another: in each fixed order, either way round, and by its distance from each constant.
fn orders(terms: &mut Terms, roles: &Roles, lower: Term, upper: Term) -> Result<Vec<Term>> {
    let sort = terms.sort(lower);
    let fixed: Vec<_> =
        (0..).map(Symbol).zip(terms.symbols().to_vec()).filter(|(_, decl)| !decl.mutable).collect();
    let mut orders = Vec::new();
    for (symbol, decl) in
        fixed.iter().filter(|(_, decl)| decl.result == Sort::BOOL && decl.args.iter().all(|&own| own == sort))
    {
        match (roles.of(*symbol), decl.args.len()) {
            (Some(Role::StrictOrder), 2) => {
                orders.push(terms.add(Op::Now(*symbol), vec![lower, upper])?);
                orders.push(terms.add(Op::Now(*symbol), vec![upper, lower])?);
            }
            (Some(role @ (Role::AnchoredOrder | Role::Betweenness)), 3) => {
                for (constant, _) in
                    fixed.iter().filter(|(_, decl)| decl.args.is_empty() && decl.result == sort)
                {
                    let start = terms.add(Op::Now(*constant), Vec::new())?;
                    orders.push(order_from(terms, role, *symbol, [start, lower, upper])?);
                }
            }
            _ => {}
        }
    }
    Ok(orders)
}

/// That `lower` comes before `upper` as seen from `start`: on a ring that is cut open there, or by the distance in a graph.
fn order_from(
    terms: &mut Terms,
    role: Role,
    symbol: Symbol,
    [start, lower, upper]: [Term; 3],
) -> Result<Term> {
    let related = terms.add(Op::Now(symbol), vec![start, lower, upper])?;
    if role != Role::Betweenness {
        return Ok(related);
    }
    let ends_at_start = terms.equal(upper, start)?;
    let leaves_start = [terms.equal(lower, start)?, terms.not(ends_at_start)?];
    let cases = [terms.and(leaves_start)?, related];
    terms.or(cases)
}
