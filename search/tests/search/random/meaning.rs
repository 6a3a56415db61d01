//! Runs a random model's statements, and decides its claims.
//!
//! Liveness is by the textbook's tableau, with every value of every temporal subformula, and by Emerson and Lei's fixpoint.

use std::collections::{BTreeSet, HashMap};

use super::model::{Claim, Expr, Fairness, Kind, Model, Statement};

type State = Vec<Vec<u32>>;
/// A transition with its arguments.
type Action = (usize, Vec<u32>);

pub struct Answer {
    pub states: usize,
    pub steps: usize,
    /// For each claim: whether it holds and, for a false one about states or steps, the length of a shortest trace.
    pub claims: Vec<(bool, Option<usize>)>,
}

struct Graph {
    states: Vec<State>,
    depths: Vec<usize>,
    /// For each pair of a state and a next one, the actions that lead there.
    steps: Vec<(usize, usize, BTreeSet<Action>)>,
}

/// Where an expression is read. Each `Until` has a bit in the two valuations.
#[derive(Clone, Copy)]
struct Place<'a> {
    model: &'a Model,
    states: [&'a State; 2],
    untils: &'a [&'a Expr],
    valuations: [usize; 2],
}

fn tuples(model: &Model, sorts: &[usize]) -> Vec<Vec<u32>> {
    let extend = |tuples: Vec<Vec<u32>>, &sort: &usize| {
        let longer =
            |tuple: Vec<u32>| (0..model.sizes[sort]).map(move |value| [&tuple[..], &[value]].concat());
        tuples.into_iter().flat_map(longer).collect()
    };
    sorts.iter().fold(vec![Vec::new()], extend)
}

fn index(model: &Model, symbol: usize, args: &[u32]) -> usize {
    let digits = model.symbols[symbol].args.iter().zip(args);
    digits.fold(0, |index, (&sort, &value)| index * model.sizes[sort] + value) as usize
}

impl<'a> Place<'a> {
    fn of(model: &'a Model, state: &'a State) -> Place<'a> {
        Place { model, states: [state, state], untils: &[], valuations: [0, 0] }
    }

    fn holds(self, formula: &Expr, variables: &[u32]) -> bool {
        self.value(formula, variables) == 1
    }

    fn value(self, expr: &Expr, variables: &[u32]) -> u32 {
        let value = |part| self.value(part, variables);
        match expr {
            Expr::Value(_, value) => *value,
            Expr::Variable(place) => variables[*place],
            Expr::Apply(symbol, args) => {
                self.states[0][*symbol][index(self.model, *symbol, &Vec::from_iter(args.iter().map(value)))]
            }
            Expr::New(inner) => Place { states: [self.states[1]; 2], ..self }.value(inner, variables),
            Expr::Not(inner) => 1 - value(inner),
            Expr::And(parts) => value(&parts[0]) & value(&parts[1]),
            Expr::Or(parts) => value(&parts[0]) | value(&parts[1]),
            Expr::Equal(parts) => u32::from(value(&parts[0]) == value(&parts[1])),
            Expr::If(parts) => value(&parts[2 - value(&parts[0]) as usize]),
            Expr::Forall(sort, body) => u32::from(
                (0..self.model.sizes[*sort])
                    .all(|element| self.holds(body, &[variables, &[element]].concat())),
            ),
            Expr::Until(_) => {
                let bit = self.untils.iter().position(|&own| std::ptr::eq(own, expr)).unwrap();
                (self.valuations[0] >> bit & 1) as u32
            }
        }
    }
}

fn with_derived(model: &Model, mut state: State) -> State {
    for (number, symbol) in model.symbols.iter().enumerate() {
        if let Kind::Derived(body) = &symbol.kind {
            let table = tuples(model, &symbol.args)
                .into_iter()
                .map(|args| Place::of(model, &state).value(body, &args));
            state[number] = table.collect();
        }
    }
    state
}

