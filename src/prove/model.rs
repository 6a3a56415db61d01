//! A model that has been read.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use search::ClaimId;
use syntax::Origin;
use syntax::editor::Analysis;

use super::Error;
use super::stack::on_main_sized_stack;
use crate::describe::text::{file_name, hex};

/// A system, its claims, and as much of their proof as is written. A clone is cheap.
#[derive(Clone)]
pub struct Model {
    name: String,
    syntax: Arc<syntax::Model>,
}

impl Model {
    /// Reads a `.live` or `.pyv` file, and those that it includes.
    pub fn load(path: impl AsRef<Path>) -> Result<Model, Error> {
        let path = path.as_ref();
        let syntax = on_main_sized_stack(|| syntax::load(path))?;
        Ok(Model::from_syntax(Arc::new(syntax), path))
    }

    /// Reads text. It has no folder, so it cannot use `include`.
    pub fn parse(text: &str) -> Result<Model, Error> {
        let syntax = on_main_sized_stack(|| syntax::parse(text))?;
        Ok(Model { name: "the model".into(), syntax: Arc::new(syntax) })
    }

    /// Takes the model of a text that is kept for editing: see [`Verdict::edits`](crate::Verdict::edits).
    /// `path` names it in messages.
    pub fn from_analysis(analysis: &Analysis, path: &Path) -> Result<Model, Error> {
        let syntax = analysis.model().map_err(Clone::clone)?;
        Ok(Model::from_syntax(syntax.clone(), path))
    }

    /// 64 hexadecimal digits. A certificate is about this model if its theorem has the same.
    pub fn statement_hash(&self) -> String {
        hex(&kernel::statement_hash(&self.syntax.terms, &self.syntax.statement))
    }

    #[doc(hidden)]
    pub fn from_syntax(syntax: Arc<syntax::Model>, path: &Path) -> Model {
        Model { name: file_name(path), syntax }
    }

    #[doc(hidden)]
    pub fn syntax(&self) -> &Arc<syntax::Model> {
        &self.syntax
    }

    /// Refuses a model that may be compared with a certificate, but not proved.
    pub(super) fn check_provable(&self) -> Result<(), Error> {
        let statement = &self.syntax.statement;
        let claims = statement.safety.len() + statement.always.len() + statement.properties.len();
        if claims == 0 && self.syntax.refusals.is_empty() {
            return Err(Error::NoClaim { model: self.name.clone() });
        }
        self.check_runnable()
    }

    /// The same, for one that need not claim anything.
    pub(crate) fn check_runnable(&self) -> Result<(), Error> {
        if let Some(refusal) = self.syntax.refusals.first() {
            return Err(Error::Text(refusal.clone()));
        }
        if self.syntax.statement.transitions.is_empty() {
            return Err(Error::NoTransition { model: self.name.clone() });
        }
        Ok(())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Model").field("name", &self.name).finish_non_exhaustive()
    }
}

pub fn claim_origin(model: &syntax::Model, id: ClaimId) -> Option<&Origin> {
    match id {
        ClaimId::Safety(number) => model.origins.invariants.get(number as usize),
        ClaimId::Always(number) => model.origins.always.get(number as usize),
        ClaimId::Liveness(number) => model.origins.properties.get(number as usize),
    }
}

pub fn claim_name(model: &syntax::Model, id: ClaimId) -> String {
    let name = match id {
        ClaimId::Safety(number) => model.statement.safety[number as usize].name.clone(),
        ClaimId::Always(number) => model.statement.always[number as usize].name.clone(),
        ClaimId::Liveness(number) => Some(model.statement.properties[number as usize].name.clone()),
    };
    let place = claim_origin(model, id).map(|origin| format!(" at {}:{}", origin.file, origin.line));
    name.unwrap_or_else(|| format!("the claim{}", place.unwrap_or_default()))
}
