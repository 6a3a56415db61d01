//! The arguments of a proof. An argument refers to others by their positions, which differ from one proof to the next.

mod balance;
mod recall;

use kernel::{Argument, Constructor, Link, Method, Op, Phase, Proof, Property, Result, Terms};
use rustc_hash::FxHashMap;
use syntax::{Model, Plan, Sketch};

use balance::balanced;
pub(super) use recall::recall_phases;

/// The number of the argument for a property or, if there is none yet, of the next one.
pub(crate) fn position(proof: &Proof, property: &Property) -> u32 {
    let found = proof.arguments.iter().position(|argument| argument.property.name == property.name);
    found.unwrap_or(proof.arguments.len()) as u32
}

/// The number of the argument for a property. If there is none, the proof gets a placeholder, on which others can rest
/// while the real one is sought. Its premises are not valid.
pub(crate) fn assume(terms: &mut Terms, proof: &mut Proof, property: &Property) -> Result<u32> {
    let number = position(proof, property);
    if number as usize == proof.arguments.len() {
        let never = terms.or([])?;
        let method = Method::Ranked {
            pending: Vec::new(),
            helpful: vec![never; property.fairness.len().max(1)],
            ranking: vec![Constructor::Bin { formula: never }],
        };
        proof.arguments.push(Argument {
            property: property.clone(),
            uses: Vec::new(),
            method,
            phase: Phase::default(),
        });
    }
    Ok(number)
}

pub(crate) fn is_placeholder(terms: &Terms, argument: &Argument) -> bool {
    let is_false = |formula| terms.node(formula).op == Op::Or && terms.node(formula).args.is_empty();
    match &argument.method {
        Method::Ranked { pending, helpful, ranking } => {
            pending.is_empty()
                && helpful.iter().copied().all(is_false)
                && matches!(ranking[..], [Constructor::Bin { formula }] if is_false(formula))
        }
        Method::Chain(_) => false,
    }
}

/// The method as it is written, but for the grouping of a long `lin`, if it has no hole. With no `helpful` line, all is helpful.
/// Below phases and with no ranking, it has the empty one, and then only what has a line is helpful.
pub(crate) fn written_method(terms: &mut Terms, sketch: &Sketch) -> Result<Option<Method>> {
    Ok(match &sketch.plan {
        Plan::Chain(links) => Some(Method::Chain(links.clone())),
        Plan::Ranked { pending, helpful, rank } => {
            let (by_default, ranking) = if sketch.may_need_no_ranking() {
                (terms.or([])?, Some(Vec::new()))
            } else {
                (terms.and([])?, balanced(terms, rank)?.flatten())
            };
            let assumptions = (sketch.property.fairness.len() + sketch.uses.len()).max(1);
            let helpful = helpful.clone().unwrap_or(vec![by_default; assumptions]);
            ranking.map(|ranking| Method::Ranked { pending: pending.clone(), helpful, ranking })
        }
    })
}

/// Adds an argument for a sketch, and assumes those that it rests on. The method's links name sketches.
pub(crate) fn add_argument(
    terms: &mut Terms,
    model: &Model,
    proof: &mut Proof,
    sketch: &Sketch,
    method: Method,
) -> Result<()> {
    let mut argument = Argument {
        property: sketch.property.clone(),
        uses: sketch.uses.clone(),
        method,
        phase: sketch.phase.clone(),
    };
    for reference in references(&mut argument) {
        let earlier = &model.sketches[*reference as usize];
        *reference = assume(terms, proof, &earlier.property)?;
        // The placeholder for a phase needs its lemma.
        proof.arguments[*reference as usize].phase.lemma = earlier.phase.lemma;
    }
    proof.arguments.push(argument);
    Ok(())
}

fn references(argument: &mut Argument) -> impl Iterator<Item = &mut u32> {
    let links: &mut [Link] = match &mut argument.method {
        Method::Chain(links) => links,
        Method::Ranked { .. } => &mut [],
    };
    let linked = links.iter_mut().map(|link| &mut link.argument);
    argument.uses.iter_mut().chain(linked).chain(&mut argument.phase.after)
}

/// The arguments whose premises are valid, by the names of their properties. Each has the names that it refers to.
#[derive(Clone, Default)]
pub(super) struct Arguments(FxHashMap<String, (Argument, Vec<String>)>);

impl Arguments {
    pub fn keep(&mut self, proof: &Proof, number: usize) {
        let mut argument = proof.arguments[number].clone();
        let name_of = |reference: &mut u32| proof.arguments[*reference as usize].property.name.clone();
        let referred = references(&mut argument).map(name_of).collect();
        self.0.insert(argument.property.name.clone(), (argument, referred));
    }

    /// The names of those that an argument rests on directly. `None` if it is not there.
    pub fn referred(&self, name: &str) -> Option<&[String]> {
        self.0.get(name).map(|(_, referred)| &referred[..])
    }

    /// Those with these names, each after those that it rests on, which must all be there.
    pub fn in_order<'n>(&self, names: impl Iterator<Item = &'n str>) -> Vec<Argument> {
        let mut placed = Placed::default();
        for name in names {
            self.place(name, &mut placed);
        }
        placed.list
    }

    fn place(&self, name: &str, placed: &mut Placed) -> u32 {
        if let Some(&number) = placed.numbers.get(name) {
            return number;
        }
        let (argument, referred) = &self.0[name];
        let mut argument = argument.clone();
        for (reference, name) in references(&mut argument).zip(referred) {
            *reference = self.place(name, placed);
        }
        placed.list.push(argument);
        let number = placed.list.len() as u32 - 1;
        placed.numbers.insert(name.to_string(), number);
        number
    }
}

#[derive(Default)]
struct Placed {
    list: Vec<Argument>,
    numbers: FxHashMap<String, u32>,
}
