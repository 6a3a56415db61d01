//! Text that is read without fault, but probably not as it was meant.

use foldhash::{HashMap, HashSet};
use printer::is_capital;

use super::Resolver;
use super::definitions::Text;
use super::names::Meaning;
use super::scope::Scope;
use crate::live::parse::ast::{self, Expr, ExprKind, Name, Operator};
use crate::source::{DiagnosticKind, Fault, MOST_NOTES, Slip, SlipKind, Sources, Span};
use crate::typed::{Side, Sort, Variable, VariableId};

struct Found {
    kind: SlipKind,
    is_suspect: bool,
    fault: Fault,
}

#[derive(Default)]
pub(super) struct Slips {
    all: Vec<Found>,
    places: HashSet<Span>,
    /// The first use of each implicitly quantified variable at each sort.
    variables: HashMap<(String, Sort), Span>,
    /// The first use of each of those in the statement.
    statement_capitals: HashMap<String, Span>,
    /// The capitals that stand as an argument somewhere, as variables do.
    arguments: HashSet<String>,
    /// The constants in capitals that have their slip.
    constants: HashSet<String>,
    /// Those of `suspect_lone_variables`, until the twins are known.
    lone: Vec<Fault>,
}

impl Slips {
    /// A place has one slip. Harmless ones never crowd out one that is suspect.
    fn add(&mut self, kind: SlipKind, is_suspect: bool, fault: Fault) {
        let alike = self.all.iter().filter(|found| found.is_suspect == is_suspect).count();
        if alike < MOST_NOTES && self.places.insert(fault.span) {
            self.all.push(Found { kind, is_suspect, fault });
        }
    }

    pub fn finish(self, sources: &Sources) -> Vec<Slip> {
        let diagnose = |Found { kind, is_suspect, fault }| Slip {
            kind,
            is_suspect,
            diagnostic: sources.diagnose(fault),
        };
        self.all.into_iter().map(diagnose).collect()
    }
}

fn slip(span: Span, message: impl Into<String>) -> Fault {
    Fault::new(DiagnosticKind::Slip, span, message)
}

/// `N` or `R2`, as variables are usually called.
fn is_short(name: &str) -> bool {
    name.bytes().skip(1).all(|byte| byte.is_ascii_digit())
}

/// The name that the expression is, if it has no arguments.
fn bare(expr: &Expr) -> Option<&Name> {
    match &*expr.kind {
        ExprKind::Apply { name, args, .. } if args.is_empty() => Some(name),
        _ => None,
    }
}

/// Calls `visit` on the expression and on all that is inside.
fn each_part<'e>(expr: &'e Expr, visit: &mut impl FnMut(&'e Expr)) {
    visit(expr);
    expr.parts().for_each(|part| each_part(part, visit));
}

fn is_temporal(expr: &Expr) -> bool {
    matches!(&*expr.kind, ExprKind::Operator(operator, _) if operator.is_temporal())
}

