//! Says why a step breaks a premise about a ranking: which component grew or failed to shrink,
//! for which elements, and with which values before and after.

use kernel::{Binder, Constructor, Definition, Label, Method, Proof, Sort, Term, Terms};
use syntax::{Rank, term_text};

use crate::base::sorts::SortClass;
use crate::base::trace::integer;
use crate::instance::measure::{
    Anatomy, Change, KnownStep, Measure, OrderTable, Pair, Plain, anatomy, compare, is_unwieldy,
};
use crate::instance::{Evaluator, Structure, World, cell, sorts_of, tuples};

/// Tuples of one aggregation that are described, and lines in all.
const TUPLES: usize = 4;
const LINES: usize = 24;

/// Lines for a reader; none if the premise is not about a ranking, or the ranking is vast.
pub(crate) fn explain(
    terms: &Terms,
    definitions: &[Definition],
    proof: &Proof,
    label: Label,
    step: &Structure,
) -> Vec<String> {
    let (Label::Conserved { argument, .. }
    | Label::Reduced { argument, .. }
    | Label::Settles { argument, .. }) = label
    else {
        return Vec::new();
    };
    let argument = &proof.arguments[argument as usize];
    let Method::Ranked { ranking, .. } = &argument.method else { return Vec::new() };
    let rank = Rank::from_flat(ranking);
    let params = &argument.property.params;
    if rank.is_empty() || is_unwieldy(terms, &rank, &step.sizes) {
        return Vec::new();
    }
    let mut evaluator = Evaluator::default();
    let measure = Measure::read(
        &mut KnownStep { evaluator: &mut evaluator, world: step.world(), first: params.len() },
        terms,
        &rank,
    );
    let change = compare(&mut Plain, &measure, Pair::ROOT);
    if change.reduced || (change.conserved && matches!(label, Label::Conserved { .. })) {
        return vec!["The ranking itself behaves on this step, but no hint written for it fits.".into()];
    }
    let mut explainer =
        Explainer { terms, definitions, step, evaluator, params, scope: Vec::new(), lines: Vec::new() };
    explainer.describe(&rank, &measure, "", 0);
    if explainer.lines.len() > LINES {
        explainer.lines.truncate(LINES);
        explainer.lines.push("…".into());
    }
    explainer.lines
}

struct Explainer<'a> {
    terms: &'a Terms,
    definitions: &'a [Definition],
    step: &'a Structure,
    evaluator: Evaluator,
    params: &'a [Binder],
    /// The aggregated variables around the part being described, with their values.
    scope: Vec<(Sort, u32)>,
    lines: Vec<String>,
}

fn verb(change: Change<bool>) -> &'static str {
    match change {
        Change { reduced: true, .. } => "shrank",
        Change { conserved: true, .. } => "did not shrink",
        _ => "grew",
    }
}

