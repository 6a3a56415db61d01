//! Which declarations make the statement.
//!
//! The statement is read from these alone, before any other is looked at. So no proof, fact or
//! lemma can change what it means.

use crate::live::parse::ast::{Declaration, Fact, Name, Role};

pub(super) struct Parts<'a> {
    /// With the top-level definitions and invariants, which the statement may use by name.
    pub statement: Vec<&'a Declaration>,
    pub proof: Vec<&'a Declaration>,
    pub claims: Claims,
}

/// Which top-level lines are claims besides `safety`, `always` and `liveness`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Claims {
    /// The file has `liveness`, and its invariants serve the proof of that.
    NoOthers,
    Invariants,
    /// The file has no other claim.
    Theorems,
}

impl<'a> Parts<'a> {
    pub fn of(declarations: &'a [Declaration]) -> Parts<'a> {
        let claims = Claims::of(declarations);
        let (statement, proof) = declarations.iter().partition(|declaration| match declaration {
            Declaration::Formula(formula) => match formula.role {
                Role::Axiom | Role::Init | Role::Safety | Role::Always | Role::Invariant => true,
                Role::Theorem(_) => claims == Claims::Theorems,
                Role::Lemma | Role::ProofInvariant => false,
            },
            Declaration::Liveness(liveness) => !liveness.is_lemma,
            Declaration::Include(_)
            | Declaration::Sort(_)
            | Declaration::Finite(_)
            | Declaration::Structure(_)
            | Declaration::WellFounded(_)
            | Declaration::InitiallyFinite(_)
            | Declaration::Goal(_)
            | Declaration::Enum(_)
            | Declaration::Symbol(_)
            | Declaration::Definition(_)
            | Declaration::Trace(_)
            | Declaration::Unchecked(_) => true,
            Declaration::Proof(_)
            | Declaration::SharedProof(_)
            | Declaration::ProofEnum(_)
            | Declaration::FiniteSet(_)
            | Declaration::Ghost(_)
            | Declaration::Fact(_) => false,
        });
        Parts { statement, proof, claims }
    }

    /// Whether the proof has a declaration of this name. It serves messages only.
    pub fn proof_declares(&self, text: &str) -> bool {
        self.proof.iter().any(|declaration| declares(declaration, text))
    }
}

impl Claims {
    fn of(declarations: &[Declaration]) -> Claims {
        let is_liveness = |one: &Declaration| matches!(one, Declaration::Liveness(found) if !found.is_lemma);
        let has = |wanted: fn(Role) -> bool| {
            declarations.iter().any(|one| matches!(one, Declaration::Formula(found) if wanted(found.role)))
        };
        if declarations.iter().any(is_liveness) {
            Claims::NoOthers
        } else if has(|role| matches!(role, Role::Safety | Role::Always | Role::Invariant)) {
            Claims::Invariants
        } else {
            Claims::Theorems
        }
    }
}

/// Whether it gives a term or a sort this name.
pub(super) fn declares(declaration: &Declaration, text: &str) -> bool {
    let is_it = |name: &Name| name.text == text;
    match declaration {
        Declaration::Proof(proof) => proof.declarations.iter().any(|inner| declares(inner, text)),
        Declaration::SharedProof(all) => all.iter().any(|inner| declares(inner, text)),
        Declaration::Ghost(ghost) => is_it(&ghost.name),
        Declaration::Symbol(symbol) => is_it(&symbol.name),
        Declaration::Structure(structure) => structure.names.iter().any(is_it),
        Declaration::Enum(declared) | Declaration::ProofEnum(declared) => {
            is_it(&declared.name) || declared.values.iter().any(is_it)
        }
        Declaration::Definition(definition) => is_it(&definition.name),
        Declaration::Formula(formula) => formula.label.as_ref().is_some_and(is_it),
        Declaration::Fact(fact) => {
            matches!(&**fact, Fact::Witness { name, .. } | Fact::Defined { name, .. } if is_it(name))
        }
        _ => false,
    }
}