impl Resolver<'_> {
    fn slip_of_name(&mut self, fault: Fault) {
        self.slips.add(SlipKind::Name, self.in_statement, fault);
    }

    /// Records implicitly quantified variables.
    pub fn saw_capitals(&mut self, capitals: &[VariableId]) {
        for &capital in capitals {
            let Variable { name, sort, .. } = &self.model[capital];
            self.slips.variables.entry((name.text.clone(), *sort)).or_insert(name.span);
            if self.in_statement {
                self.slips.statement_capitals.entry(name.text.clone()).or_insert(name.span);
            }
        }
    }

    /// Notes the variables of the statement that the proof gives another meaning.
    pub fn note_capitals(&mut self) {
        let mut capitals: Vec<(String, Span)> = self.slips.statement_capitals.drain().collect();
        capitals.sort_by_key(|(_, span)| (span.file, span.start));
        for (name, span) in capitals {
            if self.names.meaning(None, &name).is_some() {
                let message =
                    format!("`{name}` is a variable here: the statement does not see the proof's `{name}`");
                self.note(
                    Fault::new(DiagnosticKind::CapitalOfProof, span, message).help("rename one of them"),
                );
            }
        }
    }

    /// Records the arguments of an application. A constant among them could pass for a variable.
    pub fn saw_arguments(&mut self, scope: &Scope, args: &[Expr]) {
        for arg in args {
            if let Some(name) = bare(arg).filter(|name| is_capital(&name.text)) {
                self.slips.arguments.insert(name.text.clone());
                self.suspect_constant(scope, name, arg.span);
            }
        }
    }

    /// Records a use of a name without arguments. `MAX` in `n < MAX` passes for no variable, but `N` may.
    pub fn saw_name(&mut self, scope: &Scope, name: &Name, written: Span) {
        if is_capital(&name.text) && is_short(&name.text) {
            self.suspect_constant(scope, name, written);
        }
    }

    /// The values of an enum are left out: capitals are usual for them.
    fn suspect_constant(&mut self, scope: &Scope, name: &Name, written: Span) {
        let text = &name.text;
        let Some(meaning @ Meaning::Symbol(symbol)) = self.names.meaning(scope.block, text) else { return };
        let is_slip = self.variable(scope, text).is_none()
            && self.model[symbol].side == Side::Statement
            && self.constant_sort(meaning).is_some_and(|sort| sort != Sort::Bool)
            && !self.sources.at(written).ends_with(')');
        if is_slip && self.slips.constants.insert(text.clone()) {
            let message = format!("`{text}` is a constant, so a formula with it is not about all values");
            let help = format!(
                "if you mean the constant, give it a lower-case letter or write `{text}()`; otherwise rename the variable"
            );
            self.slip_of_name(slip(name.span, message).help(help));
        }
    }

    /// The sort of a name that could stand where a variable does.
    fn constant_sort(&self, meaning: Meaning) -> Option<Sort> {
        match meaning {
            // It may not have been resolved yet.
            Meaning::Definition(number) => match self.definitions.declared[number].text {
                Text::Definition(definition) if !definition.is_transition && definition.params.is_empty() => {
                    self.names
                        .result_sort(self.definitions.declared[number].block, definition.result.as_ref())
                        .ok()
                }
                _ => None,
            },
            Meaning::Symbol(id) if self.model[id].args.is_empty() => Some(self.model[id].result),
            Meaning::Value(sort, _) => Some(Sort::Declared(sort)),
            Meaning::Symbol(_) | Meaning::Later => None,
        }
    }

    /// Judges the variables so far. A twin differs only by case from a declared name that could take its place.
    pub fn suspect_variables(&mut self) {
        let mut twins: HashMap<(String, Sort), (&String, bool)> = HashMap::default();
        for (name, &(meaning, _)) in self.names.globals.terms.iter().chain(&self.names.shared.terms) {
            let is_value = matches!(meaning, Meaning::Value(..));
            // `R1` and `R2` are everyday variables, even beside constants `r1` and `r2`.
            let is_numbered = name.len() == 2 && is_short(name);
            if is_capital(name) || is_numbered && !is_value {
                continue;
            }
            if let Some(sort) = self.constant_sort(meaning) {
                let least = twins.entry((name.to_ascii_uppercase(), sort)).or_insert((name, is_value));
                *least = (name, is_value).min(*least);
            }
        }
        let uses = self.slips.variables.iter();
        let mut found: Vec<_> =
            uses.filter_map(|(key, &span)| Some((span, &key.0, *twins.get(key)?))).collect();
        found.sort_by_key(|(span, ..)| (span.file, span.start));
        let mut slips = Vec::new();
        for (span, variable, (declared, is_value)) in found {
            // `init !asked(C)` is as it was meant, even beside a constant `c`.
            let is_everyday = !is_value && is_short(variable) && self.slips.arguments.contains(variable);
            let message =
                format!("`{variable}` is a variable for all values here, not the declared `{declared}`");
            let help = format!("write `{declared}` if you mean that; otherwise rename the variable");
            slips.push((self.in_statement && !is_everyday, slip(span, message).help(help)));
        }
        for (is_suspect, fault) in slips {
            self.slips.add(SlipKind::Name, is_suspect, fault);
        }
        // Where both apply, the twin says more.
        for fault in std::mem::take(&mut self.slips.lone) {
            self.slip_of_name(fault);
        }
    }

    /// A variable that is used once, and only to be compared, was meant to be a value: `pc = BUSSY`.
    pub fn suspect_lone_variables(&mut self, formula: &Expr, capitals: &[VariableId]) {
        let mut uses: HashMap<&str, usize> =
            capitals.iter().map(|&capital| (&*self.model[capital].name.text, 0)).collect();
        let mut comparisons = Vec::new();
        each_part(formula, &mut |part| {
            if let Some(count) = bare(part).and_then(|name| uses.get_mut(&*name.text)) {
                *count += 1;
            }
            if let ExprKind::Operator(Operator::Equal | Operator::Unequal, sides) = &*part.kind {
                comparisons.extend([(&sides[0], &sides[1]), (&sides[1], &sides[0])]);
            }
        });
        let is_variable = |side: &Expr| bare(side).is_some_and(|name| uses.contains_key(&*name.text));
        comparisons.retain(|(side, other)| is_variable(side) && !is_variable(other));
        let compared: HashSet<Span> =
            comparisons.iter().filter_map(|(side, _)| Some(bare(side)?.span)).collect();
        for &capital in capitals {
            let Variable { ref name, sort, .. } = self.model[capital];
            let text = &name.text;
            let values = self.model.values(sort);
            let could_be_value = !is_short(text) || sort == Sort::Bool || !values.is_empty();
            let is_lone = uses[&**text] == 1 && compared.contains(&name.span);
            let is_truth_value = sort == Sort::Bool && matches!(&**text, "TRUE" | "FALSE");
            if (is_lone && could_be_value || is_truth_value) && self.slips.lone.len() < MOST_NOTES {
                let message = format!("`{text}` is not declared, so it is a variable for all values here");
                let known = values.iter().map(String::as_str).chain(["true", "false"]);
                let fault = slip(name.span, message)
                    .help("declare it if you mean one value; otherwise quantify it with `forall`")
                    .suggest(text, known);
                self.slips.lone.push(fault);
            }
        }
    }

    /// `fair f: take(N)` and `fair f: turn = N` can be met only where the sort has one element.
    pub fn suspect_capital_in_fairness(&mut self, formula: &Expr, capital: &Name) -> bool {
        let operands = match &*formula.kind {
            ExprKind::Operator(Operator::Equal, sides) => &sides[..],
            ExprKind::Apply { name, args, .. } if self.transitions.contains_key(&*name.text) => args,
            _ => &[],
        };
        let is_slip = operands.iter().filter_map(bare).any(|name| name.text == capital.text);
        if is_slip {
            let message = format!("this asks for one step that serves all `{}` at once", capital.text);
            let help = "to ask for a step for each one, make it a parameter of the `fair` line";
            self.slip_of_name(slip(capital.span, message).help(help));
        }
        is_slip
    }

    /// For a block with an `eventually` line.
    pub fn suspect_response(&mut self, scope: &Scope, written: &ast::Liveness) {
        let capitals = |expr| self.capitals(scope, &Expr::free_names(expr, []));
        let in_trigger = written.whenever.as_ref().map_or(Vec::new(), capitals);
        let is_shared = |capital: &&Name| in_trigger.iter().any(|other| other.text == capital.text);
        if let Some(name) = capitals(&written.goal).into_iter().find(is_shared) {
            let text = &name.text;
            let message = format!(
                "`{text}` is quantified in `whenever` and in `eventually` apart, so this claims only \"if all, then all\""
            );
            let help = format!(
                "for each `{text}`, write `claim p({text}) ~> q({text})`; for \"if all, then all\", write `forall` in both lines"
            );
            self.slip_of_name(slip(name.span, message).help(help));
        }
        self.suspect_reach(written);
    }

    /// After `claim`, the same words are an error.
    fn suspect_reach(&mut self, written: &ast::Liveness) {
        let ExprKind::Operator(operator, operands) = &*written.goal.kind else { return };
        let sign = match operator {
            Operator::And => "&",
            Operator::Or => "|",
            Operator::Implies => "->",
            Operator::Iff => "<->",
            Operator::Until => "until",
            Operator::LeadsTo => "~>",
            _ => return,
        };
        let mut has_temporal = false;
        each_part(&written.goal, &mut |part| has_temporal |= is_temporal(part));
        if has_temporal && operands.len() > 1 && !written.is_goal_enclosed {
            let message =
                "it is not clear how far this `eventually` reaches: it is read to the end of the line";
            let help = format!(
                "write `eventually (p {sign} q)` if you mean that, or else `claim (eventually p) {sign} q`"
            );
            self.slips.add(SlipKind::Reach, self.in_statement, slip(written.goal.span, message).help(help));
        }
    }

    /// In a two-state definition the prime has a meaning, though not for mypyvy.
    pub fn suspect_primed_parameter(&mut self, name: &Name, of_transition: bool) {
        let text = &name.text;
        let span = name.span;
        if of_transition {
            let fault = slip(span, format!("`{text}'` is just `{text}`: a parameter has no next state"))
                .help("remove the prime, which mypyvy refuses, or put it on the symbol that changes");
            self.slip_of_name(fault);
        } else if self.sources.is_mypyvy(span) {
            let fault = slip(span, format!("mypyvy refuses the prime of `{text}'`, which is a parameter"))
                .help(format!("write `new({text})`, which both read alike"));
            self.slips.add(SlipKind::Name, false, fault);
        }
    }
}
