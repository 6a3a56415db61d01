//! The `by` clauses of proof lines, and the names of the facts that they cite.

use foldhash::{HashMap, HashSet};

use super::Resolver;
use crate::live::parse::ast::{self, Declaration, ProofPart, Role};
use crate::source::DiagnosticKind::{UnknownReference, UsedTooEarly};
use crate::source::{Fault, Result};
use crate::typed::{Citation, CitingLine, Name, PropertyId};

/// What may stand after `by`, under its block and its name. A fact has its position among the proof's. Axioms and
/// invariants have none, since every premise has them in view.
type Citable<'a> = HashMap<(Option<PropertyId>, &'a str), (&'a Name, Option<usize>)>;

/// Whether it becomes one of the proof's facts.
fn is_fact(declaration: &Declaration) -> bool {
    match declaration {
        Declaration::Formula(formula) => matches!(formula.role, Role::Lemma | Role::Theorem(_)),
        Declaration::Fact(_) | Declaration::Ghost(_) | Declaration::FiniteSet(_) => true,
        _ => false,
    }
}

fn is_schema(declaration: &Declaration) -> bool {
    let Declaration::Fact(fact) = declaration else { return false };
    matches!(**fact, ast::Fact::Least { .. } | ast::Fact::Pigeonhole { .. })
}

fn name_of(declaration: &Declaration) -> Option<&Name> {
    match declaration {
        Declaration::Formula(formula) => formula.label.as_ref(),
        Declaration::Fact(fact) => match &**fact {
            ast::Fact::Least { label, .. } | ast::Fact::Pigeonhole { label, .. } => label.as_ref(),
            ast::Fact::Witness { name, .. } | ast::Fact::Defined { name, .. } => Some(name),
        },
        _ => None,
    }
}

impl<'a> Resolver<'a> {
    /// All formula lines have been resolved by now.
    pub fn resolve_citations(&mut self, declarations: &'a [Declaration]) -> Result<()> {
        let mut citable = Citable::default();
        let mut schemas = HashSet::default();
        let mut lines = Vec::new();
        let mut facts = 0;
        for (declaration, block) in self.names.with_blocks(declarations) {
            let position = is_fact(declaration).then_some(facts);
            facts += usize::from(position.is_some());
            // Other names have been checked where they were declared.
            if let Some(name) = name_of(declaration)
                && let Some((earlier, _)) = citable.insert((block, &name.text), (name, position))
                && (is_schema(declaration) || schemas.contains(&earlier.span))
            {
                return Err(self.declared_twice(name, earlier.span));
            }
            if is_schema(declaration) {
                schemas.extend(name_of(declaration).map(|name| name.span));
            }
            if let Declaration::Formula(formula) = declaration
                && !formula.by.is_empty()
                && let Some(&id) = self.formulas.get(&formula.body.span)
            {
                lines.push((CitingLine::Formula(id), block, position, &formula.by));
            }
        }
        for (id, block) in (0..).map(PropertyId).zip(&self.names.blocks) {
            for (part, names) in block.proof.iter().flat_map(|proof| &proof.citations) {
                let line = match *part {
                    ProofPart::Pending(number) => CitingLine::Pending(id, number),
                    ProofPart::Helpful => CitingLine::Helpful(id),
                    ProofPart::Rank => CitingLine::Rank(id),
                };
                lines.push((line, Some(id), None, names));
            }
            for (position, phase) in block.proof.iter().flat_map(|proof| &proof.phases).enumerate() {
                for (part, names) in &phase.citations {
                    let line = match part {
                        ProofPart::Rank => CitingLine::PhaseRank(id, position),
                        _ => CitingLine::PhaseHelpful(id, position),
                    };
                    lines.push((line, Some(id), None, names));
                }
            }
        }
        for (line, block, own, names) in lines {
            let mut facts = Vec::new();
            for name in names {
                facts.extend(cited(&citable, block, own, name)?);
            }
            self.model.proof.citations.push(Citation { line, facts });
        }
        Ok(())
    }
}

/// `own` is the position of the line that cites, if that is a fact too.
fn cited(
    citable: &Citable,
    block: Option<PropertyId>,
    own: Option<usize>,
    name: &Name,
) -> Result<Option<usize>> {
    let text = name.text.as_str();
    let Some(&(_, position)) = citable.get(&(block, text)).or(citable.get(&(None, text))) else {
        let visible = citable.keys().filter(|(home, _)| home.is_none() || *home == block);
        return Err(Fault::new(UnknownReference, name.span, format!("there is no fact `{text}`"))
            .help("name one as in `lemma [name] …` or `least [name] [x: S by <](…)`")
            .suggest(text, visible.map(|(_, known)| *known)));
    };
    if let (Some(own), Some(position)) = (own, position)
        && position >= own
    {
        return Err(Fault::new(UsedTooEarly, name.span, format!("`{text}` is not known yet"))
            .help("a lemma may use only the facts above it"));
    }
    Ok(position)
}
