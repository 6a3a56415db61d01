//! The reachable states of an instance, found breadth first on all cores.
//!
//! A round takes a part of one level, and splits it into tasks. Each task lists the successors of its states, labels them,
//! and looks them up. Only the new states are then added by one thread, in the order of the tasks. So the states have
//! the same numbers on any number of cores, and the path from an initial state to each is a shortest one.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::compile::{Labelling, Machine};
use super::formula::Atom;
use super::limits::{Limit, Limited, Limits};
use super::rows::{LANES, RowSet, Rows, has_bit};
use super::successors::Stepper;
use crate::base::{cores, parallel, tuning};

const UNKNOWN: u32 = u32::MAX;

/// States are numbered by their distance from an initial one. The first ones are *expanded*: their steps are known.
pub(crate) struct Graph {
    pub(super) states: RowSet,
    /// The number of the first state at each distance.
    pub(super) levels: Vec<usize>,
    /// For each state, the one before it on a shortest path. An initial state is its own.
    parents: Vec<u32>,
    /// One for each expanded state.
    state_labels: Rows,
    /// The steps of state `s` have the numbers from `first_steps[s]` to `first_steps[s + 1]`, if steps are kept.
    first_steps: Vec<u32>,
    targets: Vec<u32>,
    step_labels: Rows,
    /// Pairs of an expanded state and a next one.
    pub(super) steps: usize,
    /// The expanded states that have no step, in order.
    pub dead_ends: Vec<u32>,
    /// Whether each of those is given a step to itself.
    pub(super) repeats_dead_ends: bool,
}

/// A state, or a step, with an atom that is watched for.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
    pub state: usize,
    pub next: Option<usize>,
}

pub(super) struct Explorer<'a> {
    pub machine: &'a Machine,
    pub labelling: &'a Labelling,
    pub limits: &'a Limits,
    /// Whether the graph keeps its steps.
    pub keeps_steps: bool,
    /// Each with the first place where it holds.
    pub watched: &'a mut [(Atom, Option<Sighting>)],
}

/// What one task has found.
struct Expansion {
    sources: Range<usize>,
    state_labels: Rows,
    /// The distinct successors; for each its number in the graph, if it had one, and a state before it.
    found: Rows,
    numbers: Vec<u32>,
    parents: Vec<u32>,
    /// Each step's state, and its next state among those found. They are in order of the first.
    steps: Vec<(u32, u32)>,
    step_labels: Rows,
    dead_ends: Vec<u32>,
}

impl Graph {
    /// The graph of the initial states, and why there may be more of them.
    pub(super) fn start(machine: &Machine, labelling: &Labelling, limits: &Limits) -> (Graph, Option<Limit>) {
        let Machine { layout, constants, cut, starts, .. } = machine;
        let mut states = RowSet::new(layout.width);
        let listed = Stepper::new(starts, constants, limits).expand(0..constants.len(), &mut |start| {
            states.insert(start.row);
            limits.check_start_memory(states.bytes())
        });
        let graph = Graph {
            levels: vec![0],
            parents: (0..states.len() as u32).collect(),
            states,
            state_labels: Rows::new(labelling.of_states.output_count().div_ceil(64)),
            first_steps: vec![0],
            targets: Vec::new(),
            step_labels: Rows::new(labelling.of_steps.output_count().div_ceil(64)),
            steps: 0,
            dead_ends: Vec::new(),
            repeats_dead_ends: false,
        };
        (graph, listed.err().or(*cut))
    }

    /// How many states have been found.
    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn expanded(&self) -> usize {
        self.state_labels.len()
    }

    pub fn is_complete(&self) -> bool {
        self.expanded() == self.len()
    }

    pub fn row(&self, state: usize) -> &[u64] {
        self.states.rows.get(state)
    }

    /// The steps on a shortest path to the state.
    pub fn depth(&self, state: usize) -> usize {
        self.levels.partition_point(|&first| first <= state) - 1
    }

    pub(super) fn is_dead_end(&self, state: usize) -> bool {
        self.dead_ends.binary_search(&(state as u32)).is_ok()
    }