fn run(model: &Model, block: &[Statement], state: State, args: &[u32]) -> Vec<State> {
    let Some((first, rest)) = block.split_first() else { return vec![state] };
    let here = Place::of(model, &state);
    let with_table = |symbol: usize, table| [&state[..symbol], &[table], &state[symbol + 1..]].concat();
    let after: Vec<State> = match first {
        Statement::Require(condition) => Vec::from_iter(here.holds(condition, args).then(|| state.clone())),
        Statement::Assign(symbol, at, value) => {
            let cell = index(model, *symbol, &Vec::from_iter(at.iter().map(|arg| here.value(arg, args))));
            let mut values = Vec::from_iter(0..model.sizes[model.symbols[*symbol].result]);
            values.retain(|&own| value.as_ref().is_none_or(|value| here.value(value, args) == own));
            let table = |value| [&state[*symbol][..cell], &[value], &state[*symbol][cell + 1..]].concat();
            values.into_iter().map(|value| with_table(*symbol, table(value))).collect()
        }
        Statement::AssignAll(symbol, value) => {
            let all = tuples(model, &model.symbols[*symbol].args);
            vec![with_table(
                *symbol,
                all.iter().map(|tuple| here.value(value, &[args, tuple].concat())).collect(),
            )]
        }
        Statement::If(condition, blocks) => {
            let is_taken =
                |&(_, holds): &(_, bool)| condition.as_ref().is_none_or(|own| here.holds(own, args) == holds);
            let taken = blocks.iter().zip([true, false]).filter(is_taken);
            taken.flat_map(|(block, _)| run(model, block, state.clone(), args)).collect()
        }
    };
    after.into_iter().flat_map(|state| run(model, rest, state, args)).collect()
}

fn graph(model: &Model, most: usize) -> Option<Graph> {
    let mut states: Vec<State> = vec![Vec::new()];
    for symbol in &model.symbols {
        let cells = tuples(model, &symbol.args).len();
        let tables = match symbol.kind {
            Kind::Mutable(Some(value)) => vec![vec![value; cells]],
            Kind::Derived(_) => vec![Vec::new()],
            Kind::Mutable(None) | Kind::Immutable => tuples(model, &vec![symbol.result; cells]),
        };
        let longer = |state: &State| {
            Vec::from_iter(tables.iter().map(|table| [state.clone(), vec![table.clone()]].concat()))
        };
        states = states.iter().flat_map(longer).collect();
        if states.len() > most {
            return None;
        }
    }
    let states: Vec<State> = states.into_iter().map(|state| with_derived(model, state)).collect();
    let mut numbers: HashMap<State, usize> = states.iter().cloned().zip(0..).collect();
    let mut graph = Graph { depths: vec![0; states.len()], states, steps: Vec::new() };
    let mut source = 0;
    while let Some(state) = graph.states.get(source).cloned() {
        let mut taken: HashMap<usize, BTreeSet<_>> = HashMap::new();
        for (number, transition) in model.transitions.iter().enumerate() {
            for args in tuples(model, &transition.params) {
                for next in run(model, &transition.body, state.clone(), &args) {
                    let target = *numbers.entry(with_derived(model, next)).or_insert_with_key(|next| {
                        graph.states.push(next.clone());
                        graph.depths.push(graph.depths[source] + 1);
                        graph.states.len() - 1
                    });
                    taken.entry(target).or_default().insert((number, args.clone()));
                }
            }
        }
        graph.steps.extend(taken.into_iter().map(|(target, taken)| (source, target, taken)));
        source += 1;
        if graph.states.len() > most {
            return None;
        }
    }
    Some(graph)
}

fn untils<'a>(expr: &'a Expr, found: &mut Vec<&'a Expr>) {
    match expr {
        Expr::Not(inner) => untils(inner, found),
        Expr::And(parts) | Expr::Or(parts) | Expr::Until(parts) => {
            parts.iter().for_each(|part| untils(part, found))
        }
        _ => {}
    }
    if let Expr::Until(_) = expr {
        found.push(expr);
    }
}

/// An edge of the tableau. Each condition is a pair: whether it is owed here, and whether it is met.
struct Edge {
    ends: [usize; 2],
    conditions: Vec<(bool, bool)>,
}

/// The nodes with a path along some edges to one of the `last`.
fn reaching<'e>(nodes: usize, edges: &[&'e Edge], last: impl Iterator<Item = &'e Edge>) -> Vec<bool> {
    let mut sources = vec![Vec::new(); nodes];
    edges.iter().for_each(|edge| sources[edge.ends[1]].push(edge.ends[0]));
    let mut reaches = vec![false; nodes];
    let mut pending: Vec<usize> = last.map(|edge| edge.ends[0]).collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reaches[node], true) {
            pending.extend(&sources[node]);
        }
    }
    reaches
}