impl Explainer<'_> {
    fn element(&self, sort: Sort, value: u32) -> String {
        match SortClass::of(self.terms, sort) {
            SortClass::Bool => (value == 1).to_string(),
            SortClass::Enum { .. } => self.terms.values(sort)[value as usize].clone(),
            SortClass::Integer => integer(value).to_string(),
            SortClass::Finite | SortClass::Uninterpreted | SortClass::Natural(_) => {
                format!("{}{value}", self.terms.sorts()[sort.0 as usize].name)
            }
        }
    }

    fn tuple(&self, sorts: &[Sort], values: &[u32]) -> String {
        let names: Vec<String> =
            sorts.iter().zip(values).map(|(&sort, &value)| self.element(sort, value)).collect();
        if let [only] = &names[..] { only.clone() } else { format!("({})", names.join(", ")) }
    }

    fn text(&self, term: Term) -> String {
        let elements = self.scope.iter().map(|&(sort, value)| self.element(sort, value));
        let names: Vec<String> =
            self.params.iter().map(|binder| binder.name.clone()).chain(elements).collect();
        term_text(self.terms, self.definitions, &names, term)
    }

    /// The values of the terms before and after the step.
    fn values(&mut self, tuple: &[Term]) -> [String; 2] {
        let mut params = self.step.params.clone();
        params.extend((self.params.len() as u32..).zip(self.scope.iter().map(|&(_, value)| value)));
        let sorts: Vec<Sort> = tuple.iter().map(|&term| self.terms.sort(term)).collect();
        [&self.step.now, &self.step.next].map(|now| {
            let world = World { now, params: &params, ..self.step.world() };
            if let (&[only], true) = (tuple, self.terms.int() == Some(sorts[0])) {
                return self.evaluator.number(self.terms, only, world).to_string();
            }
            let values: Vec<u32> =
                tuple.iter().map(|&term| self.evaluator.value(self.terms, term, world)).collect();
            self.tuple(&sorts, &values)
        })
    }

    /// The position of the enclosing tuples in the measure's tables.
    fn index(&self) -> usize {
        let (sorts, values): (Vec<Sort>, Vec<u32>) = self.scope.iter().copied().unzip();
        cell(&self.step.sizes, &sorts, &values)
    }

    fn change(&self, measure: &Measure<bool>) -> Change<bool> {
        compare(&mut Plain, measure, Pair { low: self.index(), high: self.index() })
    }

    fn say(&mut self, depth: usize, line: String) {
        self.lines.push("  ".repeat(depth) + &line);
    }

    /// `place` says where the part stands in its parent.
    fn describe(&mut self, rank: &Rank, measure: &Measure<bool>, place: &str, depth: usize) {
        let Rank::Node(constructor, parts) = rank else { return };
        if self.lines.len() > LINES {
            return;
        }
        let change = self.change(measure);
        let index = self.index();
        let heading = format!("{place}{}", self.title(constructor, parts));
        if let Some(order) = measure.order().filter(|order| !order.fixed) {
            return self.say(depth, format!("{heading} cannot be compared: {}", fault(order)));
        }
        let heading = format!("{heading} {}", verb(change));
        match (constructor, measure) {
            (Constructor::Bin { formula }, _) => self.leaf(&heading, &[*formula], change, depth),
            (Constructor::Pos { terms, .. }, _) => self.leaf(&heading, terms, change, depth),
            (_, Measure::Pw(measures) | Measure::Lex(measures)) => {
                self.say(depth, heading);
                for (number, (part, inner)) in (1..).zip(parts.iter().zip(measures)) {
                    // Where a product grew, only the components that grew are to blame.
                    if !change.conserved && self.change(inner).conserved {
                        continue;
                    }
                    self.describe(part, inner, &format!("component {number}, "), depth + 1);
                    let decides = self.change(inner) != Change { conserved: true, reduced: false };
                    if decides && matches!(measure, Measure::Lex(_)) {
                        break;
                    }
                }
            }
            (Constructor::Lin { guards }, Measure::Lin(arms)) => {
                let from = arms.iter().position(|arm| arm.0.before[index]);
                let to = arms.iter().position(|arm| arm.0.after[index]);
                let [before, after] = [from, to].map(|arm| {
                    arm.map_or("no arm".into(), |arm| format!("arm {} ({})", arm + 1, self.text(guards[arm])))
                });
                self.say(depth, format!("{heading}: {before} applies before the step, and {after} after"));
                if from == to
                    && let Some(arm) = from
                {
                    self.describe(&parts[arm], &arms[arm].1, "", depth + 1);
                }
            }
            (_, Measure::DomLin(over, order, least)) => {
                let binders = anatomy(constructor).tuple;
                let own = index * order.width..(index + 1) * order.width;
                let all: Vec<_> = tuples(&self.step.sizes, &sorts_of(binders)).collect();
                let [from, to] =
                    [&least.before, &least.after].map(|least| least[own.clone()].iter().position(|&is| is));
                let [before, after] = [from, to].map(|tuple| {
                    tuple.map_or("none".into(), |tuple| self.tuple(&sorts_of(binders), &all[tuple]))
                });
                self.say(
                    depth,
                    format!("{heading}: the least is {before} before the step, and {after} after"),
                );
                if from == to
                    && let Some(tuple) = from
                {
                    self.at(binders, &all[tuple], |this, place| {
                        this.describe(&parts[0], &over.part, place, depth + 1)
                    });
                }
            }
            _ => {
                let reason = match constructor {
                    _ if change.conserved => "",
                    Constructor::DomPerm { .. } => {
                        ": no allowed permutation pairs what grew with something as large"
                    }
                    _ if measure.order().is_some() => ": a part grew, and none at a smaller index shrank",
                    _ => "",
                };
                self.say(depth, heading + reason);
                if let Some(over) = measure.aggregation() {
                    self.each(anatomy(constructor).tuple, &parts[0], &over.part, depth + 1);
                }
            }
        }
    }

    fn leaf(&mut self, heading: &str, tuple: &[Term], change: Change<bool>, depth: usize) {
        let [before, after] = self.values(tuple);
        let unordered = if change.conserved || self.terms.sort(tuple[0]) == Sort::BOOL {
            ""
        } else {
            ", which is not below it"
        };
        self.say(depth, format!("{heading}: {before} before the step, {after} after{unordered}"));
    }

    /// Describes the tuples whose part changed, those that grew first; or the first few, if none did.
    fn each(&mut self, binders: &[Binder], part: &Rank, measure: &Measure<bool>, depth: usize) {
        let all = tuples(&self.step.sizes, &sorts_of(binders));
        let mut changes: Vec<_> =
            all.map(|tuple| (self.at(binders, &tuple, |this, _| this.change(measure)), tuple)).collect();
        if changes.iter().any(|(change, _)| change.reduced || !change.conserved) {
            changes.retain(|(change, _)| change.reduced || !change.conserved);
        }
        changes.sort_by_key(|(change, _)| change.conserved);
        for (_, tuple) in changes.iter().take(TUPLES) {
            self.at(binders, tuple, |this, place| this.describe(part, measure, place, depth));
        }
    }

    fn at<T>(&mut self, binders: &[Binder], tuple: &[u32], then: impl FnOnce(&mut Self, &str) -> T) -> T {
        let pairs = binders.iter().zip(tuple);
        let names: Vec<String> = pairs
            .clone()
            .map(|(binder, &value)| format!("{} = {}", binder.name, self.element(binder.sort, value)))
            .collect();
        self.scope.extend(pairs.map(|(binder, &value)| (binder.sort, value)));
        let result = then(self, &format!("for {}, ", names.join(", ")));
        self.scope.truncate(self.scope.len() - binders.len());
        result
    }

    /// An aggregation is known by its variables, and a ranking without parts by its terms.
    fn title(&self, constructor: &Constructor, parts: &[Rank]) -> String {
        let Anatomy { keyword, tuple, measured, .. } = anatomy(constructor);
        if parts.is_empty() {
            let texts: Vec<String> = measured.iter().map(|&term| self.text(term)).collect();
            return format!("{keyword}({})", texts.join(", "));
        }
        let variables: Vec<&str> = tuple.iter().map(|binder| binder.name.as_str()).collect();
        if variables.is_empty() { keyword.into() } else { format!("{keyword}[{}]", variables.join(", ")) }
    }
}

/// Why an order is of no use on this step.
fn fault(order: &OrderTable<bool>) -> &'static str {
    let pairs = || {
        (0..order.width * order.width)
            .map(|pair| (pair / order.width, pair % order.width))
            .filter(|&(x, y)| order.less(x, y))
    };
    if pairs().any(|(x, y)| x == y) {
        "its order is not strict, since it puts an element below itself"
    } else if pairs().any(|(x, y)| order.less(y, x)) {
        "its order is not strict, since it puts two elements below each other"
    } else if pairs().any(|(x, y)| (0..order.width).any(|z| order.less(y, z) && !order.less(x, z))) {
        "its order is not transitive"
    } else {
        "the step changes its order"
    }
}
