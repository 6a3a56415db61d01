//! Places boxes, arrows and their labels so that no label touches anything else.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::{Element, Line, Mark, Styled, labels, signed};
use crate::describe::html::escaped;

/// In pixels, at the font size of the style sheet.
const LETTER: f64 = 7.3;
const LINE: f64 = 15.0;
/// The gaps between boxes that are tried, and how far an arrow bends.
const GAPS: [f64; 3] = [52.0, 84.0, 120.0];
const BEND: f64 = 20.0;
/// The places along an arrow that are tried for its label.
const STOPS: [f64; 5] = [0.5, 0.38, 0.62, 0.26, 0.74];
/// More than these are easier to read as text.
const BOXES: usize = 6;
const ARROWS: usize = 8;
const LABEL_LINES: usize = 3;

type Point = (f64, f64);

fn direction(from: Point, to: Point) -> Point {
    let length = (to.0 - from.0).hypot(to.1 - from.1);
    ((to.0 - from.0) / length, (to.1 - from.1) / length)
}

fn along(start: Point, unit: Point, length: f64) -> Point {
    (start.0 + unit.0 * length, start.1 + unit.1 * length)
}

fn left_of(unit: Point) -> Point {
    (unit.1, -unit.0)
}

#[derive(Clone, Copy)]
struct Area {
    centre: Point,
    /// Half its width and height.
    half: Point,
}

impl Area {
    fn meets(self, other: Area) -> bool {
        (self.centre.0 - other.centre.0).abs() < self.half.0 + other.half.0
            && (self.centre.1 - other.centre.1).abs() < self.half.1 + other.half.1
    }

    /// Where the line from its centre to a point outside leaves it.
    fn border(self, towards: Point) -> Point {
        let unit = direction(self.centre, towards);
        along(self.centre, unit, (self.half.0 / unit.0.abs()).min(self.half.1 / unit.1.abs()))
    }

    fn text(self, lines: &[Line]) -> String {
        let top = self.centre.1 - self.half.1;
        let line = |(number, (text, style)): (u32, &Line)| {
            let x = self.centre.0;
            let y = top + LINE * f64::from(number);
            format!("<text class=\"{style}\" x=\"{x:.0}\" y=\"{y:.0}\">{}</text>", escaped(text))
        };
        (1..).zip(lines).map(line).collect()
    }
}

/// Half the room that lines of text take, with a margin.
fn half_of(lines: &[Line]) -> Point {
    let letters = lines.iter().map(|(text, _)| text.chars().count()).max().unwrap_or(0);
    (LETTER * letters as f64 / 2.0 + 3.0, LINE * lines.len() as f64 / 2.0 + 4.0)
}

/// All edges from one box to another. It bends to its left, clear of the arrow that comes back.
struct Arrow {
    start: Point,
    bend: Point,
    tip: Point,
    lines: Vec<Line>,
}

impl Arrow {
    fn new(from: Area, to: Area, lines: Vec<Line>) -> Arrow {
        let middle = (from.centre.0.midpoint(to.centre.0), from.centre.1.midpoint(to.centre.1));
        let bend = along(middle, left_of(direction(from.centre, to.centre)), BEND);
        Arrow { start: from.border(bend), bend, tip: to.border(bend), lines }
    }

    fn at(&self, stop: f64) -> Point {
        let mix = |start: f64, bend: f64, tip: f64| {
            (1.0 - stop).powi(2) * start + 2.0 * stop * (1.0 - stop) * bend + stop.powi(2) * tip
        };
        (mix(self.start.0, self.bend.0, self.tip.0), mix(self.start.1, self.bend.1, self.tip.1))
    }

    fn crosses(&self, area: Area) -> bool {
        (1..40).any(|step| area.meets(Area { centre: self.at(f64::from(step) / 40.0), half: (0.0, 0.0) }))
    }

    /// The place for its label beside a point of it, on its outer side.
    fn beside(&self, stop: f64) -> Area {
        let outwards = left_of(direction(self.at(stop - 0.01), self.at(stop + 0.01)));
        let half = half_of(&self.lines);
        let distance = outwards.0.abs() * half.0 + outwards.1.abs() * half.1 + 1.0;
        Area { centre: along(self.at(stop), outwards, distance), half }
    }

    fn svg(&self) -> String {
        let back = direction(self.tip, self.bend);
        let [one, other] = [3.5, -3.5].map(|side| along(along(self.tip, back, 9.0), left_of(back), side));
        let [start, bend, tip, one, other] =
            [self.start, self.bend, self.tip, one, other].map(|(x, y)| format!("{x:.1},{y:.1}"));
        let first = self.lines[0].1;
        let style = if self.lines.iter().all(|line| line.1 == first) { first } else { "kept" };
        format!(
            "<g class=\"{style}\"><path d=\"M{start} Q{bend} {tip}\"/><polygon points=\"{tip} {one} {other}\"/></g>"
        )
    }
}

