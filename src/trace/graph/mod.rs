//! Draws a trace: each state as a graph of its elements, with what the last step changed marked.

mod layout;

use std::collections::BTreeSet;

use kernel::Sort;

use super::Ending;
use super::view::{Cell, View};
use crate::describe::html::{escaped, tagged};

type Element = (Sort, u32);
/// A text and its style.
type Line = (String, &'static str);

/// Something true of a state, by where it is drawn.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Label(Element, String),
    Edge(Element, Element, String),
    Fact(String),
}

impl Mark {
    /// The sorts of the boxes that it needs.
    fn sorts(&self) -> Vec<Sort> {
        match self {
            Mark::Label(owner, _) => vec![owner.0],
            Mark::Edge(from, to, _) => vec![from.0, to.0],
            Mark::Fact(_) => Vec::new(),
        }
    }
}

/// A mark, and its style: whether the step added it, removed it, or neither.
type Styled = (Mark, &'static str);

impl View<'_> {
    pub fn html(&self, ending: Ending) -> String {
        let trace = self.trace;
        let cells = self.cells(true);
        let marks =
            |state| -> BTreeSet<Mark> { cells.iter().filter_map(|cell| self.mark(cell, state)).collect() };
        let mut visits: Vec<usize> = (0..trace.states.len()).collect();
        visits.extend(trace.loops_to);
        let mut states: Vec<Vec<Styled>> = vec![changes(&marks(0), &marks(0))];
        states.extend(visits.windows(2).map(|pair| changes(&marks(pair[0]), &marks(pair[1]))));

        let setting = self.setting_marks();
        let all = self.drawn_elements(|_| true);
        let mut html =
            card("", "the instance", &setting, &self.pictures(&all, std::slice::from_ref(&setting))[0]);
        let changing: BTreeSet<Sort> = states.iter().flatten().flat_map(|(mark, _)| mark.sorts()).collect();
        let pictures = self.pictures(&self.drawn_elements(|sort| changing.contains(&sort)), &states);
        let for_ever = match self.shifts(&cells) {
            Some(shifts) => format!(" again, but that {shifts}"),
            None => " again, and so on for ever".into(),
        };
        for (position, (&state, marks)) in visits.iter().zip(&states).enumerate() {
            let in_loop = trace.loops_to.is_some_and(|start| position >= start);
            let again = position == trace.states.len();
            let is_end = position + 1 == visits.len() && matches!(ending, Ending::Stuck | Ending::Breaks);
            let notes = [
                (again, &*for_ever),
                (!again && trace.loops_to == Some(state), ": the loop begins"),
                (!again && ending == Ending::Waits { triggered: state }, ": the wait begins"),
                (is_end && ending == Ending::Stuck, ": no transition can be taken"),
            ];
            let notes: String = notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| *note).collect();
            let class = if again {
                "loop again"
            } else if in_loop {
                "loop"
            } else if is_end {
                "end"
            } else {
                ""
            };
            let card = card(
                class,
                &format!("state {state}{}", notes.replace("begins:", "begins;")),
                marks,
                &pictures[position],
            );
            html += &match position.checked_sub(1) {
                None => card,
                Some(from) => {
                    let step = trace.moves.get(from).map(|step| self.step_text(step)).unwrap_or_default();
                    let class =
                        if trace.loops_to.is_some_and(|start| from >= start) { "move loop" } else { "move" };
                    format!(
                        "<div class=\"hop\">{}{card}</div>\n",
                        tagged("div", class, &step.replacen('(', "\u{200b}(", 1))
                    )
                }
            };
        }
        let legend = "Each step's changes: <span class=\"added\">+ now true</span>, <span class=\"removed\">no longer true</span>.";
        format!("<div class=\"trace\">\n{html}</div><p class=\"note\">{legend}</p>")
    }

    fn is_drawn(&self, sort: Sort) -> bool {
        sort != Sort::BOOL && self.terms.values(sort).is_empty() && !self.is_integer(sort)
    }

    fn mark(&self, cell: &Cell, state: usize) -> Option<Mark> {
        let symbol = cell.symbol;
        let value = cell.values[state];
        let mut elements: Vec<Element> = symbol.args.iter().copied().zip(cell.args.iter().copied()).collect();
        let all_drawn = symbol.args.iter().all(|&sort| self.is_drawn(sort));
        let with_value = |name: &str| match symbol.result {
            Sort::BOOL => name.to_string(),
            _ => format!("{name} = {}", self.value(cell, state)),
        };
        // A function into another sort, such as a timestamp, reads best as a value in the box.
        let is_arrow = self.is_drawn(symbol.result) && symbol.args.iter().all(|&sort| sort == symbol.result);
        elements.extend(is_arrow.then_some((symbol.result, value)));
        let text = if is_arrow { symbol.name.clone() } else { with_value(&symbol.name) };
        Some(match elements[..] {
            _ if symbol.result == Sort::BOOL && value == 0 => return None,
            [only] if all_drawn => Mark::Label(only, text),
            [from, to] if all_drawn && from == to => Mark::Label(from, text + " ↺"),
            [from, to] if all_drawn => Mark::Edge(from, to, text),
            _ => Mark::Fact(with_value(&cell.name)),
        })
    }

    /// The parameters and the immutable symbols. An order is drawn by its shortest edges.
    fn setting_marks(&self) -> Vec<Styled> {
        let mut marks: BTreeSet<Mark> =
            self.cells(false).iter().filter_map(|cell| self.mark(cell, 0)).collect();
        marks.extend(self.trace.bindings.iter().map(|binding| match self.is_drawn(binding.sort) {
            true => Mark::Label((binding.sort, binding.value), binding.name.clone()),
            false => Mark::Fact(format!("{} = {}", binding.name, self.element(binding.sort, binding.value))),
        }));
        for symbol in self.terms.symbols() {
            let edge = |(from, to): (Element, Element)| Mark::Edge(from, to, symbol.name.clone());
            let own = marks.iter().filter_map(|mark| match mark {
                Mark::Edge(from, to, name) if *name == symbol.name => Some((*from, *to)),
                _ => None,
            });
            let own: BTreeSet<(Element, Element)> = own.collect();
            let paths = own.iter().flat_map(|&(from, via)| {
                own.iter().filter(move |next| next.0 == via).map(move |next| (from, next.1))
            });
            let paths: BTreeSet<_> = paths.collect();
            if !paths.is_empty() && paths.is_subset(&own) {
                let implied: BTreeSet<Mark> = paths.into_iter().map(edge).collect();
                marks.retain(|mark| !implied.contains(mark));
                marks.insert(Mark::Fact(format!("{} is transitive", symbol.name)));
            }
        }
        changes(&marks, &marks)
    }

    fn drawn_elements(&self, wanted: impl Fn(Sort) -> bool) -> Vec<(Element, String)> {
        let sorts = (0..self.terms.sorts().len() as u32).map(Sort);
        let elements =
            |sort| (0..self.size(sort)).map(move |value| ((sort, value), self.element(sort, value)));
        sorts.filter(|&sort| self.is_drawn(sort) && wanted(sort)).flat_map(elements).collect()
    }

    /// One for each state. Where arrows would crowd, each is written in the box that it leaves.
    fn pictures(&self, elements: &[(Element, String)], states: &[Vec<Styled>]) -> Vec<String> {
        let has_edges = states.iter().flatten().any(|(mark, _)| matches!(mark, Mark::Edge(..)));
        let written = |marks: &Vec<Styled>| {
            let one_box = |(element, name): &(Element, String)| {
                let edges = marks.iter().filter_map(|(mark, style)| match mark {
                    Mark::Edge(from, to, text) if from == element => {
                        Some((signed(&format!("{text} → {}", self.element(to.0, to.1)), style), *style))
                    }
                    _ => None,
                });
                let lines = [(name.clone(), "name")].into_iter().chain(labels(marks, *element)).chain(edges);
                let lines: String = lines.map(|(text, style)| tagged("div", style, &text)).collect();
                format!("<div class=\"box\">{lines}</div>")
            };
            format!("<div class=\"boxes\">{}</div>", elements.iter().map(one_box).collect::<String>())
        };
        let drawn = has_edges.then(|| layout::pictures(elements, states)).flatten();
        drawn.unwrap_or_else(|| states.iter().map(written).collect())
    }
}

