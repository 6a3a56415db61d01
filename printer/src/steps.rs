//! Recognises the shape that `kernel::step` builds: a body, then a frame for each symbol kept.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use kernel::{Op, Statement, Symbol, Term, Terms};

/// The transitions of a statement, by what they change.
#[derive(Clone)]
pub(crate) struct Steps {
    /// The symbols that have a frame unless they are modified, in order.
    framed: Vec<Symbol>,
    by_modified: HashMap<Vec<Symbol>, Arc<[usize]>>,
    most_modified: usize,
    /// The transitions that keep nothing, so that their step is their body.
    pub frameless: Arc<[usize]>,
    seen: HashMap<Term, Arc<[usize]>>,
}

impl Steps {
    pub fn of(statement: &Statement) -> Steps {
        let derived: HashSet<Symbol> = statement.derived.iter().map(|derived| derived.symbol).collect();
        let symbols = (0..).map(Symbol).zip(&statement.symbols);
        let framed = symbols.filter(|(symbol, decl)| decl.mutable && !derived.contains(symbol));
        let framed: Vec<Symbol> = framed.map(|(symbol, _)| symbol).collect();
        let mut groups: HashMap<Vec<Symbol>, Vec<usize>> = HashMap::new();
        for (number, transition) in statement.transitions.iter().enumerate() {
            let mut modified = transition.modifies.clone();
            modified.retain(|symbol| framed.binary_search(symbol).is_ok());
            modified.sort_unstable();
            modified.dedup();
            groups.entry(modified).or_default().push(number);
        }
        Steps {
            frameless: groups.remove(&framed).unwrap_or_default().into(),
            most_modified: groups.keys().map(Vec::len).max().unwrap_or(0),
            by_modified: groups.into_iter().map(|(modified, group)| (modified, group.into())).collect(),
            framed,
            seen: HashMap::new(),
        }
    }

    /// The transitions whose frames are all of a conjunction but its first part. Looking at a new
    /// one takes from the work that is `left`, beyond what its own size pays for.
    pub fn with_frames_of(&mut self, terms: &Terms, step: Term, left: &mut usize) -> Arc<[usize]> {
        if let Some(found) = self.seen.get(&step) {
            return found.clone();
        }
        let modified = self.modified(terms, step, left);
        let found =
            modified.and_then(|modified| self.by_modified.get(&modified)).cloned().unwrap_or_default();
        self.seen.insert(step, found.clone());
        found
    }

    fn modified(&self, terms: &Terms, step: Term, left: &mut usize) -> Option<Vec<Symbol>> {
        let node = terms.node(step);
        if node.op != Op::And {
            return None;
        }
        let (_, frames) = node.args.split_first()?;
        let count =
            self.framed.len().checked_sub(frames.len()).filter(|&count| count <= self.most_modified)?;
        *left = left.checked_sub(count)?;
        let mut kept = frames.iter().map(|&frame| kept_by(terms, frame)).peekable();
        let modified = self.framed.iter().filter(|&&symbol| kept.next_if_eq(&Some(symbol)).is_none());
        let modified: Vec<Symbol> = modified.copied().take(count + 1).collect();
        (modified.len() == count).then_some(modified)
    }
}

/// The symbol of which a formula says that it is unchanged.
pub fn kept_by(terms: &Terms, formula: Term) -> Option<Symbol> {
    let outer = terms.node(formula);
    let (bound, equation) = match &outer.op {
        Op::Forall(sorts) => (&sorts[..], terms.node(outer.args[0])),
        _ => (&[][..], outer),
    };
    if equation.op != Op::Eq {
        return None;
    }
    let after = terms.node(equation.args[0]);
    let before = terms.node(equation.args[1]);
    let Op::Next(symbol) = after.op else { return None };
    let is_variable =
        |(index, &arg): (u32, &Term)| matches!(terms.node(arg).op, Op::Bound(found, _) if found == index);
    let is_frame = before.op == Op::Now(symbol)
        && before.args == after.args
        && terms.symbols()[symbol.0 as usize].args == bound
        && (0..).zip(after.args.iter().rev()).all(is_variable);
    is_frame.then_some(symbol)
}
