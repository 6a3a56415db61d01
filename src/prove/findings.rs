//! What search found, with what it takes to put that in the model's names.

use std::sync::Arc;

use kernel::{Label, Terms};
use search::Report;
use syntax::Printer;

use super::running::Run;
use super::{Options, Place};
use crate::trace::{Ending, Trace};

pub struct Findings<'a> {
    pub model: &'a Arc<syntax::Model>,
    pub options: &'a Options,
    pub run: &'a Run,
    pub report: &'a Report,
    /// The report's, for the traces to share.
    pub terms: Arc<Terms>,
}

impl<'a> Findings<'a> {
    pub fn new(model: &'a Arc<syntax::Model>, options: &'a Options, run: &'a Run) -> Findings<'a> {
        let report = &run.report;
        Findings { model, options, run, report, terms: Arc::new(report.terms.clone()) }
    }

    pub fn printer(&self) -> Printer<'a> {
        Printer::new(&self.report.terms, &self.model.statement, &self.report.proof, &self.model.definitions)
    }

    pub fn trace(&self, run: &search::Trace, ending: Ending) -> Trace {
        Trace::new(self.model, &self.terms, run, ending)
    }

    pub fn place(&self, label: Label) -> Option<Place> {
        self.model.origin(&self.report.proof, label).map(Place::of)
    }
}
