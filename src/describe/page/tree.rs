//! Rankings as trees of constructors.

use std::collections::HashSet;

use kernel::{Argument, Binder, Constructor, Method, Op, Proof, Term, Terms};
use syntax::{Height, Printer, Rank};

use crate::describe::bounds::size;
use crate::describe::html::{escaped, section, tagged};
use crate::describe::text::counted;

/// The `size` of all proofs that are drawn.
const DRAWN: usize = 10_000;

/// Whether the ranking measures nothing, like the one that search starts from.
fn is_placeholder(terms: &Terms, argument: &Argument) -> bool {
    let Method::Ranked { ranking, .. } = &argument.method else { return false };
    !ranking.is_empty()
        && ranking.iter().all(|constructor| match constructor {
            Constructor::Bin { formula } => {
                let node = terms.node(*formula);
                matches!(node.op, Op::And | Op::Or) && node.args.is_empty()
            }
            other => matches!(other, Constructor::Pw { .. } | Constructor::Lex { .. }),
        })
}

pub fn rankings(terms: &Terms, proof: &Proof, printer: Printer, is_proved: bool) -> String {
    let symbols = terms.symbols().iter().map(|symbol| symbol.name.as_str()).collect();
    let mut drawing = Drawing { terms, proof, printer, symbols };
    let mut html = String::new();
    let mut left = DRAWN;
    let mut left_out = 0;
    for (number, argument) in (0..).zip(&proof.arguments) {
        if !is_proved && is_placeholder(terms, argument) || syntax::is_pending_phase(terms, argument) {
            continue;
        }
        match left.checked_sub(size(argument)) {
            Some(rest) => {
                left = rest;
                html += &drawing.argument(number, argument);
            }
            None => left_out += 1,
        }
    }
    if left_out > 0 {
        html +=
            &tagged("p", "note", &format!("Not drawn, for lack of room: {}.", counted(left_out, "proof")));
    }
    if html.is_empty() { html } else { section("Rankings", &html) }
}

struct Drawing<'a, 'p> {
    terms: &'a Terms,
    proof: &'a Proof,
    printer: Printer<'p>,
    symbols: HashSet<&'a str>,
}

impl Drawing<'_, '_> {
    /// `scope` with names for more variables. A name that is not one, or is taken, is replaced.
    fn extended(&self, scope: &[String], binders: &[Binder]) -> Vec<String> {
        let mut scope = scope.to_vec();
        for Binder { name, .. } in binders {
            let is_free =
                kernel::is_name(name) && !scope.contains(name) && !self.symbols.contains(name.as_str());
            scope.push(if is_free { name.clone() } else { format!("#{}", scope.len()) });
        }
        scope
    }

    fn argument(&mut self, number: u32, argument: &Argument) -> String {
        let arguments = &self.proof.arguments;
        let mut heading = tagged("h3", "name", &self.printer.argument_title(number));
        match &argument.method {
            Method::Chain(links) => {
                let names: Vec<&str> = links
                    .iter()
                    .map(|link| arguments[link.argument as usize].property.name.as_str())
                    .collect();
                heading + &tagged("p", "note", &format!("By chaining {}.", names.join(", then ")))
            }
            Method::Ranked { ranking, .. } => {
                let params = self.extended(&[], &argument.property.params);
                if let Some(lemma) = argument.phase.lemma {
                    let note = format!(
                        "If the wait never ends, then from some point on: {}",
                        self.text(&params, lemma)
                    );
                    heading += &tagged("p", "note", &note);
                } else if !argument.phase.after.is_empty() {
                    heading += &tagged("p", "note", "From the point on at which all its phases hold.");
                }
                if ranking.is_empty() {
                    return heading + &tagged("p", "note", "It needs no ranking.");
                }
                let height = Height::of(self.terms, ranking).map(|height| height.text(self.terms));
                let bound = height.map(|height| tagged("p", "note", &format!("Its height is {height}.")));
                let tree = self.node(&Rank::from_flat(ranking), &params, &params, "");
                format!("{heading}{}<ul class=\"tree\">{tree}</ul>\n", bound.unwrap_or_default())
            }
        }
    }

    fn text(&mut self, names: &[String], term: Term) -> String {
        self.printer.term_text(names, term)
    }

    fn order(&mut self, params: &[String], order: Term, width: usize) -> String {
        let tuple = |letter: char| {
            (1..=width)
                .map(move |place| if width == 1 { letter.to_string() } else { format!("{letter}{place}") })
        };
        let (smaller, larger): (Vec<_>, Vec<_>) = (tuple('α').collect(), tuple('β').collect());
        let formula = self.text(&[params, &smaller, &larger].concat(), order);
        format!(" by {} < {} if {formula}", smaller.join(", "), larger.join(", "))
    }

    fn node(&mut self, rank: &Rank, params: &[String], outer: &[String], guard: &str) -> String {
        let Rank::Node(constructor, parts) = rank else { return String::new() };
        let (word, tuple): (_, &[Binder]) = match constructor {
            Constructor::Bin { .. } => ("bin", &[]),
            Constructor::Pos { .. } => ("pos", &[]),
            Constructor::Pw { .. } => ("pw", &[]),
            Constructor::Lex { .. } => ("lex", &[]),
            Constructor::Lin { .. } => ("lin", &[]),
            Constructor::DomPw { tuple, .. } => ("dompw", tuple),
            Constructor::DomPerm { tuple, .. } => ("domperm", tuple),
            Constructor::DomLex { tuple, .. } => ("domlex", tuple),
            Constructor::DomLin { tuple, .. } => ("domlin", tuple),
        };
        let scope = self.extended(outer, tuple);
        let sorts = self.terms.sorts();
        let binders = scope[outer.len()..]
            .iter()
            .zip(tuple)
            .map(|(name, binder)| format!("{name}: {}", sorts[binder.sort.0 as usize].name));
        let mut detail = binders.collect::<Vec<_>>().join(", ");
        let mut guards = Vec::new();
        match constructor {
            Constructor::Bin { formula } => detail = self.text(&scope, *formula),
            Constructor::Pos { terms, order } => {
                detail = terms.iter().map(|&term| self.text(&scope, term)).collect::<Vec<_>>().join(", ");
                detail += &self.order(params, *order, terms.len());
            }
            Constructor::Lin { guards: arms } => {
                guards = arms.iter().map(|&arm| self.text(&scope, arm) + " => ").collect()
            }
            Constructor::DomPerm { swaps, .. } => detail += &format!(" swaps {swaps}"),
            Constructor::DomLex { order, .. } => detail += &self.order(params, *order, tuple.len()),
            Constructor::DomLin { order, guard, .. } => {
                detail += &format!(
                    "{} where {}",
                    self.order(params, *order, tuple.len()),
                    self.text(&scope, *guard)
                );
            }
            Constructor::Pw { .. } | Constructor::Lex { .. } | Constructor::DomPw { .. } => {}
        }
        let hints = Some(constructor.hints().len())
            .filter(|&count| count > 0)
            .map(|count| tagged("span", "note", &counted(count, "hint")));
        guards.resize(parts.len(), String::new());
        let parts: String =
            parts.iter().zip(guards).map(|(part, guard)| self.node(part, params, &scope, &guard)).collect();
        let word = tagged("span", "constructor", word);
        format!(
            "<li><code>{}{word} {}</code> {}<ul>{parts}</ul></li>\n",
            escaped(guard),
            escaped(&detail),
            hints.unwrap_or_default()
        )
    }
}
