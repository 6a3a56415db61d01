//! Where to go on after a fault, so that an editor can show the next one too.

use super::declarations::is_declaration;
use super::lexer::{self, Kind, Token};
use crate::source::{Span, line_start};

/// The text with spaces for the stretches that are skipped, so that all else keeps its place.
pub(super) fn without(text: &str, file: u32, skipped: &[Span]) -> String {
    let mut text = text.to_string();
    for span in skipped.iter().filter(|span| span.file == file) {
        let blank: String =
            text[span.range()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        text.replace_range(span.range(), &blank);
    }
    text
}

/// The line that a fault of the parser breaks, where `open` are the first tokens of those around it.
/// Its end is guessed from the indentation.
pub(crate) fn broken_line(text: &str, skipped: &[Span], open: &[Span], fault: Span) -> Option<Span> {
    let kept = without(text, fault.file, skipped);
    let tokens = lexer::tokens(fault.file, &kept, &mut { lexer::TOKENS }).ok()?;
    let before = |span: Span| &text[line_start(text, span.start as usize)..span.start as usize];
    let indentation = |span: Span| before(span).len() - before(span).trim_start().len();
    let is_outside = |token: &Token, line: Span| {
        token.kind == Kind::End
            || before(token.span).trim().is_empty() && indentation(token.span) <= indentation(line)
    };
    let from =
        |span: Span| tokens.partition_point(|token| token.span.start < span.start).min(tokens.len() - 1);
    let found = &tokens[from(fault)];
    // A declaration where a block's next line should be: it is the block that lacks its end.
    let is_unclosed =
        |block: Span| is_outside(found, block) && (found.kind == Kind::End || is_declaration(found.text));
    let start = match *open {
        [.., block, line] if line == found.span && is_unclosed(block) => block,
        _ => *open.last()?,
    };
    let mut depth = 0;
    let is_next = |token: &&Token| {
        let is_word = token.kind == Kind::Escaped
            || kernel::is_name(token.text) && !matches!(token.text, "then" | "else" | "in");
        let starts_line = is_outside(token, start) && (is_word && depth <= 0 || is_declaration(token.text));
        let closes = token.text == "}" && depth <= 0 && start != open[0];
        depth += i32::from(token.text == "{") - i32::from(token.text == "}");
        token.kind == Kind::End
            || token.span.start >= fault.start && token.span != start && (starts_line || closes)
    };
    let next = tokens[from(start)..].iter().find(is_next)?;
    Some(Span { end: if next.kind == Kind::End { text.len() as u32 } else { next.span.start }, ..start })
}
