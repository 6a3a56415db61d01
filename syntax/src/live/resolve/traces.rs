//! `sat trace` and `unsat trace` blocks. One that is at fault becomes a note.

use super::Resolver;
use super::names::Names;
use super::scope::{Scope, check_parameter_count};
use crate::live::parse::ast::{self, Declaration};
use crate::source::DiagnosticKind::{Malformed, UnknownReference, UnreadableTrace};
use crate::source::{Fault, Result};
use crate::typed::{Call, Callee, Reference, Trace, TraceLine};

/// Blocks that may be skipped before the rest are too. A message may look at every name.
const SKIPPED: usize = 20;

impl<'a> Resolver<'a> {
    /// `names` are those of the statement: a block does not see the proof's.
    pub fn resolve_traces(&mut self, declarations: &'a [Declaration], names: Names<'a>) {
        let all = std::mem::replace(&mut self.names, names);
        let mut skipped = 0;
        for declaration in declarations {
            let Declaration::Trace(trace) = declaration else { continue };
            if skipped == SKIPPED {
                let message = "too many `trace` blocks cannot be read, so none is read from here on";
                self.note(Fault::new(UnreadableTrace, trace.span, message));
                break;
            }
            let variables = self.model.variables.len();
            match self.trace(trace) {
                Ok(trace) => self.model.traces.push(trace),
                Err(fault) => {
                    // Their sorts may not have been inferred.
                    self.model.variables.truncate(variables);
                    self.model.remarks.notes.add_unreadable_trace(fault);
                    skipped += 1;
                }
            }
        }
        self.names = all;
    }

    /// As in mypyvy, the inits are assumed unless an assertion comes first.
    fn trace(&mut self, trace: &'a ast::Trace) -> Result<Trace> {
        let written = trace.lines.as_ref().map_err(Fault::clone)?;
        let is_step = |line: &ast::TraceLine| matches!(line, ast::TraceLine::Any | ast::TraceLine::Calls(_));
        let mut lines = Vec::new();
        if written.first().is_some_and(is_step) {
            lines.push(TraceLine::Init);
        }
        let mut has_step = false;
        for line in written {
            lines.push(match line {
                ast::TraceLine::Init(span) if has_step => {
                    return Err(Fault::new(
                        Malformed,
                        *span,
                        "`assert init` may only stand before the first step",
                    ));
                }
                ast::TraceLine::Init(_) => TraceLine::Init,
                ast::TraceLine::Assert(formula) => {
                    TraceLine::Assert(self.formula(&mut Scope::default(), formula)?)
                }
                ast::TraceLine::Any => TraceLine::AnyStep,
                ast::TraceLine::Calls(calls) => {
                    TraceLine::Step(calls.iter().map(|call| self.call(call)).collect::<Result<_>>()?)
                }
            });
            has_step |= is_step(line);
        }
        Ok(Trace { sat: trace.sat, span: trace.span, lines })
    }

    fn call(&mut self, call: &'a ast::Call) -> Result<Call> {
        let name = &call.name;
        let id = match self.declared(None, name)? {
            Callee::Definition(id) if self.model[id].is_step() => id,
            _ => {
                return Err(Fault::new(
                    UnknownReference,
                    name.span,
                    format!("`{}` is not a transition", name.text),
                ));
            }
        };
        let mut args = Vec::new();
        if let Some(written) = &call.args {
            let sorts = self.model.sorts_of(&self.model[id].params);
            check_parameter_count(name, sorts.len(), written.len())?;
            for (arg, sort) in written.iter().zip(sorts) {
                args.push(
                    arg.as_ref().map(|arg| self.term(&mut Scope::default(), arg, Some(sort))).transpose()?,
                );
            }
        }
        Ok(Call { transition: Reference { id, span: name.span }, args })
    }
}
