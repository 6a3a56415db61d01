//! What a text declares, and its outline.

use std::path::Path;

use super::structures::spelled_out;
use super::{Analysis, Location};
use crate::live::parse::ast::{Declaration, Fact, Fair, Name, Structure, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Sort,
    Enum,
    Value,
    /// A part of the state, a ghost, a witness or a defined symbol.
    Symbol,
    Definition,
    Transition,
    /// The label of a formula or a phase.
    Label,
    /// A liveness property or lemma.
    Property,
    Assumption,
    Proof,
    Variable,
    Keyword,
}

pub(super) struct Entry {
    pub name: Name,
    pub kind: Kind,
    /// The property in whose block or proof it stands.
    pub block: Option<String>,
    /// How to show it, where its line would not do.
    pub signature: Option<String>,
    /// What the standard structure that declares it stands for.
    pub structure: Option<String>,
}

/// A declaration in an outline.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: String,
    pub kind: Kind,
    pub detail: String,
    pub whole: Location,
    pub named_at: Location,
    pub parts: Vec<Item>,
}

pub(super) fn entries(declarations: &[Declaration]) -> Vec<Entry> {
    let mut all = Vec::new();
    declarations.iter().for_each(|declaration| collect(declaration, None, &mut all));
    all
}

fn collect(declaration: &Declaration, block: Option<&Name>, all: &mut Vec<Entry>) {
    let within = |block: Option<&Name>, name: &Name, kind| Entry {
        name: name.clone(),
        kind,
        block: block.map(|block| block.text.clone()),
        signature: None,
        structure: None,
    };
    let entry = |name: &Name, kind| within(block, name, kind);
    match declaration {
        Declaration::Sort(name) => all.push(entry(name, Kind::Sort)),
        Declaration::Enum(declared) | Declaration::ProofEnum(declared) => {
            all.push(entry(&declared.name, Kind::Enum));
            all.extend(declared.values.iter().map(|value| entry(value, Kind::Value)));
        }
        Declaration::Symbol(symbol) => {
            let signature = symbol.derived.is_none().then(|| signature(symbol));
            all.push(Entry { signature, ..entry(&symbol.name, Kind::Symbol) });
        }
        Declaration::Structure(structure) => all.extend(structure_symbols(structure)),
        Declaration::Ghost(ghost) => all.push(entry(&ghost.name, Kind::Symbol)),
        Declaration::Fact(fact) => {
            if let Fact::Witness { name, .. } | Fact::Defined { name, .. } = &**fact {
                all.push(entry(name, Kind::Symbol));
            }
        }
        Declaration::Definition(one) => {
            all.push(entry(&one.name, if one.is_transition { Kind::Transition } else { Kind::Definition }))
        }
        Declaration::Formula(formula) => {
            all.extend(formula.label.iter().map(|label| entry(label, Kind::Label)))
        }
        Declaration::Liveness(liveness) => {
            all.push(entry(&liveness.name, Kind::Property));
            let named =
                liveness.fairness.iter().filter(|line| !matches!(line, Fair::Assume { label: None, .. }));
            all.extend(named.map(|line| within(Some(&liveness.name), line.name(), Kind::Assumption)));
        }
        Declaration::Proof(proof) => {
            all.push(entry(&proof.name, Kind::Proof));
            proof.declarations.iter().for_each(|inner| collect(inner, Some(&proof.name), all));
            let labels = proof.phases.iter().filter_map(|phase| phase.label.as_ref());
            all.extend(labels.map(|label| within(Some(&proof.name), label, Kind::Label)));
        }
        Declaration::SharedProof(lines) => lines.iter().for_each(|inner| collect(inner, None, all)),
        _ => {}
    }
}

fn signature(Symbol { name, args, result, mutable, .. }: &Symbol) -> String {
    let args: Vec<&str> = args.iter().map(|sort| sort.text.as_str()).collect();
    let (kind, result) = match result {
        None => ("relation", String::new()),
        Some(sort) => (if args.is_empty() { "constant" } else { "function" }, format!(": {}", sort.text)),
    };
    let args = if args.is_empty() { String::new() } else { format!("({})", args.join(", ")) };
    format!("{} {kind} {}{args}{result}", if *mutable { "mutable" } else { "immutable" }, name.text)
}

fn structure_symbols(Structure { shape, sorts, names: given }: &Structure) -> Vec<Entry> {
    let usual = shape.names(&sorts[0].text).into_iter().map(|text| Name { text, span: sorts[0].span });
    let names: Vec<Name> = if given.is_empty() { usual.collect() } else { given.clone() };
    let sorts: Vec<&str> = sorts.iter().map(|sort| sort.text.as_str()).collect();
    let text = spelled_out(*shape, &sorts, &names.iter().map(|name| name.text.clone()).collect::<Vec<_>>());
    let entry = |(name, line): (Name, &str)| Entry {
        name,
        kind: Kind::Symbol,
        block: None,
        signature: Some(line.into()),
        structure: Some(text.clone()),
    };
    names.into_iter().zip(text.lines()).map(entry).collect()
}

impl Analysis {
    /// The declarations of one file, in order.
    pub fn outline(&self, path: &Path) -> Vec<Item> {
        let file = self.file(path);
        let mut all = Vec::<Item>::new();
        for entry in self.entries.iter().filter(|entry| Some(entry.name.span.file) == file) {
            let item = Item {
                name: entry.name.text.clone(),
                kind: entry.kind,
                detail: self.summary(entry),
                whole: self.location(self.line_around(entry.name.span)),
                named_at: self.location(entry.name.span),
                parts: Vec::new(),
            };
            let mut siblings = &mut all;
            for _ in 0..usize::from(entry.block.is_some()) + usize::from(entry.kind == Kind::Value) {
                let last = siblings.len() - 1;
                siblings = &mut siblings[last].parts;
            }
            siblings.push(item);
        }
        all
    }
}
