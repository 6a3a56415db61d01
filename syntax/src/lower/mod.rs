//! A typed model to the kernel's statement and proof. It knows no front end.
//!
//! The statement is lowered first, and cannot use what the proof declares. A definition is expanded once, when
//! it is first needed. The terms made here are part of statements, so their shapes are frozen with the hashes of
//! released models; the order in which they are made numbers them, and search depends on that.
//!
//! Whatever can take more time or memory than the text that causes it is charged to the work of the table of terms.
//!
//! | Module | Job |
//! | --- | --- |
//! | `signature` | The kernel's sorts and symbols for the model's, and its structures. |
//! | `numbers` | Numerals, comparisons, arithmetic and sums. |
//! | `scope` | The terms that variables stand for. |
//! | `context` | Which states an expression may speak of. |
//! | `expr`, `temporal`, `enabled` | Expressions; temporal operators as symbols; when a step is possible. |
//! | `definitions`, `statements` | Definitions and transitions; those that are written as statements. |
//! | `system` | The statement, but for its properties. |
//! | `property`, `fairness` | A property in the kernel's one form. |
//! | `mentions`, `wording` | How its lines speak of transitions and of time, for warnings. |
//! | `facts`, `ghosts`, `finite` | What a proof adds, and its checks on sorts that may be infinite. |
//! | `arguments`, `phases`, `ranking` | The plan of each property's proof. |
//! | `citations` | The facts that proof lines name. |
//! | `traces` | Questions about finite runs. |

mod arguments;
mod citations;
mod context;
mod definitions;
mod enabled;
mod expr;
mod facts;
mod fairness;
mod finite;
mod ghosts;
mod mentions;
mod numbers;
mod phases;
mod property;
mod ranking;
mod scope;
mod signature;
mod statements;
mod system;
mod temporal;
mod traces;
mod wording;

use std::collections::HashMap;

use kernel::{Definition, Proof, Statement, Term, Terms};

use crate::model::{Model, Origins};
use crate::source::{At, Notes, Origin, Result, Sources, Span};
use crate::typed::{self, DefinitionId, PropertyId};
use crate::walk::TableCopy;
use definitions::Expansion;
use scope::Block;
use signature::Signature;
use temporal::TemporalSymbols;

/// The statement and the proof that a typed model stands for. Its spans must be places in `sources`.
pub fn lower(model: &typed::Model, sources: &Sources) -> Result<Model> {
    let mut lowering = Lowering::new(model, sources);
    lowering.lower_statement()?;
    lowering.settle_integers()?;
    let goal = model.goal.as_ref().map(|goal| lowering.goal(goal)).transpose()?;
    lowering.lower_facts()?;
    lowering.lower_invariants()?;
    let sketches = lowering.sketches()?;
    lowering.lower_citations()?;
    lowering.expand_all()?;
    let trace_queries = lowering.trace_queries();

    let Lowering { terms, statement, proof, definitions, origins, notes, .. } = lowering;
    let notes: Vec<_> = notes.into_faults().into_iter().map(|note| sources.diagnose(note)).collect();
    Ok(Model {
        terms: TableCopy::of(&terms).build(u64::MAX).at(Span::default())?,
        statement,
        proof,
        sketches,
        definitions,
        trace_queries,
        goal,
        refusals: notes.iter().filter(|note| note.kind.is_refusal()).cloned().collect(),
        notes,
        slips: model.remarks.slips.clone(),
        skipped: model.remarks.skipped.clone(),
        origins,
    })
}

struct Lowering<'m> {
    model: &'m typed::Model,
    sources: &'m Sources,

    // The result so far.
    terms: Terms,
    statement: Statement,
    proof: Proof,
    definitions: Vec<Definition>,
    origins: Origins,
    notes: Notes,

    // What the parts of `model` have become. Each list is numbered like their table.
    signature: Signature,
    expansions: Vec<Option<Expansion>>,
    formulas: Vec<Option<Term>>,
    blocks: Vec<Block>,
    transition_numbers: HashMap<DefinitionId, usize>,
    temporal: TemporalSymbols<'m>,
    /// Whether the formulas of all derived relations have been lowered.
    has_derived_formulas: bool,
}

impl<'m> Lowering<'m> {
    fn new(model: &'m typed::Model, sources: &'m Sources) -> Lowering<'m> {
        Lowering {
            model,
            sources,
            terms: Terms::new(sources.work()),
            statement: Statement::default(),
            proof: Proof::default(),
            definitions: Vec::new(),
            origins: Origins::default(),
            notes: model.remarks.notes.clone(),
            signature: Signature::new(model),
            expansions: model.definitions.iter().map(|_| None).collect(),
            formulas: vec![None; model.formulas.len()],
            blocks: Block::all(model),
            transition_numbers: HashMap::new(),
            temporal: TemporalSymbols::new(model),
            has_derived_formulas: false,
        }
    }

    fn origin(&mut self, span: Span, block: Option<PropertyId>) -> Result<Origin> {
        let block = block.map(|block| self.blocks[block.index()].name.clone());
        let origin = Origin { block, ..self.sources.origin(span) };
        let bytes = origin.file.len() + origin.block.as_ref().map_or(0, String::len);
        self.terms.spend(32 + bytes / 4).at(span)?;
        Ok(origin)
    }
}
