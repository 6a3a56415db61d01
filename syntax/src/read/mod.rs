//! A syntax tree to a [`Model`]: resolves names, infers sorts and inlines definitions.
//!
//! The statement is read first, from its own declarations alone: see `parts`.
//!
//! Whatever can take more time or memory than the text that causes it is charged to the work of
//! the table of terms.

mod claims;
mod dialect;
mod facts;
mod fairness;
mod ghosts;
mod glosses;
mod infer;
mod liveness;
mod lower;
mod macros;
mod mentions;
mod names;
mod notes;
mod parts;
mod primes;
mod ranking;
mod slips;
mod statement;
mod statements;
mod structures;
mod temporal;
mod traces;
mod unbounded;

use std::collections::{HashMap, HashSet};

use kernel::{Binder, Definition, Proof, Statement, Symbol, Term, Terms};

use crate::diagnostic::{At, DiagnosticKind, Fault, Result};
use crate::model::{Model, Origin, Origins};
use crate::parse::ast::{self, Declaration};
use crate::source::Sources;
use crate::span::Span;
use crate::walk::with_work;
use crate::wording::{Skipped, Slip};
pub(crate) use glosses::Glosses;
use macros::Macro;
use names::Names;
use notes::{Notes, Topic};
use parts::{Claims, Parts};
use slips::Slips;

/// Definitions can double a term at every level, so the work is bounded by the text's size.
fn work(bytes: usize) -> u64 {
    (4_000_000 + 20 * bytes as u64).min(40_000_000)
}

pub(crate) fn model(
    declarations: Vec<Declaration>,
    sources: &Sources,
    glosses: Option<&Glosses>,
) -> Result<Model> {
    let model = read(&declarations, sources, glosses)?;
    drop(declarations);
    Ok(Model { terms: with_work(&model.terms, u64::MAX).at(Span::default())?, ..model })
}

fn read(declarations: &[Declaration], sources: &Sources, glosses: Option<&Glosses>) -> Result<Model> {
    let parts = Parts::of(declarations);
    let mut reader = Reader {
        sources,
        glosses,
        terms: Terms::new(work(sources.bytes())),
        statement: Statement::default(),
        proof: Proof::default(),
        definitions: Vec::new(),
        origins: Origins::default(),
        notes: Notes::default(),
        slips: Slips::default(),
        skipped: Vec::new(),
        claims: parts.claims,
        in_statement: true,
        has_derived_formulas: false,
        old_files: dialect::old_files(declarations, |span| sources.line(span).1)?,
        temporal: HashMap::new(),
        unbounded: None,
        globals: Names::default(),
        shared: Names::default(),
        blocks: Vec::new(),
        block_numbers: HashMap::new(),
        transition_numbers: HashMap::new(),
        macros: Vec::new(),
        inlined: HashSet::new(),
        formulas: HashMap::new(),
        statement_capitals: HashMap::new(),
    };
    reader.read_statement(&parts.statement).map_err(|fault| {
        if fault.kind == DiagnosticKind::UnknownName && parts.proof_declares(sources.at(fault.span)) {
            fault.help("it is declared by the proof, and the statement is read without the proof")
        } else {
            fault
        }
    })?;
    reader.suspect_variables();
    reader.note_borrowed_dialect(declarations);
    let mut goal = None;
    if let Some(Declaration::Goal(formula)) = declarations.last() {
        let context = lower::Context::new("the goal of a run", kernel::Tense::State);
        let term = reader.formula(&names::Scope::default(), formula, context)?;
        reader.refuse_temporal(term, formula.span, "the goal of a run")?;
        goal = Some(term);
    }
    let has_traces = declarations.iter().any(|declaration| matches!(declaration, Declaration::Trace(_)));
    let statement_names = has_traces.then(|| reader.globals.clone());
    reader.in_statement = false;
    reader.declare_blocks(declarations)?;
    reader.declare_macros(&parts.proof)?;
    reader.note_capitals();
    reader.read_facts(declarations)?;
    reader.read_invariants(declarations)?;
    let sketches = reader.read_sketches()?;
    reader.expand_all()?;
    let trace_queries = statement_names.map_or(Vec::new(), |names| reader.read_traces(declarations, names));
    reader.suspect_variables();
    let Reader { terms, statement, proof, definitions, origins, notes, slips, skipped, .. } = reader;
    let slip = |(kind, is_suspect, fault)| Slip { kind, is_suspect, diagnostic: sources.diagnose(fault) };
    let slips = slips.all.into_iter().map(slip).collect();
    let refusals = notes.all.iter().filter(|(topic, _)| topic.is_refusal());
    let refusals = refusals.map(|(_, note)| sources.diagnose(note.clone())).collect();
    let notes = notes.all.into_iter().map(|(_, note)| sources.diagnose(note)).collect();
    Ok(Model {
        terms,
        statement,
        proof,
        sketches,
        definitions,
        trace_queries,
        goal,
        notes,
        refusals,
        slips,
        skipped,
        origins,
    })
}

