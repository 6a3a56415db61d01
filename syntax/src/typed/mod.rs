//! The typed model: what a front end makes of a text, and what [`crate::lower()`] takes.
//!
//! Every name in it is resolved to an id, every term has its sort, and every part has its [`Span`]. Nothing is
//! implicit: a capital is a variable under a quantifier. Nothing is expanded either: definitions, statements,
//! temporal operators, `enabled`, fairness and structures are nodes, so that all front ends share their meaning.
//!
//! A front end must see to it that ids are those of the same model, that terms are well sorted, that the names of
//! sorts, values, symbols, transitions and properties are distinct, and that nesting is shallow enough to recurse
//! over. The lowering checks which states a term may speak of, and whatever else needs definitions expanded.
//!
//! | Module | Job |
//! | --- | --- |
//! | `signature` | Sorts, symbols, variables and standard structures. |
//! | `expr` | Terms and formulas. |
//! | `system` | Definitions, transitions, their statements, and formula lines. |
//! | `property` | Liveness properties: assumptions and claims. |
//! | `proof` | Facts, ghosts, and the argument for a property, with its ranking. |
//! | `trace` | Questions about finite runs. |

mod expr;
mod proof;
mod property;
mod signature;
mod system;
mod trace;

use std::ops::{Index, IndexMut};

pub use kernel::{Site, Tense};
pub use printer::Shape;

pub use expr::{Callee, Expr, ExprKind, Operator};
pub use proof::{
    Aggregate, Aggregation, Argument, Await, Citation, CitingLine, Fact, FactKind, Fix, Ghost, Heading,
    Helpful, Hint, Introduced, Link, Method, Order, OrderKind, Phase, Proof, Rank,
};
pub use property::{Assumption, AssumptionKind, Claim, NormalClaim, Property, Strength, Trigger};
pub use signature::{Side, Sort, SortDecl, SortKind, Structure, Symbol, Variable};
pub use system::{Body, Clause, Definition, Formula, Role, Set, Statement};
pub use trace::{Call, Trace, TraceLine};

use crate::source::{Remarks, Span};

/// The first six lists are tables, which ids index: `model[id]`.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The order of the statement's sorts is part of its hash, and so is that of its symbols.
    pub sorts: Vec<SortDecl>,
    pub symbols: Vec<Symbol>,
    pub variables: Vec<Variable>,
    /// In any order, but none may use itself.
    pub definitions: Vec<Definition>,
    /// A formula counts only where a clause or the proof refers to it.
    pub formulas: Vec<Formula>,
    /// Those that are claimed, and lemmas.
    pub properties: Vec<Property>,
    /// Whether anything in it has the sort [`Sort::Int`].
    pub has_integers: bool,
    /// Made by [`Model::add_structure`].
    pub structures: Vec<Structure>,
    /// Relations that are assumed to have no infinite descending chain. See [`Symbol::could_be_order`].
    pub well_founded: Vec<SymbolId>,
    /// The system and its claims, but for derived relations and properties.
    pub clauses: Vec<Clause>,
    pub proof: Proof,
    pub traces: Vec<Trace>,
    /// A one-state formula for a run to reach. It is no part of the statement.
    pub goal: Option<Expr>,
    /// What the front end has to tell the author. The lowering passes it on.
    pub remarks: Remarks,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// An id, and the place that refers to it.
#[derive(Clone, Copy, Debug)]
pub struct Reference<Id> {
    pub id: Id,
    pub span: Span,
}

/// Declares the id of a table's entries, and the method that adds one.
macro_rules! table {
    ($table:ident: $entry:ident, $id:ident, $add:ident) => {
        #[doc = concat!("A position in [`Model::", stringify!($table), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Model {
            pub fn $add(&mut self, entry: $entry) -> $id {
                self.$table.push(entry);
                $id(self.$table.len() as u32 - 1)
            }
        }

        impl Index<$id> for Model {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$table[id.index()]
            }
        }

        impl IndexMut<$id> for Model {
            fn index_mut(&mut self, id: $id) -> &mut $entry {
                &mut self.$table[id.index()]
            }
        }
    };
}

table!(sorts: SortDecl, SortId, add_sort);
table!(symbols: Symbol, SymbolId, add_symbol);
table!(variables: Variable, VariableId, add_variable);
table!(definitions: Definition, DefinitionId, add_definition);
table!(formulas: Formula, FormulaId, add_formula);
table!(properties: Property, PropertyId, add_property);