    pub(super) fn path_to(&self, state: usize) -> Vec<usize> {
        let parent = |&state: &usize| Some(self.parents[state] as usize).filter(|&parent| parent != state);
        let mut path: Vec<usize> = std::iter::successors(Some(state), parent).collect();
        path.reverse();
        path
    }

    pub(super) fn steps_from(&self, state: usize) -> Range<usize> {
        self.first_steps[state] as usize..self.first_steps[state + 1] as usize
    }

    pub(super) fn target(&self, step: usize) -> usize {
        self.targets[step] as usize
    }

    pub(super) fn state_label(&self, state: usize) -> &[u64] {
        self.state_labels.get(state)
    }

    pub(super) fn step_label(&self, step: usize) -> &[u64] {
        self.step_labels.get(step)
    }

    /// The words of a state's label, and of a step's.
    pub(super) fn label_widths(&self) -> (usize, usize) {
        (self.state_labels.width(), self.step_labels.width())
    }

    /// Of a step from the state.
    #[inline]
    pub(super) fn holds(&self, atom: Atom, state: usize, step: usize) -> bool {
        match atom {
            Atom::State(place) => has_bit(self.state_label(state), place),
            Atom::Step(place) => has_bit(self.step_label(step), place),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let numbers = self.parents.len() + self.first_steps.len() + self.targets.len() + self.dead_ends.len();
        self.states.bytes()
            + self.state_labels.bytes()
            + self.step_labels.bytes()
            + numbers * size_of::<u32>()
    }
}

impl Explorer<'_> {
    /// Expands further states of a graph that is not complete. After an error the graph is as it was.
    pub fn advance(&mut self, graph: &mut Graph) -> Limited<()> {
        let first = graph.expanded();
        let level_end = graph.levels.last().copied().filter(|&end| end > first).unwrap_or(graph.len());
        let steps_of_state = graph.steps / first.max(1) + 1;
        let task_size =
            (tuning().task_steps / steps_of_state).next_multiple_of(LANES).clamp(LANES, first + LANES);
        let end = level_end.min(first + task_size * tuning().round_tasks);
        let tasks: Vec<Range<usize>> =
            (first..end).step_by(task_size).map(|first| first..end.min(first + task_size)).collect();

        let used = AtomicUsize::new(graph.bytes());
        let expand = |sources: &Range<usize>| self.expand(graph, sources.clone(), &used);
        let expansions = parallel::map(cores::count(), &tasks, expand);
        let expansions: Vec<Expansion> = expansions.into_iter().collect::<Limited<_>>()?;
        let steps: usize = expansions.iter().map(|expansion| expansion.steps.len()).sum();
        if graph.targets.len().max(graph.len()) + steps >= UNKNOWN as usize {
            return Err(Limit::Memory);
        }
        if graph.levels.last() != Some(&level_end) {
            graph.levels.push(level_end);
        }
        expansions.into_iter().for_each(|expansion| self.merge(graph, expansion));
        Ok(())
    }

