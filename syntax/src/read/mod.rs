//! A syntax tree to a [`Model`]: resolves names, infers sorts and inlines definitions.
//!
//! The statement is read first, while the sorts and symbols of the proof do not exist yet, so it
//! cannot depend on them.

mod facts;
mod infer;
mod liveness;
mod lower;
mod macros;
mod names;
mod ranking;
mod statement;

use std::collections::HashMap;

use kernel::{Binder, Definition, Proof, Statement, Term, Terms};

use crate::diagnostic::{At, Fault, Result};
use crate::model::{Model, Origin, Origins};
use crate::parse::ast::{self, Declaration};
use crate::source::Sources;
use crate::span::Span;
use macros::Macro;
use names::Names;

pub(crate) fn model(declarations: &[Declaration], sources: &Sources) -> Result<Model> {
    let mut reader = Reader {
        sources,
        // Definitions can double a term at every level, so the work is bounded by the text's size.
        terms: Terms::new(4_000_000 + 20 * sources.bytes() as u64),
        statement: Statement::default(),
        proof: Proof::default(),
        definitions: Vec::new(),
        origins: Origins::default(),
        notes: Vec::new(),
        globals: Names::default(),
        shared: Names::default(),
        blocks: Vec::new(),
        block_numbers: HashMap::new(),
        macros: Vec::new(),
    };
    reader.declare(declarations)?;
    reader.read_statement(declarations)?;
    reader.read_facts(declarations)?;
    reader.read_invariants(declarations)?;
    let sketches = reader.read_sketches()?;
    reader.expand_all()?;
    let Reader { terms, statement, proof, definitions, origins, notes, .. } = reader;
    let terms = without_limit(&terms).at(Span::default())?;
    let notes = notes.into_iter().map(|note| sources.diagnose(note)).collect();
    Ok(Model { terms, statement, proof, sketches, definitions, notes, origins })
}

/// The same table, under the same ids, with no limit on work.
fn without_limit(terms: &Terms) -> kernel::Result<Terms> {
    let mut copy = Terms::new(u64::MAX);
    terms.sorts()[1..].iter().try_for_each(|sort| copy.declare_sort(sort.clone()).map(drop))?;
    terms.symbols().iter().try_for_each(|symbol| copy.declare_symbol(symbol.clone()).map(drop))?;
    for node in (0..terms.count() as u32).map(|index| terms.node(Term(index))) {
        copy.add(node.op.clone(), node.args.clone())?;
    }
    Ok(copy)
}

struct Reader<'a> {
    sources: &'a Sources,
    terms: Terms,
    statement: Statement,
    proof: Proof,
    definitions: Vec<Definition>,
    origins: Origins,
    notes: Vec<Fault>,
    globals: Names,
    /// The sorts and symbols of all proof blocks, under the names that the kernel has for them.
    shared: Names,
    blocks: Vec<Block<'a>>,
    block_numbers: HashMap<&'a str, usize>,
    macros: Vec<Macro<'a>>,
}

/// A liveness property or lemma, with its proof block.
struct Block<'a> {
    liveness: &'a ast::Liveness,
    proof: Option<&'a ast::Proof>,
    params: Vec<Binder>,
    names: Names,
}

impl Reader<'_> {
    fn origin(&self, span: Span, block: Option<usize>) -> Origin {
        let (file, line) = self.sources.line(span);
        Origin {
            file: file.into(),
            line,
            block: block.map(|block| self.blocks[block].liveness.name.text.clone()),
        }
    }

    fn declared_twice(&self, name: &ast::Name, earlier: Span) -> Fault {
        let (file, line) = self.sources.line(earlier);
        Fault::new(name.span, format!("`{}` is declared twice", name.text))
            .help(format!("the other declaration is at {file}:{line}"))
    }

    /// Each declaration of the file and of its proof blocks, in textual order, with its block.
    fn with_blocks<'d>(&self, declarations: &'d [Declaration]) -> Vec<(&'d Declaration, Option<usize>)> {
        let mut all = Vec::new();
        for declaration in declarations {
            match declaration {
                Declaration::Proof(proof) => {
                    let block = self.block_numbers.get(proof.name.text.as_str()).copied();
                    all.extend(proof.declarations.iter().map(|inner| (inner, block)));
                }
                _ => all.push((declaration, None)),
            }
        }
        all
    }
}