fn card(class: &str, heading: &str, marks: &[Styled], picture: &str) -> String {
    let facts = marks.iter().filter_map(|(mark, style)| match mark {
        Mark::Fact(text) => Some(tagged("div", style, &signed(text, style))),
        _ => None,
    });
    let (facts, heading): (String, _) = (facts.collect(), escaped(heading));
    format!(
        "<div class=\"card {class}\"><h4>{heading}</h4>{picture}<div class=\"facts\">{facts}</div></div>\n"
    )
}

fn changes(before: &BTreeSet<Mark>, after: &BTreeSet<Mark>) -> Vec<Styled> {
    let style = |mark| match (before.contains(mark), after.contains(mark)) {
        (false, _) => "added",
        (_, false) => "removed",
        _ => "kept",
    };
    before.union(after).map(|mark| (mark.clone(), style(mark))).collect()
}

/// Colour is never the only sign of a change.
fn signed(text: &str, style: &str) -> String {
    if style == "added" { format!("+ {text}") } else { text.into() }
}

fn labels(marks: &[Styled], element: Element) -> Vec<Line> {
    let own = marks.iter().filter_map(|(mark, style)| match mark {
        Mark::Label(owner, text) if *owner == element => Some((signed(text, style), *style)),
        _ => None,
    });
    own.collect()
}
