//! What may make a theorem say less than it seems to. A warning that is suspect withholds the certificate,
//! unless the user is lenient.

use search::{Assumptions, Cause, DeadTransition, Doubt, Idling, Lack, Trace};
use syntax::{Form, Origin, Slip, SlipKind, Trigger, Wording};

use super::findings::Findings;
use super::{Place, Warning, WarningKind};
use crate::describe::text::counted;
use crate::trace::Ending;

const PROVED: &str = "(proved for every instance)";

impl Warning {
    fn new(kind: WarningKind, message: String, origin: &Origin) -> Warning {
        Warning {
            kind,
            suspect: false,
            message,
            place: Some(Place::of(origin)),
            help: None,
            trace: None,
            slip: None,
        }
    }

    fn help(self, help: impl Into<String>) -> Warning {
        Warning { help: Some(help.into()), ..self }
    }

    fn of_slip(slip: &Slip) -> Warning {
        Warning {
            kind: match slip.kind {
                SlipKind::Name => WarningKind::SuspiciousName,
                SlipKind::Reach => WarningKind::UnclearReach,
            },
            suspect: slip.is_suspect,
            message: slip.diagnostic.message.clone(),
            place: Place::of_diagnostic(&slip.diagnostic),
            help: slip.diagnostic.help.clone(),
            trace: None,
            slip: Some(slip.diagnostic.clone()),
        }
    }
}