    /// `used` counts the bytes of the graph and of all the round's tasks.
    fn expand(&self, graph: &Graph, sources: Range<usize>, used: &AtomicUsize) -> Limited<Expansion> {
        let rows = &graph.states.rows;
        let mut found = RowSet::new(rows.width());
        let mut parents = Vec::new();
        let mut steps = Vec::new();
        let step_bytes = 3 * size_of::<(u32, u32)>() + 8 * (rows.width() + graph.step_labels.width());
        let charged = tuning().task_steps;
        let charge = || self.limits.check_memory(used.fetch_add(charged * step_bytes, Ordering::Relaxed));
        Stepper::new(&self.machine.steps, rows, self.limits).expand(sources.clone(), &mut |next| {
            let number = found.insert(next.row);
            if number as usize == parents.len() {
                parents.push(next.source as u32);
            }
            steps.push((next.source as u32, number));
            if steps.len() % charged == 1 { charge() } else { Ok(()) }
        })?;
        let mut has_step = vec![false; sources.len()];
        steps.iter().for_each(|&(source, _)| has_step[source as usize - sources.start] = true);
        let dead_ends: Vec<u32> = sources
            .clone()
            .zip(has_step)
            .filter(|&(_, has_step)| !has_step)
            .map(|(source, _)| source as u32)
            .collect();
        if graph.repeats_dead_ends {
            steps.extend(dead_ends.iter().map(|&state| (state, found.insert(rows.get(state as usize)))));
        }
        let found = found.rows;
        let numbers =
            (0..found.len()).map(|own| graph.states.find(found.get(own)).unwrap_or(UNKNOWN)).collect();
        let steps = grouped(&steps, sources.clone(), found.len());

        let mut planes = vec![0; 2 * 64 * rows.width()];
        let mut slots = Vec::new();
        let mut state_labels = Rows::new(graph.state_labels.width());
        for first in sources.clone().step_by(LANES) {
            let batch = first..sources.end.min(first + LANES);
            rows.planes(batch.clone(), &mut planes);
            state_labels.push_lanes(&self.labelling.of_states.run(&planes, &mut slots), batch.len());
        }
        let mut step_labels = Rows::new(graph.step_labels.width());
        if step_labels.width() > 0 {
            for batch in steps.chunks(LANES) {
                let (before, after) = planes.split_at_mut(64 * rows.width());
                rows.planes(batch.iter().map(|&(source, _)| source as usize), before);
                found.planes(batch.iter().map(|&(_, target)| target as usize), after);
                step_labels.push_lanes(&self.labelling.of_steps.run(&planes, &mut slots), batch.len());
            }
        }
        Ok(Expansion { sources, state_labels, found, numbers, parents, steps, step_labels, dead_ends })
    }

    fn merge(&mut self, graph: &mut Graph, mut expansion: Expansion) {
        for (own, number) in
            expansion.numbers.iter_mut().enumerate().filter(|(_, number)| **number == UNKNOWN)
        {
            *number = graph.states.insert(expansion.found.get(own));
            if *number as usize == graph.parents.len() {
                graph.parents.push(expansion.parents[own]);
            }
        }
        for (atom, sighting) in self.watched.iter_mut().filter(|(_, sighting)| sighting.is_none()) {
            *sighting = expansion.sighting(*atom);
        }
        graph.state_labels.append(&expansion.state_labels);
        graph.steps += expansion.steps.len();
        graph.dead_ends.extend(&expansion.dead_ends);
        if !self.keeps_steps {
            return;
        }
        let mut steps = expansion.steps.iter().peekable();
        for source in expansion.sources {
            while let Some(&(_, target)) = steps.next_if(|&&(own, _)| own as usize == source) {
                graph.targets.push(expansion.numbers[target as usize]);
            }
            graph.first_steps.push(graph.targets.len() as u32);
        }
        graph.step_labels.append(&expansion.step_labels);
    }
}

impl Expansion {
    fn sighting(&self, atom: Atom) -> Option<Sighting> {
        let first_with =
            |labels: &Rows, place| (0..labels.len()).find(|&row| has_bit(labels.get(row), place));
        Some(match atom {
            Atom::State(place) => {
                Sighting { state: self.sources.start + first_with(&self.state_labels, place)?, next: None }
            }
            Atom::Step(place) => {
                let (source, target) = self.steps[first_with(&self.step_labels, place)?];
                Sighting { state: source as usize, next: Some(self.numbers[target as usize] as usize) }
            }
        })
    }
}

/// The distinct steps in the order of their first states, by a counting sort.
fn grouped(steps: &[(u32, u32)], sources: Range<usize>, targets: usize) -> Vec<(u32, u32)> {
    let mut places = vec![0; sources.len() + 1];
    steps.iter().for_each(|&(source, _)| places[source as usize - sources.start + 1] += 1);
    (1..places.len()).for_each(|number| places[number] += places[number - 1]);
    let mut sorted = vec![(0, 0); steps.len()];
    for &step in steps {
        let place = &mut places[step.0 as usize - sources.start];
        sorted[*place] = step;
        *place += 1;
    }
    let mut last_source = vec![UNKNOWN; targets];
    sorted.retain(|&(source, target)| std::mem::replace(&mut last_source[target as usize], source) != source);
    sorted
}
