//! Rankings as trees of constructors.

use kernel::{Argument, Binder, Constructor, Method, Term};
use syntax::{Height, Rank};

use super::{Page, escaped, section, tagged};
use crate::cli::output::counted;

/// The most terms that are printed, since each takes a printer of its own.
const MOST_TERMS: usize = 400;

pub fn rankings(page: &Page) -> String {
    let mut drawing = Drawing { page, terms_left: MOST_TERMS };
    let html: String = page.proof.arguments.iter().map(|argument| drawing.argument(argument)).collect();
    if html.is_empty() { html } else { section("Rankings", &html) }
}

/// `scope` with names for more variables. A name that is not one, or is taken, is replaced.
fn extended(page: &Page, scope: &[String], binders: &[Binder]) -> Vec<String> {
    let mut scope = scope.to_vec();
    for Binder { name, .. } in binders {
        let is_taken = scope.contains(name) || page.terms.symbols().iter().any(|symbol| symbol.name == *name);
        scope.push(if kernel::is_name(name) && !is_taken {
            name.clone()
        } else {
            format!("#{}", scope.len())
        });
    }
    scope
}

struct Drawing<'a> {
    page: &'a Page<'a>,
    terms_left: usize,
}

impl Drawing<'_> {
    fn argument(&mut self, argument: &Argument) -> String {
        let (arguments, heading) =
            (&self.page.proof.arguments, tagged("h3", "name", &argument.property.name));
        match &argument.method {
            Method::Chain(links) => {
                let names: Vec<&str> = links
                    .iter()
                    .map(|link| arguments[link.argument as usize].property.name.as_str())
                    .collect();
                heading + &tagged("p", "note", &format!("By chaining {}.", names.join(", then ")))
            }
            Method::Ranked { .. } if self.terms_left == 0 => {
                heading + &tagged("p", "note", "Not drawn: there are too many.")
            }
            Method::Ranked { ranking, .. } => {
                let params = extended(self.page, &[], &argument.property.params);
                let height = Height::of(self.page.terms, ranking).map(|height| height.text(self.page.terms));
                let bound = height.map(|height| tagged("p", "note", &format!("Its height is {height}.")));
                let tree = self.node(&Rank::from_flat(ranking), &params, &params, "");
                format!("{heading}{}<ul class=\"tree\">{tree}</ul>\n", bound.unwrap_or_default())
            }
        }
    }

    fn text(&mut self, names: &[String], term: Term) -> String {
        self.terms_left = self.terms_left.saturating_sub(1);
        if self.terms_left == 0 {
            "…".into()
        } else {
            syntax::term_text(self.page.terms, self.page.definitions, names, term)
        }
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
        let scope = extended(self.page, outer, tuple);
        let sorts = self.page.terms.sorts();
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
