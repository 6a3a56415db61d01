//! The models that the benchmark runs, and variations of their text.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The files with this extension, by name.
pub fn in_folder(folder: &Path, extension: &str) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let paths = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|own| own == extension));
    let mut files: Vec<_> = paths
        .map(|path| (path.file_stem().unwrap_or_default().to_string_lossy().into_owned(), path))
        .collect();
    files.sort();
    files
}

/// A model's text, with each `include` line replaced by the file.
pub fn flattened(model: &Path) -> String {
    let text = fs::read_to_string(model).unwrap_or_else(|error| panic!("{}: {error}", model.display()));
    let line = |line: &str| match line.strip_prefix("include ") {
        Some(quoted) => flattened(&model.with_file_name(quoted.trim_matches('"'))),
        None => format!("{line}\n"),
    };
    text.lines().map(line).collect()
}

/// Where each invariant stands. A declaration goes on until a line begins another.
pub fn invariants(text: &str) -> Vec<Range<usize>> {
    let others = "sort mutable immutable derived axiom init transition safety always liveness definition onestate \
        twostate zerostate theorem sat unsat automaton";
    let (mut found, mut start, mut is_inside): (Vec<Range<usize>>, _, _) = (Vec::new(), 0, false);
    for line in text.split_inclusive('\n') {
        let word =
            line.trim_start().split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_').next();
        found.extend((word == Some("invariant")).then_some(start..start));
        is_inside =
            word == Some("invariant") || is_inside && others.split(' ').all(|other| word != Some(other));
        start += line.len();
        if let Some(last) = found.last_mut().filter(|_| is_inside) {
            last.end = start;
        }
    }
    found
}

pub fn without_invariants(text: &str) -> String {
    let mut rest = text.to_string();
    invariants(text).into_iter().rev().for_each(|place| rest.replace_range(place, ""));
    rest
}

/// The names of the proof blocks that have a ranking.
pub fn ranked_proofs(text: &str) -> Vec<String> {
    let blocks = text.split("\nproof ").skip(1).filter_map(|rest| rest.split_once("\n}")?.0.split_once(' '));
    blocks.filter(|(_, block)| block.contains("\n  rank ")).map(|(name, _)| name.to_string()).collect()
}

/// In the examples, a block's `helpful` and `await` lines and then its `rank` line come last.
pub fn without_ranking(text: &str, proof: &str) -> String {
    let start = text.find(&format!("\nproof {proof} ")).expect("a proof of this name");
    let end = start + text[start..].find("\n}").expect("the end of the block");
    let first = ["\n  helpful ", "\n  await ", "\n  rank "]
        .iter()
        .filter_map(|line| text[start..end].find(line))
        .min();
    format!("{}{}", &text[..start + first.expect("a ranking")], &text[end..])
}

/// The same model, with each sort, symbol and transition under a name that sorts differently.
pub fn renamed(text: &str) -> String {
    let model = syntax::parse(text).unwrap_or_else(|error| panic!("{error}"));
    let sorts = model.terms.sorts()[1..].iter().map(|decl| &decl.name);
    // The symbols of a standard structure are not named where they are declared.
    let is_declared = |name: &&String| {
        let declares = |line: &str| {
            ["mutable", "immutable", "witness"].iter().any(|word| line.trim_start().starts_with(word))
        };
        text.lines().any(|line| declares(line) && line.contains(name.as_str()))
    };
    let symbols = model.terms.symbols().iter().map(|decl| &decl.name).filter(is_declared);
    let names: Vec<&String> = sorts
        .chain(symbols)
        .chain(model.statement.transitions.iter().map(|transition| &transition.name))
        .collect();
    let is_separator = |letter: char| !letter.is_ascii_alphanumeric() && letter != '_';
    let rename = |piece: &str| {
        let word = piece.trim_end_matches(is_separator);
        match names.iter().position(|name| *name == word) {
            Some(position) => format!("q{}{}", 1000 - position, &piece[word.len()..]),
            None => piece.to_string(),
        }
    };
    text.split_inclusive(is_separator).map(rename).collect()
}

/// Lock services that share only their sort. In each, a server hands one token to the nodes that ask.
pub fn lock_services(count: usize) -> String {
    let update =
        |relation: &str, change: &str| format!("(forall m. new({relation}#(m)) <-> {relation}#(m) {change})");
    let gains = |relation| update(relation, "| m = n");
    let loses = |relation| update(relation, "& m != n");
    let places = ["granted", "holds", "returned"];
    let mut lines = vec![
        "mutable relation free#  init free#  mutable relation asked#(node)  init !asked#(N)".to_string(),
        format!("transition ask#(n: node) modifies asked# {}", gains("asked")),
        format!(
            "transition grant#(n: node) modifies asked#, granted#, free# free# & asked#(n) & !new(free#) & {} & {}",
            loses("asked"),
            gains("granted")
        ),
        format!(
            "transition collect#(n: node) modifies returned#, free# returned#(n) & new(free#) & {}",
            loses("returned")
        ),
    ];
    for (name, from, to) in [("enter", "granted", "holds"), ("leave", "holds", "returned")] {
        lines.push(format!(
            "transition {name}#(n: node) modifies {from}#, {to}# {from}#(n) & {} & {}",
            loses(from),
            gains(to)
        ));
    }
    for (number, place) in places.iter().enumerate() {
        lines.push(format!("mutable relation {place}#(node)  init !{place}#(N)"));
        lines.push(format!("invariant {place}#(A) & {place}#(B) -> A = B  invariant !({place}#(A) & free#)"));
        lines.extend(places[..number].iter().map(|other| format!("invariant !({other}#(A) & {place}#(B))")));
    }
    let service = lines.join("\n") + "\n";
    (0..count).fold("sort node\n".into(), |model, number| model + &service.replace('#', &number.to_string()))
}
