//! Our way to write what people know from Ivy, TLA+ and programming languages.

use super::lexer::is_in_word;
use crate::source::{DiagnosticKind, Fault};

const LIVENESS: &str = "write `liveness name { claim … }`, with `always`, `eventually`, `until` and `~>`";
const ALWAYS: &str = "write `always p`, after `assume` or `claim` in a `liveness` block; or claim it of every state with `safety p`";
const NUMBERS: &str = "write `int`, and say in an `init` or an `axiom` what is not negative";
const FRAMES: &str = "whatever a transition does not assign or list under `modifies` is unchanged";
const STATE: &str =
    "declare `mutable relation r(node)`, `mutable function f(node): value` or `mutable constant c: node`";
const SETS: &str = "a set is a relation: declare `mutable relation member(node)`, and write `member(n)`";
const INIT: &str = "write a formula for the first state, as in `init !held(N)`";

/// A word must be whole, unless it ends in `_`.
#[rustfmt::skip]
const ADVICE: &[(&str, &str)] = &[
    (":=", "in a formula, write `new(x) = value`; or write the transition as statements: `transition t(n: node) { x := value }`"),
    ("globally", ALWAYS), ("[]<>", "write `always eventually p`"), ("<>[]", "write `eventually always p`"), ("[]", ALWAYS),
    ("<>", "write `eventually p`"), ("temporal", LIVENESS), ("property", LIVENESS), ("PROPERTY", LIVENESS),
    ("WF_", "write `weak fair t` in the `liveness` block"),
    ("SF_", "write `strong fair t` in the `liveness` block"),
    ("ENABLED", "write `enabled(t(x))`"),
    ("nat", NUMBERS), ("Nat", NUMBERS), ("Int", NUMBERS), ("interpret", NUMBERS),
    ("Cardinality", "write `count[x: node](member(x))`"), ("\\div", "write `/`"), ("div", "write `/`"), ("mod", "write `%`"),
    ("..", "write `low <= i & i <= high`"), ("+=", "write `x := x + 1`"), ("-=", "write `x := x - 1`"), ("++", "write `x := x + 1`"),
    ("BOOLEAN", "write `bool`"), ("TRUE", "write `true`"), ("FALSE", "write `false`"),
    ("UNCHANGED", FRAMES), ("EXCEPT", "write `f(n) := value` in a transition's block"),
    ("/\\", "write `&`"), ("and", "write `&`"),
    ("\\/", "write `|`"), ("or", "write `|`"), ("not", "write `!`"),
    ("<=>", "write `<->`"), ("=>", "write `->` for implication"), ("/=", "write `!=`"),
    ("==", "write `=` for equality, and `definition name(x: node) = …` for an abbreviation"),
    ("\\A", "write `forall x: node. …`"), ("\\E", "write `exists x: node. …`"), ("\\in", SETS), ("∈", SETS),
    ("IF", "write `if c then a else b`"), ("CHOOSE", "make the choice a parameter of the transition, and `require` what it needs"),
    ("VARIABLE", STATE), ("VARIABLES", STATE), ("var", STATE), ("individual", STATE),
    ("CONSTANT", "declare `sort node`, or `immutable constant c: node`"), ("CONSTANTS", "declare `sort node`, or `immutable constant c: node`"),
    ("EXTENDS", "write `include \"file.live\"`"), ("ASSUME", "write `axiom formula`"),
    ("type", "write `sort node`, or `enum phase { idle, busy }`"),
    ("action", "write `transition t(n: node) { … }`"), ("export", "every transition may be taken, so none is exported"),
    ("after", INIT), ("Init", INIT), ("Next", "declare each step with `transition`; any of them may be next"),
    ("conjecture", "write `safety` for a claim, or `invariant`"),
    ("assume", "in a transition, write `require`; of the immutable symbols, `axiom`; of a trace, `assume` in the `liveness` block"),
    ("ensure", "claim it of every step with `always formula`"),
    ("instantiate", "the standard structures are `ordered`, `natural`, `ring`, `tree`, `connected` and `quorums`"),
    ("module", "there are no modules; share declarations with `include \"file.live\"`"),
    ("isolate", "there are no isolates; write the declarations at the top level"),
];

/// Gives a fault the advice for what is written at its place, or just before it on its line.
pub(crate) fn advise(fault: Fault, text: &str) -> Fault {
    let may_be_foreign = matches!(
        fault.kind,
        DiagnosticKind::UnexpectedCharacter
            | DiagnosticKind::UnexpectedToken
            | DiagnosticKind::UnknownName
            | DiagnosticKind::UninferredSort
    );
    if !may_be_foreign {
        return fault;
    }
    let at = fault.span.start as usize;
    let before = text[..at].trim_end_matches([' ', '\t']);
    let signs = before.trim_end_matches(['<', '>', '=', '!', '~', '[', ']']).len();
    let word = before.trim_end_matches(is_in_word).len();
    // A word before the place is at fault only if the place makes no sense after it.
    let earlier = (word < before.len() && fault.kind == DiagnosticKind::UnexpectedToken).then_some(word);
    let first = if before.len() == at { signs.max(at.saturating_sub(3)) } else { at };
    let starts = (first..=at).chain(earlier);
    let found = starts.into_iter().find_map(|start| {
        let rest = &text[start..];
        let fits = |form: &str| {
            let is_word = form.ends_with(|last: char| last.is_ascii_alphabetic());
            let reaches = is_word || start + form.len() > at;
            reaches && rest.strip_prefix(form).is_some_and(|after| !is_word || !after.starts_with(is_in_word))
        };
        ADVICE.iter().find(|(form, _)| fits(form))
    });
    match found {
        Some((_, advice)) => fault.help(*advice),
        None => fault,
    }
}
