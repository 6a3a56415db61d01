//! Text to tokens.

use printer::is_reserved;

use crate::source::DiagnosticKind::{Malformed, TooLarge, UnexpectedCharacter};
use crate::source::{Fault, Result, Span};

pub(crate) fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// Settles most comparisons, and is much quicker than one.
fn starts_alike(one: &str, other: &str) -> bool {
    one.as_bytes().first() == other.as_bytes().first()
}

/// Longer signs come before their prefixes.
#[rustfmt::skip]
const SIGNS: &[&str] = &[
    "<->", "->", "=>", ":=", ";", "!=", ">=", "<=", "(", ")", "[", "]", "{", "}", ".", ":", ",", "!", "|", "&", "=",
    "'", "?", "<", ">", "+", "-", "*", "/", "%",
];

#[rustfmt::skip]
const SPELLINGS: &[(&str, &str)] = &[
    ("~=", "!="), ("~>", "~>"), ("⇝", "~>"), ("↝", "~>"), ("□", "□"), ("◻", "□"), ("◇", "◇"), ("◊", "◇"), ("⋄", "◇"),
    ("~", "!"), ("∀", "forall"), ("∃", "exists"), ("∧", "&"), ("∨", "|"), ("¬", "!"),
    ("→", "->"), ("↔", "<->"), ("≠", "!="), ("≤", "<="), ("≥", ">="), ("=\u{338}", "!="), ("−", "-"), ("′", "'"), ("’", "'"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// A name in backquotes, which is never a keyword.
    Escaped,
    /// A reserved word or a sign.
    Fixed,
    Number,
    Annotation,
    Quoted,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

/// Words and signs in a model with all that it includes. This bounds the memory of its syntax tree.
pub(super) const TOKENS: usize = 3_000_000;

/// The tokens of a text, which are taken from those that are `left`. The last is `End`.
pub(super) fn tokens<'a>(file: u32, text: &'a str, left: &mut usize) -> Result<Vec<Token<'a>>> {
    let span = |start: usize, length: usize| Span { file, start: start as u32, end: (start + length) as u32 };
    let mut tokens: Vec<Token> = Vec::new();
    let mut at = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if first == '#' {
            let comment = rest.split('\n').next().unwrap_or(rest);
            if let Some((offset, mark)) = comment.match_indices(['\u{2028}', '\u{2029}']).next() {
                let message = "a Unicode line separator makes it ambiguous where this comment ends";
                return Err(Fault::new(Malformed, span(at + offset, mark.len()), message)
                    .help("use a plain line break"));
            }
            at += comment.len();
        } else if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}' | '\u{1a}') {
            at += first.len_utf8();
        } else {
            let (kind, text, length) = token(rest, first, span(at, first.len_utf8()))?;
            *left = left.checked_sub(1).ok_or_else(|| {
                Fault::new(
                    TooLarge,
                    span(at, length),
                    format!("a model may have at most {TOKENS} words and signs"),
                )
            })?;
            tokens.push(Token { kind, text, span: span(at, length) });
            at += length;
        }
    }
    let end = tokens.last().map_or(0, |last| last.span.end as usize);
    tokens.push(Token { kind: Kind::End, text: "", span: span(end, 0) });
    Ok(tokens)
}

/// The kind, meaning and length of the token at the start of `rest`, whose `first` character is at `start`.
fn token(rest: &str, first: char, start: Span) -> Result<(Kind, &str, usize)> {
    let run = |kind, continues: &dyn Fn(char) -> bool| {
        let length = rest[1..].find(|character| !continues(character)).map_or(rest.len(), |end| end + 1);
        (kind, &rest[..length], length)
    };
    if first.is_ascii_digit() {
        return Ok(run(Kind::Number, &|character| character.is_ascii_digit()));
    }
    if first == '@' {
        return Ok(run(Kind::Annotation, &|character| is_in_word(character) || character == '-'));
    }
    if is_in_word(first) {
        let (_, word, length) = run(Kind::Name, &is_in_word);
        if !kernel::is_name(word) {
            return Err(Fault::new(
                TooLarge,
                start,
                format!("a name may have at most {} characters", kernel::limits::NAME),
            ));
        }
        return Ok((if is_reserved(word) { Kind::Fixed } else { Kind::Name }, word, length));
    }
    if let Some(inside) = rest.strip_prefix('`') {
        let name = inside.split_once('`').map(|(name, _)| name).filter(|name| kernel::is_name(name));
        let name = name.ok_or_else(|| Fault::new(Malformed, start, "backquotes must enclose a name"))?;
        return Ok((Kind::Escaped, name, name.len() + 2));
    }
    if let Some(inside) = rest.strip_prefix('"') {
        let end = inside.find(['"', '\n']).filter(|&end| inside[end..].starts_with('"'));
        let end =
            end.ok_or_else(|| Fault::new(Malformed, start, "this quotation mark is not closed on its line"))?;
        return Ok((Kind::Quoted, &inside[..end], end + 2));
    }
    let mut signs = SPELLINGS.iter().copied().chain(SIGNS.iter().map(|&sign| (sign, sign)));
    let is_foreign = first == '/' && rest[1..].starts_with(['/', '*', '\\', '=']);
    if let Some((written, meaning)) =
        signs.find(|(written, _)| starts_alike(rest, written) && rest.starts_with(written))
        && !is_foreign
    {
        return Ok((Kind::Fixed, meaning, written.len()));
    }
    let advice = match first {
        '\0' => ": this is not a text file",
        char::REPLACEMENT_CHARACTER => ": it stands for bytes that are not UTF-8; save the file as UTF-8",
        '“' | '”' => ": use a straight quotation mark",
        '/' if rest.starts_with("//") || rest.starts_with("/*") => ": a comment starts with `#`",
        _ if first.is_ascii() => "",
        _ => ": outside comments, use ASCII and ∀ ∃ ∧ ∨ ¬ → ↔ ≠ ≤ ≥ □ ◇, and save the file as UTF-8",
    };
    let message = format!("unexpected character {first:?} (U+{:04X}){advice}", first as u32);
    Err(Fault::new(UnexpectedCharacter, start, message))
}
