//! The standard structures as a user would write them out, for a hover.
//!
//! No statement is made from these texts. The test below holds the templates of `printer` to them.

use std::collections::HashMap;

use printer::Shape;

const ORDERED: &str = "
    immutable relation lt(s, s)
    axiom !lt(X, X)
    axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)
    axiom lt(X, Y) | X = Y | lt(Y, X)";

const NATURAL: &str = "
    immutable relation lt(s, s)
    immutable constant zero: s
    immutable function succ(s): s
    axiom !lt(X, X)
    axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)
    axiom lt(X, Y) | X = Y | lt(Y, X)
    axiom !lt(X, zero)
    axiom lt(X, succ(X))
    axiom !(lt(X, Y) & lt(Y, succ(X)))
    axiom X = zero | exists y. X = succ(y)";

const RING: &str = "
    immutable function next(s): s
    immutable function prev(s): s
    immutable relation btw(s, s, s)
    axiom btw(W, X, Y) & btw(W, Y, Z) -> btw(W, X, Z)
    axiom btw(W, X, Y) -> !btw(W, Y, X)
    axiom btw(W, X, Y) | btw(W, Y, X) | W = X | W = Y | X = Y
    axiom btw(X, Y, Z) -> btw(Y, Z, X)
    axiom Y = X | Y = next(X) | btw(X, next(X), Y)
    axiom prev(next(X)) = X
    axiom next(prev(X)) = X";

const TREE: &str = "
    immutable constant root: s
    immutable function parent(s): s
    immutable relation above(s, s)
    axiom !above(X, X)
    axiom above(X, Y) & above(Y, Z) -> above(X, Z)
    axiom above(X, Z) & above(Y, Z) -> above(X, Y) | X = Y | above(Y, X)
    axiom X = root | above(root, X) & above(parent(X), X)
    axiom above(X, Y) -> X = parent(Y) | above(X, parent(Y))
    axiom parent(root) = root";

const GRAPH: &str = "
    immutable relation edge(s, s)
    immutable function toward(s, s): s
    immutable relation nearer(s, s, s)
    axiom !edge(X, X)
    axiom edge(X, Y) -> edge(Y, X)
    axiom !nearer(D, X, X)
    axiom nearer(D, X, Y) & nearer(D, Y, Z) -> nearer(D, X, Z)
    axiom X = D | edge(X, toward(X, D)) & nearer(D, toward(X, D), X)";

const QUORUMS: &str = "
    immutable relation member(s, q)
    axiom exists n. member(n, P) & member(n, Q)";

fn text(shape: Shape) -> &'static str {
    match shape {
        Shape::Ordered => ORDERED,
        Shape::Ring => RING,
        Shape::Tree => TREE,
        Shape::Graph => GRAPH,
        Shape::Quorums => QUORUMS,
        Shape::Natural => NATURAL,
    }
}

/// The lines that a structure stands for, on these sorts and with these names for its symbols.
pub(super) fn spelled_out(shape: Shape, sorts: &[&str], names: &[String]) -> String {
    let usual_sorts: &[&str] = if shape == Shape::Quorums { &["q", "s"] } else { &["s"] };
    let usual = usual_sorts.iter().copied().chain(shape.usual_names().map(|name| -> &str { name }));
    let given = sorts.iter().copied().chain(names.iter().map(String::as_str));
    let renaming: HashMap<&str, &str> = usual.zip(given).collect();

    let mut lines: Vec<&str> = text(shape).trim().lines().map(str::trim).collect();
    if shape.is_finite() {
        lines.push("finite s");
    }
    let is_separator = |character: char| !character.is_ascii_alphabetic();
    let mut renamed = String::new();
    for piece in lines.join("\n").split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        renamed += renaming.get(word).unwrap_or(&word);
        renamed += &piece[word.len()..];
    }
    renamed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_template_is_what_its_text_says() {
        for shape in Shape::ALL {
            let sorts: &[&str] = if shape == Shape::Quorums { &["group", "node"] } else { &["node"] };
            let declared = "sort node\nsort group\n";
            let line = format!("{} {}", shape.keyword(), sorts.join(" of "));
            let text = spelled_out(shape, sorts, &shape.names("node"));
            let mut from_template = crate::load::parse(&format!("{declared}{line}")).unwrap();
            let from_text = crate::load::parse(&format!("{declared}{text}")).unwrap();
            // Only the line `natural` can say that an order is that of the natural numbers.
            let founded = std::mem::take(&mut from_template.statement.founded);
            assert_eq!(founded.is_empty(), shape != Shape::Natural);
            assert_eq!(
                kernel::statement_hash(&from_template.terms, &from_template.statement),
                kernel::statement_hash(&from_text.terms, &from_text.statement),
                "{line}"
            );
        }
    }
}