struct Reader<'a> {
    sources: &'a Sources,
    glosses: Option<&'a Glosses>,
    terms: Terms,
    statement: Statement,
    proof: Proof,
    definitions: Vec<Definition>,
    origins: Origins,
    notes: Notes,
    slips: Slips,
    skipped: Vec<Skipped>,
    claims: Claims,
    /// Whether the statement is being read. No name of the proof has been declared until it is.
    in_statement: bool,
    /// Whether the formulas of all derived relations have been read.
    has_derived_formulas: bool,
    /// The files in mypyvy's older dialect.
    old_files: HashSet<u32>,
    /// The symbol for each `until` of two formulas.
    temporal: HashMap<(Term, Term), Symbol>,
    /// Of the ranking that is being read.
    unbounded: Option<unbounded::Unbounded>,
    globals: Names,
    /// The sorts and symbols of all proof blocks, under the names that the kernel has for them.
    shared: Names,
    blocks: Vec<Block<'a>>,
    block_numbers: HashMap<&'a str, usize>,
    transition_numbers: HashMap<&'a str, usize>,
    macros: Vec<Macro<'a>>,
    /// The macros whose primes have been noted.
    inlined: HashSet<usize>,
    /// Each formula line that has been read, so that its label later means the same.
    formulas: HashMap<Span, Term>,
    /// The first use of each capital that the statement quantifies implicitly.
    statement_capitals: HashMap<String, Span>,
}

/// A liveness property or lemma, with its proof block.
struct Block<'a> {
    liveness: &'a ast::Liveness,
    proof: Option<&'a ast::Proof>,
    /// The name of the property that the proof is about, and its parameters: those of a `fix` come last.
    name: String,
    params: Vec<Binder>,
    names: Names,
}

impl Reader<'_> {
    fn place(&mut self, span: Span) -> Result<Origin> {
        let (file, line) = self.sources.line(span);
        self.terms.spend(file.len() / 4).at(span)?;
        Ok(Origin { file: file.into(), line, column: self.sources.column(span), block: None })
    }

    fn origin(&mut self, span: Span, block: Option<usize>) -> Result<Origin> {
        let block = block.map(|block| self.blocks[block].name.clone());
        self.terms.spend(32 + block.as_ref().map_or(0, String::len) / 4).at(span)?;
        Ok(Origin { block, ..self.place(span)? })
    }

    /// Notes the variables of the statement that the proof gives another meaning.
    fn note_capitals(&mut self) {
        let mut capitals: Vec<(String, Span)> = self.statement_capitals.drain().collect();
        capitals.sort_by_key(|(_, span)| (span.file, span.start));
        for (name, span) in capitals {
            if self.meaning(None, &name).is_some() {
                let message =
                    format!("`{name}` is a variable here: the statement does not see the proof's `{name}`");
                self.notes.add(Topic::Capital, Fault::new(span, message).help("rename one of them"));
            }
        }
    }

    fn declared_twice(&self, name: &ast::Name, earlier: Span) -> Fault {
        let (file, line) = self.sources.line(earlier);
        Fault::new(name.span, format!("`{}` is declared twice", name.text))
            .help(format!("the other declaration is at {file}:{line}"))
    }

    /// Each declaration of the file and of its proof blocks, in textual order, with its block.
    fn with_blocks<'d>(
        &self,
        declarations: impl IntoIterator<Item = &'d Declaration>,
    ) -> Vec<(&'d Declaration, Option<usize>)> {
        let mut all = Vec::new();
        for declaration in declarations {
            match declaration {
                Declaration::Proof(proof) => {
                    let block = self.block_numbers.get(proof.name.text.as_str()).copied();
                    all.extend(proof.declarations.iter().map(|inner| (inner, block)));
                }
                Declaration::SharedProof(lines) => all.extend(lines.iter().map(|inner| (inner, None))),
                _ => all.push((declaration, None)),
            }
        }
        all
    }
}
