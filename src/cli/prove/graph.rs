//! Draws a trace: each state as a graph of its elements, with what the last step changed marked.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use kernel::Sort;

use super::traces::{Cell, View};
use crate::cli::page::html::{escaped, tagged};

/// In pixels, at the font size of the style sheet.
const LETTER: f64 = 7.3;
const LINE: f64 = 15.0;
const GAP: f64 = 52.0;

type Element = (Sort, u32);
type Point = (f64, f64);

/// Something true of a state, by where it is drawn.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Mark {
    Label(Element, String),
    Edge(Element, Element, String),
    Fact(String),
}

/// A mark, and its style: whether the step added it, removed it, or neither.
type Styled = (Mark, &'static str);

impl View<'_> {
    /// `triggered` is the state of a lasso in which the wait begins.
    pub fn html(&self, triggered: Option<usize>) -> String {
        let (trace, cells) = (self.trace, self.cells(true));
        let marks =
            |state| -> BTreeSet<Mark> { cells.iter().filter_map(|cell| self.mark(cell, state)).collect() };
        let mut visits: Vec<usize> = (0..trace.states.len()).collect();
        visits.extend(trace.loops_to);
        let mut states: Vec<Vec<Styled>> = vec![changes(&marks(0), &marks(0))];
        states.extend(visits.windows(2).map(|pair| changes(&marks(pair[0]), &marks(pair[1]))));

        let setting = self.setting_marks();
        let mut html =
            self.card("", "the instance", &setting, &Layout::new(self, std::slice::from_ref(&setting)));
        let layout = Layout::new(self, &states);
        for (position, (&state, marks)) in visits.iter().zip(&states).enumerate() {
            let (in_loop, again) =
                (trace.loops_to.is_some_and(|start| position >= start), position == trace.states.len());
            let notes = [
                (again, " again, and so on for ever"),
                (!again && trace.loops_to == Some(state), ": the loop begins"),
                (!again && triggered == Some(state), ": the wait begins"),
            ];
            let notes: String = notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| *note).collect();
            let class = if again {
                "loop again"
            } else if in_loop {
                "loop"
            } else {
                ""
            };
            let card = self.card(
                class,
                &format!("state {state}{}", notes.replace("begins:", "begins;")),
                marks,
                &layout,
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
        sort != Sort::BOOL && self.terms.values(sort).is_empty()
    }

    fn mark(&self, cell: &Cell, state: usize) -> Option<Mark> {
        let (symbol, value) = (cell.symbol, cell.values[state]);
        let mut elements: Vec<Element> = symbol.args.iter().copied().zip(cell.args.iter().copied()).collect();
        let all_drawn = symbol.args.iter().all(|&sort| self.is_drawn(sort));
        let with_value = |name: &str| match symbol.result {
            Sort::BOOL => name.to_string(),
            _ => format!("{name} = {}", self.value(cell, state)),
        };
        let is_arrow = self.is_drawn(symbol.result);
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

    fn card(&self, class: &str, heading: &str, marks: &[Styled], layout: &Layout) -> String {
        let facts = marks.iter().filter_map(|(mark, style)| match mark {
            Mark::Fact(text) => Some(tagged("div", style, &signed(text, style))),
            _ => None,
        });
        let facts: String = facts.collect();
        format!(
            "<div class=\"card {class}\"><h4>{}</h4>{}<div class=\"facts\">{facts}</div></div>\n",
            escaped(heading),
            layout.svg(marks)
        )
    }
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

fn labels(marks: &[Styled], element: Element) -> Vec<(String, &'static str)> {
    let own = marks.iter().filter_map(|(mark, style)| match mark {
        Mark::Label(owner, text) if *owner == element => Some((signed(text, style), *style)),
        _ => None,
    });
    own.collect()
}

/// Boxes of one size around an ellipse, in the same places in every state.
struct Layout {
    boxes: Vec<(Element, String, Point)>,
    /// Half a box's width and height.
    half: Point,
    size: Point,
}

impl Layout {
    fn new(view: &View, states: &[Vec<Styled>]) -> Layout {
        let sorts = (0..view.terms.sorts().len() as u32).map(Sort).filter(|&sort| view.is_drawn(sort));
        let elements: Vec<Element> =
            sorts.flat_map(|sort| (0..view.size(sort)).map(move |value| (sort, value))).collect();
        let (mut letters, mut lines) = (0, 0);
        for &element in &elements {
            letters = letters.max(view.element(element.0, element.1).len());
            for labels in states.iter().map(|marks| labels(marks, element)) {
                lines = lines.max(labels.len());
                letters = labels.iter().fold(letters, |most, (text, _)| most.max(text.chars().count()));
            }
        }
        let half = (LETTER * letters as f64 / 2.0 + 7.0, LINE * (lines + 1) as f64 / 2.0 + 4.0);
        let has_edges = states.iter().flatten().any(|(mark, _)| matches!(mark, Mark::Edge(..)));
        let gap = if has_edges { GAP } else { 4.0 };
        let count = elements.len() as f64;
        // Neighbours are then a box and a gap apart, whichever way they lie from each other.
        let radius = if count < 2.0 {
            0.0
        } else {
            (if count > 4.0 { 1.42 } else { 1.16 }) / (2.0 * (TAU / 2.0 / count).sin())
        };
        let spread = (radius * (2.0 * half.0 + gap), radius * (2.0 * half.1 + gap));
        let angle = |index: usize| TAU * (index as f64 + 0.5) / count - TAU / 4.0 - TAU / count;
        let centres: Vec<Point> = (0..elements.len())
            .map(|index| (spread.0 * angle(index).cos(), spread.1 * angle(index).sin()))
            .collect();
        let (low, high) = centres.iter().fold(((0.0f64, 0.0f64), (0.0f64, 0.0f64)), |(low, high), centre| {
            ((low.0.min(centre.0), low.1.min(centre.1)), (high.0.max(centre.0), high.1.max(centre.1)))
        });
        let margin = (half.0 + 2.0 + gap * 0.55, half.1 + 2.0 + gap * 0.55);
        let placed = elements.iter().zip(centres).map(|(&element, (x, y))| {
            (element, view.element(element.0, element.1), (x - low.0 + margin.0, y - low.1 + margin.1))
        });
        Layout {
            boxes: placed.collect(),
            half,
            size: (high.0 - low.0 + 2.0 * margin.0, high.1 - low.1 + 2.0 * margin.1),
        }
    }

    fn centre(&self, element: Element) -> Point {
        self.boxes.iter().find(|(own, ..)| *own == element).map_or((0.0, 0.0), |(.., centre)| *centre)
    }

    fn svg(&self, marks: &[Styled]) -> String {
        if self.boxes.is_empty() {
            return String::new();
        }
        let ((width, height), half) = (self.size, self.half);
        let mut svg = format!(
            "<svg role=\"img\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\">"
        );
        for (element, name, (x, y)) in &self.boxes {
            let (left, top) = (x - half.0, y - half.1);
            svg += &format!(
                "<rect x=\"{left:.0}\" y=\"{top:.0}\" width=\"{:.0}\" height=\"{:.0}\" rx=\"7\"/>",
                2.0 * half.0,
                2.0 * half.1
            );
            for (line, (text, style)) in
                (1..).zip([(name.clone(), "name")].into_iter().chain(labels(marks, *element)))
            {
                svg += &format!(
                    "<text class=\"{style}\" x=\"{x:.0}\" y=\"{:.0}\">{}</text>",
                    top + LINE * f64::from(line),
                    escaped(&text)
                );
            }
        }
        let mut drawn = Vec::new();
        for (mark, style) in marks {
            if let Mark::Edge(from, to, text) = mark {
                let earlier = drawn.iter().filter(|&&pair| pair == (from, to)).count();
                svg += &self.edge(self.centre(*from), self.centre(*to), earlier, &signed(text, style), style);
                drawn.push((from, to));
            }
        }
        svg + "</svg>"
    }

    /// An arrow bends to its left, and further for each `earlier` one between the same boxes.
    fn edge(&self, from: Point, to: Point, earlier: usize, text: &str, style: &str) -> String {
        let direction = |from: Point, to: Point| {
            let length = (to.0 - from.0).hypot(to.1 - from.1);
            ((to.0 - from.0) / length, (to.1 - from.1) / length)
        };
        let along =
            |start: Point, unit: Point, length: f64| (start.0 + unit.0 * length, start.1 + unit.1 * length);
        let left_of = |unit: Point| (unit.1, -unit.0);
        let bend = along(
            ((from.0 + to.0) / 2.0, (from.1 + to.1) / 2.0),
            left_of(direction(from, to)),
            20.0 + 34.0 * earlier as f64,
        );
        let border = |centre: Point| {
            let unit = direction(centre, bend);
            along(centre, unit, (self.half.0 / unit.0.abs()).min(self.half.1 / unit.1.abs()))
        };
        let (start, tip) = (border(from), border(to));
        let back = direction(tip, bend);
        let [one, other] = [3.5, -3.5].map(|side| along(along(tip, back, 9.0), left_of(back), side));
        let point = |(x, y): Point| format!("{x:.1},{y:.1}");
        let middle = ((start.0 + 2.0 * bend.0 + tip.0) / 4.0, (start.1 + 2.0 * bend.1 + tip.1) / 4.0);
        format!(
            "<g class=\"{style}\"><path d=\"M{} Q{} {}\"/><polygon points=\"{} {} {}\"/><text class=\"label\" x=\"{:.0}\" y=\"{:.0}\">{}</text></g>",
            point(start),
            point(bend),
            point(tip),
            point(tip),
            point(one),
            point(other),
            middle.0,
            middle.1 + 4.0,
            escaped(text),
        )
    }
}