fn has_counterexample(
    model: &Model,
    graph: &Graph,
    fairness: &[Fairness],
    formula: &Expr,
    params: &[u32],
) -> bool {
    let mut all = Vec::new();
    untils(formula, &mut all);
    for line in fairness {
        if let Fairness::Recurs(formula) = line {
            untils(formula, &mut all);
        }
    }
    let valuations = 1 << all.len();
    let mut enabled = vec![BTreeSet::new(); graph.states.len()];
    graph.steps.iter().for_each(|(source, _, taken)| enabled[*source].extend(taken));

    let mut edges = Vec::new();
    let mut refuting = Vec::new();
    for (source, target, taken) in &graph.steps {
        let mut of_step = vec![(true, true)];
        for line in fairness {
            let (Fairness::Weak(transition) | Fairness::Strong(transition)) = *line else { continue };
            for args in tuples(model, &model.transitions[transition].params) {
                let action = (transition, args);
                let (is_enabled, is_taken) = (enabled[*source].contains(&action), taken.contains(&action));
                of_step.push(if let Fairness::Weak(_) = line {
                    (true, is_taken || !is_enabled)
                } else {
                    (is_enabled, is_taken)
                });
            }
        }
        for later in 0..valuations {
            // The next valuation decides this one, from the inside out.
            let states = [&graph.states[*source], &graph.states[*target]];
            let mut here = Place { model, states, untils: &all, valuations: [0, later] };
            let mut conditions = of_step.clone();
            for (bit, until) in all.iter().enumerate() {
                let Expr::Until(parts) = until else { unreachable!() };
                let is_fulfilled = here.holds(&parts[1], params);
                let holds = is_fulfilled || here.holds(&parts[0], params) && later >> bit & 1 == 1;
                here.valuations[0] |= usize::from(holds) << bit;
                conditions.push((true, is_fulfilled || !holds));
            }
            for line in fairness {
                if let Fairness::Recurs(formula) = line {
                    conditions.push((true, here.holds(formula, params)));
                }
            }
            let ends = [source * valuations + here.valuations[0], target * valuations + later];
            if graph.depths[*source] == 0 && !here.holds(formula, params) {
                refuting.push(ends[1]);
            }
            edges.push(Edge { ends, conditions });
        }
    }

    let nodes = graph.states.len() * valuations;
    let every: Vec<&Edge> = edges.iter().collect();
    let mut fair = every.clone();
    loop {
        let count = fair.len();
        for condition in 0..edges.first().map_or(0, |edge| edge.conditions.len()) {
            let reaches =
                reaching(nodes, &fair, fair.iter().copied().filter(|edge| edge.conditions[condition].1));
            fair.retain(|edge| !edge.conditions[condition].0 || reaches[edge.ends[1]]);
        }
        if fair.len() == count {
            let reaches = reaching(nodes, &every, fair.into_iter());
            return refuting.into_iter().any(|node| reaches[node]);
        }
    }
}

/// `None` if the model has more than so many states.
pub fn decide(model: &Model, most: usize) -> Option<Answer> {
    let graph = graph(model, most)?;
    let shortest = |lengths: Option<usize>| (lengths.is_none(), lengths);
    let claim = |claim: &Claim| match claim {
        Claim::Safety(formula) => {
            let broken = graph.states.iter().position(|state| !Place::of(model, state).holds(formula, &[]));
            shortest(broken.map(|state| graph.depths[state]))
        }
        Claim::Always(formula) => {
            let at = |source: usize, target: usize| Place {
                states: [&graph.states[source], &graph.states[target]],
                ..Place::of(model, &graph.states[source])
            };
            let broken =
                graph.steps.iter().find(|(source, target, _)| !at(*source, *target).holds(formula, &[]));
            shortest(broken.map(|(source, ..)| graph.depths[*source] + 1))
        }
        Claim::Liveness { params, fairness, formula } => {
            let is_refuted = |params: &Vec<u32>| has_counterexample(model, &graph, fairness, formula, params);
            (!tuples(model, params).iter().any(is_refuted), None)
        }
    };
    Some(Answer {
        states: graph.states.len(),
        steps: graph.steps.len(),
        claims: model.claims.iter().map(claim).collect(),
    })
}