impl Findings<'_> {
    pub fn warnings(&self) -> Vec<Warning> {
        let slips = self.model.slips.iter().map(Warning::of_slip);
        let doubts = self.report.doubts.iter().map(|doubt| self.doubt(doubt));
        let dead = self.report.dead_transitions.iter().map(|dead| self.dead_transition(dead));
        slips.chain(doubts).chain(dead).collect()
    }

    fn dead_transition(&self, dead: &DeadTransition) -> Warning {
        let name = &self.model.statement.transitions[dead.transition as usize].name;
        let message = match dead.searched {
            None => format!("transition {name} can never be taken: that is proved for every instance"),
            Some(steps) => {
                let steps = counted(steps, "step");
                format!("transition {name} was not found in any run of up to {steps} on small instances")
            }
        };
        Warning::new(
            WarningKind::DeadTransition,
            message,
            &self.model.origins.transitions[dead.transition as usize],
        )
        .help("check its guard, and that its updates do not contradict each other")
    }

    fn doubt(&self, doubt: &Doubt) -> Warning {
        let number = doubt.property as usize;
        let warning = match &doubt.cause {
            Cause::NoFairTrace(lack) if doubt.is_certain => self.no_fair_trace(number, lack),
            Cause::NoFairTrace(lack) => self.no_fair_trace_found(number, lack),
            Cause::Unreached(trigger) => self.unreached(number, trigger, doubt.is_certain),
            Cause::Stops { run, exhausted } => self.stop(number, run, *exhausted),
            Cause::Trivial { assumptions, has_trigger } => self.trivial(number, assumptions, *has_trigger),
            Cause::ForbidsIdling(idling) => self.idling(idling),
        };
        let message = format!("{}: {}", self.model.statement.properties[number].name, warning.message);
        Warning { suspect: doubt.is_certain, message, ..warning }
    }

    fn wording(&self, number: usize) -> &Wording {
        &self.model.origins.wordings[number]
    }

    /// "`fair a` and `fair b` together".
    fn named_lines(&self, number: usize, lines: &[u32]) -> String {
        let name = |&line: &u32| {
            let written = &self.wording(number).fairness[line as usize];
            match written.form {
                Form::Assume => format!("the `assume` on line {}", written.origin.line),
                _ => {
                    format!("`fair {}`", self.model.statement.properties[number].fairness[line as usize].name)
                }
            }
        };
        let names: Vec<String> = lines.iter().map(name).collect();
        names.join(" and ") + if lines.len() > 1 { " together" } else { "" }
    }

    fn no_fair_trace(&self, number: usize, lack: &Lack) -> Warning {
        let wording = self.wording(number);
        let warning = |message: &str, origin| {
            Warning::new(WarningKind::NoFairTrace, format!("{message} {PROVED}"), origin)
        };
        match lack {
            Lack::Trigger => Warning::new(
                WarningKind::NeverTriggered,
                format!("its trigger is never reached {PROVED}"),
                &wording.claim.origin,
            )
            .help("check the trigger, the `assume` lines, and the transitions that should lead to it"),
            Lack::Lasso(lines) if !lines.is_empty() => {
                let message = format!("no infinite trace can meet {}", self.named_lines(number, lines));
                warning(&message, &wording.fairness[lines[0] as usize].origin)
                    .help(self.repair(number, lines))
            }
            Lack::Assumptions => {
                let origin = &wording.assumed.first().unwrap_or(&wording.claim).origin;
                warning("no fair trace meets its `assume` lines", origin)
                    .help("an `assume` line is read in the first state; check it against the inits and the `fair` lines")
            }
            _ => {
                let all: Vec<u32> = (0..wording.fairness.len() as u32).collect();
                warning("no fair trace goes on from its trigger", &wording.claim.origin)
                    .help(self.repair(number, &all))
            }
        }
    }

    /// The likely repair of lines that cannot be met.
    fn repair(&self, number: usize, lines: &[u32]) -> String {
        let written = |&line: &u32| &self.wording(number).fairness[line as usize];
        let asks_for_step = |line: &&u32| {
            let written = written(line);
            let node = self.model.terms.node(written.formula);
            let is_step = |&formula: &kernel::Term| self.model.terms.tense(formula) == kernel::Tense::Step;
            let has_no_excuse = node.op != kernel::Op::Or || node.args.iter().all(is_step);
            written.form == Form::Fair && is_step(&written.formula) && has_no_excuse
        };
        if let Some(&line) = lines.iter().find(asks_for_step) {
            let name = &self.model.statement.properties[number].fairness[line as usize].name;
            format!(
                "`fair {name}` asks for its step even where that is not enabled, so write `weak fair {name}`"
            )
        } else if lines.iter().any(|line| written(line).form == Form::Fair) {
            "a `fair` line must hold again and again, for all values of its parameters, so add `| …` for the states in which nothing is owed".into()
        } else {
            "assume less: check that some transition can bring about what each line asks for, and that no line rules out what another needs".into()
        }
    }

    /// That shows nothing, so it comes with no advice.
    fn no_fair_trace_found(&self, number: usize, lack: &Lack) -> Warning {
        let own = &self.model.origins.properties[number];
        let unfound = |what: &str| format!("no {what} was found on small instances");
        let message = match lack {
            Lack::Trigger => {
                return Warning::new(
                    WarningKind::NeverTriggered,
                    unfound("run that reaches its trigger"),
                    own,
                );
            }
            Lack::Lasso(lines) if lines.is_empty() => unfound("infinite trace"),
            Lack::Lasso(lines) => {
                unfound(&format!("infinite trace that meets {}", self.named_lines(number, lines)))
            }
            Lack::Assumptions => unfound("fair trace that meets its `assume` lines"),
            Lack::LassoAfterTrigger => unfound("fair trace that goes on from its trigger"),
            Lack::Instance => "no fair trace was found, since no small instance satisfies the axioms".into(),
            Lack::Unknown => "no fair trace was found within the limits on time and work".into(),
        };
        Warning::new(WarningKind::NoFairTrace, message, own)
    }

    fn unreached(&self, number: usize, trigger: &Trigger, is_certain: bool) -> Warning {
        let params = &self.model.statement.properties[number].params;
        let names: Vec<String> = params.iter().map(|param| param.name.clone()).collect();
        let text = self.printer().term_text(&names, trigger.formula);
        let is_plain_start = trigger.at_start && !trigger.is_temporal;
        let message = match (is_certain, is_plain_start) {
            (true, true) => format!(
                "its trigger `{text}` is read only in the first state, and never holds there {PROVED}"
            ),
            (true, false) => format!(
                "its trigger `{text}` is never reached on a trace that meets its assumptions {PROVED}"
            ),
            (false, _) => {
                format!("no fair run that reaches its trigger `{text}` was found on small instances")
            }
        };
        let warning = Warning::new(WarningKind::NeverTriggered, message, &self.wording(number).claim.origin);
        match (is_certain, is_plain_start) {
            (true, true) => warning.help("to speak of every state, write `p ~> q` or `always (p -> …)`"),
            (true, false) => {
                warning.help("check the trigger, the assumptions, and the transitions that should lead to it")
            }
            (false, _) => warning,
        }
    }

    fn stop(&self, number: usize, run: &Trace, exhausted: Option<kernel::Sort>) -> Warning {
        let own = &self.model.origins.properties[number];
        let Some(sort) = exhausted else {
            let message =
                "this run ends in a deadlock before the goal, and the theorem covers only infinite traces";
            let help = "let some transition go on from there; if the system may rest, add `transition rest {}`, and `weak fair` lines for what must happen";
            return Warning {
                trace: Some(self.trace(run, Ending::Stuck)),
                ..Warning::new(WarningKind::Deadlock, message.into(), own).help(help)
            };
        };
        let sort = &self.model.terms.sorts()[sort.0 as usize].name;
        let message = format!(
            "where `{sort}` is finite, a run can use up its values and stop; the theorem covers only infinite traces"
        );
        Warning::new(WarningKind::Deadlock, message, own)
            .help(format!("if `{sort}` is meant to be endless, that is no fault; `natural {sort}` says so"))
    }

    fn trivial(&self, number: usize, assumptions: &Assumptions, has_trigger: bool) -> Warning {
        let wording = self.wording(number);
        let fairness = assumptions.fairness.iter().map(|&line| &wording.fairness[line as usize].origin);
        let assumed = assumptions.assumed.iter().map(|&line| &wording.assumed[line as usize].origin);
        let origins: Vec<&Origin> = fairness.chain(assumed).collect();
        let Some(&first) = origins.first() else {
            let cause = if has_trigger { "is valid, or follows from its trigger" } else { "is valid" };
            let message = format!("the goal {cause}, so the claim, or a part of it, holds of every system");
            return Warning::new(WarningKind::ValidGoal, message, &wording.claim.origin)
                .help("check the goal, and the definitions and axioms that it rests on");
        };
        let lines: Vec<String> = origins.iter().map(|origin| origin.line.to_string()).collect();
        let noun = if lines.len() > 1 { "lines" } else { "line" };
        let message = format!(
            "the goal is itself assumed, on {noun} {}, so the claim, or a part of it, holds of every system",
            lines.join(" and ")
        );
        Warning::new(WarningKind::AssumedGoal, message, first)
            .help("assume that the steps are taken which should lead to the goal, with `weak fair` or `strong fair`")
    }

    fn idling(&self, Idling { origin, transition, lasso }: &Idling) -> Warning {
        let name = &self.model.statement.transitions[*transition as usize].name;
        let mut message = format!(
            "`{name}` also fits a step that changes nothing, so this line forbids other transitions to idle there"
        );
        if lasso.is_some() {
            message += "; but for that, the claim is false, as this trace shows";
        }
        let help = format!("give `{name}` a `require` under which it changes something");
        let trace = lasso.as_ref().map(|lasso| self.trace(lasso, Ending::Loops));
        Warning { trace, ..Warning::new(WarningKind::ForbidsIdling, message, origin).help(help) }
    }
}