/// A picture of each state, with the boxes in the same places in all; or none, if one is too dense.
pub(super) fn pictures(elements: &[(Element, String)], states: &[Vec<Styled>]) -> Option<Vec<String>> {
    let contents = |marks: &Vec<Styled>| -> Vec<Vec<Line>> {
        let lines = |(element, name): &(Element, String)| {
            [(name.clone(), "name")].into_iter().chain(labels(marks, *element)).collect()
        };
        elements.iter().map(lines).collect()
    };
    if elements.len() > BOXES {
        return None;
    }
    let contents: Vec<Vec<Vec<Line>>> = states.iter().map(contents).collect();
    let halves = contents.iter().flatten().map(|lines| half_of(lines));
    let half = halves.fold((0.0f64, 0.0f64), |most, half| (most.0.max(half.0 + 4.0), most.1.max(half.1)));
    let (boxes, arrows) = GAPS.into_iter().find_map(|gap| {
        let boxes = ring(elements.len(), half, gap);
        let by_element = elements.iter().map(|(element, _)| *element).zip(boxes.iter().copied()).collect();
        Some((boxes, states.iter().map(|marks| arrows(&by_element, marks)).collect::<Option<Vec<_>>>()?))
    })?;
    let frame = frame(boxes.iter().copied().chain(arrows.iter().flatten().map(|(_, label)| *label)));
    let picture = |(contents, arrows): (&Vec<Vec<Line>>, &Vec<(Arrow, Area)>)| {
        let mut svg = frame.clone();
        for (area, lines) in boxes.iter().zip(contents) {
            let x = area.centre.0 - half.0;
            let y = area.centre.1 - half.1;
            let width = 2.0 * half.0;
            let height = 2.0 * half.1;
            svg += &format!(
                "<rect x=\"{x:.0}\" y=\"{y:.0}\" width=\"{width:.0}\" height=\"{height:.0}\" rx=\"7\"/>"
            );
            svg += &area.text(lines);
        }
        svg.extend(arrows.iter().map(|(arrow, label)| arrow.svg() + &label.text(&arrow.lines)));
        svg + "</svg>"
    };
    Some(contents.iter().zip(&arrows).map(picture).collect())
}

/// Boxes around an ellipse. Neighbours are a box and a gap apart, whichever way they lie from each other.
fn ring(count: usize, half: Point, gap: f64) -> Vec<Area> {
    let parts = count.max(2) as f64;
    let radius = (if count > 4 { 1.42 } else { 1.16 }) / (2.0 * (TAU / 2.0 / parts).sin());
    let place = |index: usize| {
        let angle = TAU * (index as f64 - 0.5) / parts - TAU / 4.0;
        let centre =
            (radius * (2.0 * half.0 + gap) * angle.cos(), radius * (2.0 * half.1 + gap) * angle.sin());
        Area { centre, half }
    };
    (0..count).map(place).collect()
}

/// The arrows of a state with the places of their labels, if there is room for all.
fn arrows(boxes: &BTreeMap<Element, Area>, marks: &[Styled]) -> Option<Vec<(Arrow, Area)>> {
    let mut edges: BTreeMap<(Element, Element), Vec<Line>> = BTreeMap::new();
    for (mark, style) in marks {
        if let Mark::Edge(from, to, text) = mark {
            edges.entry((*from, *to)).or_default().push((signed(text, style), style));
        }
    }
    if edges.len() > ARROWS || edges.values().any(|lines| lines.len() > LABEL_LINES) {
        return None;
    }
    let arrow = |((from, to), lines)| {
        let arrow = Arrow::new(*boxes.get(&from)?, *boxes.get(&to)?, lines);
        let mut others = boxes.iter().filter(|(element, _)| ![from, to].contains(element));
        (!others.any(|(_, &area)| arrow.crosses(area))).then_some(arrow)
    };
    let arrows = edges.into_iter().map(arrow).collect::<Option<Vec<Arrow>>>()?;
    let mut placed: Vec<Area> = Vec::new();
    for arrow in &arrows {
        let is_free = |&label: &Area| {
            !boxes.values().chain(&placed).any(|other| other.meets(label))
                && !arrows.iter().any(|other| other.crosses(label))
        };
        let label = STOPS.into_iter().map(|stop| arrow.beside(stop)).find(is_free)?;
        placed.push(label);
    }
    Some(arrows.into_iter().zip(placed).collect())
}

/// The opening tag of a picture that holds all these areas.
fn frame(areas: impl Iterator<Item = Area>) -> String {
    let mut low = (f64::MAX, f64::MAX);
    let mut high = (f64::MIN, f64::MIN);
    for Area { centre, half } in areas {
        low = (low.0.min(centre.0 - half.0), low.1.min(centre.1 - half.1));
        high = (high.0.max(centre.0 + half.0), high.1.max(centre.1 + half.1));
    }
    let x = low.0 - 4.0;
    let y = low.1 - 4.0;
    let width = high.0 - low.0 + 8.0;
    let height = high.1 - low.1 + 8.0;
    format!(
        "<svg role=\"img\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"{x:.0} {y:.0} {width:.0} {height:.0}\">"
    )
}
