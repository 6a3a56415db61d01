//! Which declarations two statements do not share.

use std::collections::{HashMap, VecDeque};

use kernel::{Proof, Statement, Terms};
use printer::{Declaration, Kind, Printer, Result};

/// A declaration that one side lacks, or has otherwise. Its texts have definitions expanded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    pub kind: Kind,
    pub name: Option<String>,
    pub left: Option<String>,
    pub right: Option<String>,
}

/// None means that the statements have the same declarations, though perhaps in another order.
pub fn differences(left: (&Terms, &Statement), right: (&Terms, &Statement)) -> Result<Vec<Difference>> {
    let left = canonical(left.0, left.1)?;
    let right = canonical(right.0, right.1)?;
    let mut found = Vec::new();
    let mut unpaired: HashMap<_, VecDeque<usize>> = HashMap::new();
    for Declaration { kind, name, text } in lacking(&left, &right) {
        unpaired.entry((kind, name)).or_default().push_back(found.len());
        found.push(Difference { kind: *kind, name: name.clone(), left: Some(text.clone()), right: None });
    }
    for Declaration { kind, name, text } in lacking(&right, &left) {
        let right = Some(text.clone());
        match unpaired.get_mut(&(kind, name)).and_then(VecDeque::pop_front) {
            Some(index) => found[index].right = right,
            None => found.push(Difference { kind: *kind, name: name.clone(), left: None, right }),
        }
    }
    found.sort_by_key(|difference| difference.kind);
    Ok(found)
}

fn canonical(terms: &Terms, statement: &Statement) -> Result<Vec<Declaration>> {
    let proof = Proof::default();
    let mut printer = Printer::new(terms, statement, &proof, &[]);
    printer.ignore_binder_names();
    let mut declarations = printer.declarations(|_| true)?;
    // A sort that is an enum on one side only is one difference.
    for declaration in &mut declarations {
        if declaration.kind == Kind::Enum {
            declaration.kind = Kind::Sort;
        }
    }
    Ok(declarations)
}

/// The declarations of `these` that `others` does not have as often.
fn lacking<'d>(these: &'d [Declaration], others: &'d [Declaration]) -> impl Iterator<Item = &'d Declaration> {
    let mut spare: HashMap<&str, isize> = HashMap::new();
    others.iter().for_each(|other| *spare.entry(&other.text).or_default() += 1);
    these.iter().filter(move |declaration| {
        let count = spare.entry(&declaration.text).or_default();
        *count -= 1;
        *count < 0
    })
}
