//! What a proof block can name. Keeping to that lets what is found be pasted there.

use kernel::{Definition, Fact, Op, Sort, Symbol, Term, Terms};
use syntax::{Model, Origin, subterms};

#[derive(Clone)]
pub struct Visible {
    definitions: Vec<Definition>,
    hidden_symbols: Vec<Symbol>,
    hidden_sorts: Vec<Sort>,
}

impl Visible {
    /// With no block, what can be named outside all of them.
    pub fn new(model: &Model, block: Option<&str>) -> Visible {
        let is_hidden = |origin: &Origin| origin.block.is_some() && origin.block.as_deref() != block;
        let origins = &model.origins;
        let definitions =
            model.definitions.iter().zip(&origins.definitions).filter(|(_, origin)| !is_hidden(origin));
        let facts = model.proof.facts.iter().zip(&origins.facts).filter(|(_, origin)| is_hidden(origin));
        let ghosts = origins.ghosts.iter().filter(|(_, origin)| is_hidden(origin));
        let sorts = (model.statement.sorts.len() as u32 + 1..).map(Sort).zip(&origins.sorts);
        let introduced = |(fact, _)| match fact {
            &Fact::Witness { symbol, .. } | &Fact::Define { symbol, .. } => Some(symbol),
            _ => None,
        };
        Visible {
            definitions: definitions.map(|(definition, _)| definition.clone()).collect(),
            hidden_symbols: facts.filter_map(introduced).chain(ghosts.map(|(&symbol, _)| symbol)).collect(),
            hidden_sorts: sorts.filter(|(_, origin)| is_hidden(origin)).map(|(sort, _)| sort).collect(),
        }
    }

    pub fn hide(&mut self, symbols: &[Symbol]) {
        self.hidden_symbols.extend(symbols);
    }

    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    pub fn has_sort(&self, sort: Sort) -> bool {
        !self.hidden_sorts.contains(&sort)
    }

    pub fn has(&self, terms: &Terms, term: Term) -> bool {
        let is_hidden = |part| match &terms.node(part).op {
            Op::Now(symbol) => self.hidden_symbols.contains(symbol),
            Op::Value(sort, _) | Op::Param(_, sort) | Op::Bound(_, sort) => !self.has_sort(*sort),
            _ => false,
        };
        !subterms(terms, [term]).into_iter().any(is_hidden)
    }
}
