//! A syntax tree to a typed model: resolves names and infers sorts.
//!
//! The statement is resolved first, from its own declarations alone: see `parts`. A definition is resolved when it
//! is first needed, so one that only the proof uses may use what the proof declares.
//!
//! | Module | Job |
//! | --- | --- |
//! | `parts` | Which declarations make the statement. |
//! | `names`, `scope` | What each declared name means, and where; the variables in scope. |
//! | `infer`, `expr` | Sorts by unification; expressions, checked with it. |
//! | `signature` | Sorts, symbols and structures. |
//! | `definitions`, `statements` | Definitions, transitions and labels; transitions that are written as statements. |
//! | `system`, `property` | The statement; `liveness` and `lemma` blocks. |
//! | `facts`, `arguments`, `ranking` | What a proof adds; the proof of each property; its ranking. |
//! | `citations` | `by` clauses. |
//! | `traces` | `trace` blocks. |
//! | `dialect`, `primes` | mypyvy's older dialect; primes that mypyvy reads otherwise. |
//! | `slips` | Text that is probably not read as it was meant. |

mod arguments;
mod citations;
mod definitions;
mod dialect;
mod expr;
mod facts;
mod infer;
mod names;
mod parts;
mod primes;
mod property;
mod ranking;
mod scope;
mod signature;
mod slips;
mod statements;
mod system;
mod traces;

use foldhash::{HashMap, HashSet};

use crate::live::parse::ast::Declaration;
use crate::source::{At, DiagnosticKind, Fault, Result, Sources, Span};
use crate::typed::{DefinitionId, FormulaId, Model, Sort};
use definitions::Definitions;
use names::Names;
use parts::{Claims, Parts};
use scope::Scope;
use slips::Slips;

pub(crate) fn resolve(declarations: &[Declaration], sources: &Sources) -> Result<Model> {
    let parts = Parts::of(declarations);
    let mut resolver = Resolver {
        sources,
        model: Model::default(),
        claims: parts.claims,
        old_files: dialect::old_files(declarations, |span| sources.line(span).1)?,
        in_statement: true,
        names: Names::default(),
        definitions: Definitions::default(),
        formulas: HashMap::default(),
        transitions: HashMap::default(),
        slips: Slips::default(),
        work: sources.work(),
    };
    let claims = resolver.resolve_statement(&parts.statement).map_err(|fault| {
        if fault.kind == DiagnosticKind::UnknownName && parts.proof_declares(sources.at(fault.span)) {
            fault.help("it is declared by the proof, and the statement is read without the proof")
        } else {
            fault
        }
    })?;
    resolver.suspect_variables();
    resolver.note_borrowed_dialect(declarations);
    if let Some(Declaration::Goal(formula)) = declarations.last() {
        resolver.model.goal = Some(resolver.formula(&mut Scope::default(), formula)?);
    }
    let has_traces = declarations.iter().any(|declaration| matches!(declaration, Declaration::Trace(_)));
    let statement_names = has_traces.then(|| resolver.names.clone());

    resolver.in_statement = false;
    resolver.declare_blocks(declarations, &claims)?;
    resolver.declare_definitions(&parts.proof)?;
    resolver.note_capitals();
    resolver.resolve_facts(declarations)?;
    resolver.resolve_invariants(declarations)?;
    resolver.resolve_properties(claims)?;
    resolver.resolve_all_definitions()?;
    resolver.resolve_citations(declarations)?;
    if let Some(names) = statement_names {
        resolver.resolve_traces(declarations, names);
    }
    resolver.suspect_variables();

    let Resolver { mut model, slips, .. } = resolver;
    let of_symbols = model.symbols.iter().flat_map(|symbol| symbol.args.iter().chain([&symbol.result]));
    let of_variables = model.variables.iter().map(|variable| &variable.sort);
    let is_declared = of_symbols.chain(of_variables).any(|&sort| sort == Sort::Int);
    model.has_integers |= is_declared;
    model.remarks.slips = slips.finish(sources);
    Ok(model)
}

struct Resolver<'a> {
    sources: &'a Sources,
    /// The result so far.
    model: Model,
    claims: Claims,
    /// The files in mypyvy's older dialect.
    old_files: HashSet<u32>,
    /// Whether the statement is being resolved. No name of the proof has been declared until it is.
    in_statement: bool,
    names: Names<'a>,
    definitions: Definitions<'a>,
    /// Each formula line that has been resolved, so that its label later means the same.
    formulas: HashMap<Span, FormulaId>,
    transitions: HashMap<&'a str, DefinitionId>,
    slips: Slips,
    /// What is left for whatever can take more time or memory than the text that causes it.
    work: u64,
}

impl Resolver<'_> {
    fn spend(&mut self, work: usize, span: Span) -> Result<()> {
        self.work = self.work.checked_sub(work as u64).ok_or(kernel::Error::Work).at(span)?;
        Ok(())
    }

    fn note(&mut self, note: Fault) {
        self.model.remarks.notes.add(note);
    }
}
