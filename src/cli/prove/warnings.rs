//! What may make a theorem say less than it seems to. A warning changes no exit code.

use kernel::{Op, Tense};
use search::{DeadTransition, EmptyClaim, Lack};
use serde_json::{Value, json};
use syntax::Origin;

use super::findings::Findings;
use crate::cli::output::{counted, diagnostic_json, indented};
use crate::cli::trace::Ending;

pub const UNSETTLED: &str = "this `trace` block was not settled quickly, so it is not checked";

pub struct Warning {
    kind: &'static str,
    message: String,
    help: Option<String>,
    /// As in JSON.
    place: Value,
    pub origin: Option<Origin>,
    /// What follows the message on a terminal.
    details: String,
}

pub fn place_json(origin: Option<&Origin>) -> Value {
    origin.map_or(
        Value::Null,
        |origin| json!({ "file": origin.file, "line": origin.line, "column": origin.column }),
    )
}

impl Warning {
    fn new(kind: &'static str, message: String, origin: Option<&Origin>, help: Option<String>) -> Warning {
        let mut details =
            origin.map_or(String::new(), |origin| format!("\n  --> {}:{}", origin.file, origin.line));
        details.extend(help.iter().map(|help| format!("\n  help: {help}")));
        Warning { kind, message, help, place: place_json(origin), origin: origin.cloned(), details }
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn text(&self) -> String {
        format!("warning: {}{}", self.message, self.details)
    }

    /// For showing at its place.
    pub fn text_without_place(&self) -> String {
        let details = self.details.lines().filter(|line| !line.starts_with("  --> ")).skip(1);
        details.fold(self.message.clone(), |text, line| text + "\n" + line.strip_prefix("  ").unwrap_or(line))
    }

    pub fn json(&self) -> Value {
        json!({ "kind": self.kind, "message": self.message, "place": self.place, "help": self.help })
    }
}

impl Findings<'_> {
    /// All but the suspicious names, which are known before the search.
    pub fn warnings(&self) -> Vec<Warning> {
        let (found, statement) = (self.examination, &self.model.statement);
        let mut warnings: Vec<Warning> =
            found.empty_claims.iter().map(|empty| self.emptiness(empty)).collect();
        warnings.extend(found.dead_transitions.iter().map(|dead| self.dead_transition(dead)));
        for (property, trace) in &found.report.deadlocks {
            let number = statement.properties.iter().position(|claim| claim.name == *property);
            let message = format!(
                "{property}: this trace ends in a deadlock before the goal, and the theorem covers only infinite traces"
            );
            let mut warning = Warning::new(
                "deadlock",
                message,
                number.and_then(|at| self.model.origins.properties.get(at)),
                None,
            );
            warning.details += &format!("\n{}", indented(&self.view(trace).path(Ending::Stuck)));
            warnings.push(warning);
        }
        warnings
    }

    fn dead_transition(&self, dead: &DeadTransition) -> Warning {
        let name = &self.model.statement.transitions[dead.transition as usize].name;
        let message = match dead.searched {
            None => format!("transition {name} can never be taken: that is proved for every instance"),
            Some(steps) => {
                format!(
                    "transition {name} was not found in any run of up to {} on small instances",
                    counted(steps, "step")
                )
            }
        };
        let help = "check its guard, and that its updates do not contradict each other";
        Warning::new(
            "dead-transition",
            message,
            self.model.origins.transitions.get(dead.transition as usize),
            Some(help.into()),
        )
    }

    /// Why a claim has no fair trace, as a clause.
    pub fn cause(&self, empty: &EmptyClaim) -> String {
        let property = &self.model.statement.properties[empty.property as usize];
        let (proved, unfound) = match &empty.lack {
            None => return "no fair trace was shown within the limits on time and work".into(),
            Some(Lack::Trigger) => {
                ("its trigger is never reached".into(), "no run that reaches its trigger was found".into())
            }
            Some(Lack::Lasso(lines)) if lines.is_empty() => {
                ("the system has no infinite trace".into(), "no infinite trace was found".into())
            }
            Some(Lack::Lasso(lines)) => {
                let names: Vec<String> = lines
                    .iter()
                    .map(|&line| format!("`fair {}`", property.fairness[line as usize].name))
                    .collect();
                let names = names.join(" and ") + if lines.len() > 1 { " together" } else { "" };
                (
                    format!("no infinite trace can meet {names}"),
                    format!("no infinite trace that meets {names} was found"),
                )
            }
            Some(Lack::Assumptions) => (
                "no fair trace meets its `assume` lines".into(),
                "no fair trace that meets its `assume` lines was found".into(),
            ),
            Some(_) => (
                "no fair trace goes on from its trigger".into(),
                "no fair trace that goes on from its trigger was found".to_string(),
            ),
        };
        if empty.certain {
            format!("{proved} (proved for every instance)")
        } else {
            format!("{unfound} on small instances")
        }
    }

    fn emptiness(&self, empty: &EmptyClaim) -> Warning {
        let (origins, number) = (&self.model.origins, empty.property as usize);
        let (property, own) = (&self.model.statement.properties[number], origins.properties.get(number));
        let (kind, origin, help) = match &empty.lack {
            None | Some(Lack::Assumptions) => ("no-fair-trace", own, None),
            Some(Lack::Trigger) => (
                "never-triggered",
                own,
                Some(
                    "check the `whenever` or `claim` line, and the transitions that should lead to it".into(),
                ),
            ),
            Some(Lack::Lasso(lines)) if !lines.is_empty() => {
                let origin = origins.fairness.get(number).and_then(|all| all.get(lines[0] as usize));
                ("no-fair-trace", origin, self.repair(empty))
            }
            Some(_) => {
                let help = "if the system may rest, add `transition idle() = true`, and `fair` lines for what must happen";
                ("no-fair-trace", own, Some(help.into()))
            }
        };
        Warning::new(kind, format!("{}: {}", property.name, self.cause(empty)), origin, help)
    }

    /// The likely repair of `fair` lines that cannot be met.
    pub fn repair(&self, empty: &EmptyClaim) -> Option<String> {
        let (terms, Some(Lack::Lasso(lines))) = (&self.model.terms, &empty.lack) else { return None };
        let fairness = &self.model.statement.properties[empty.property as usize].fairness;
        let is_step = |formula: &kernel::Term| terms.tense(*formula) == Tense::Step;
        let has_no_excuse = |line: &&kernel::Fairness| {
            let node = terms.node(line.formula);
            is_step(&line.formula) && (node.op != Op::Or || node.args.iter().all(is_step))
        };
        Some(match lines.iter().map(|&line| &fairness[line as usize]).find(has_no_excuse) {
            Some(line) => format!(
                "`fair {0}` asks for its step even where that is not enabled, so write `weak fair {0}`",
                line.name
            ),
            None => {
                lines.first()?;
                "a `fair` line must hold again and again, for all values of its parameters, so add `| …` for the states in which nothing is owed".into()
            }
        })
    }
}

pub fn suspicious_name(diagnostic: &syntax::Diagnostic) -> Warning {
    let (message, text) = (diagnostic.message.clone(), diagnostic.to_string());
    let details = text.strip_prefix(&message).unwrap_or_default().into();
    Warning {
        kind: "suspicious-name",
        message,
        help: diagnostic.help.clone(),
        place: diagnostic_json(diagnostic)["place"].take(),
        origin: None,
        details,
    }
}
