//! Text to a syntax tree, by recursive descent.
//!
//! | Module | Job |
//! | --- | --- |
//! | `ast` | The tree. |
//! | `lexer`, `tokens` | Words and signs; the parser's place among them. |
//! | `declarations`, `expressions`, `statements`, `liveness`, `proofs`, `traces` | The grammar. |
//! | `words` | Whether `always`, `eventually` and `until` are operators or names. |
//! | `foreign` | Advice for the notation of other languages. |
//! | `layout`, `recovery` | For an editor: where lines and variables are; where to go on after a fault. |

pub(crate) mod ast;
mod declarations;
mod expressions;
mod foreign;
pub(crate) mod layout;
mod lexer;
mod liveness;
mod proofs;
mod recovery;
mod statements;
mod tokens;
mod traces;
mod words;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

pub(crate) use lexer::is_in_word;
pub(crate) use proofs::CONSTRUCTORS;
pub(crate) use recovery::broken_line;

use crate::source::DiagnosticKind::FailedInclude;
use crate::source::{self, Fault, Result, Sources, Span, printable};
use ast::{Declaration, Name};
use declarations::is_declaration;
use layout::Layout;
use tokens::Parser;
use words::Words;

const INCLUDE_DEPTH: usize = 64;
/// `include` lines in all files together. Each asks the file system.
const INCLUDES: usize = 10_000;

/// How an editor reads a model.
pub(crate) struct Editing<'a> {
    /// Texts that stand for files, by their canonical paths.
    pub unsaved: &'a HashMap<PathBuf, String>,
    pub skipped: &'a [Span],
    pub layout: Layout,
}

/// The first reading that succeeds, among those that `words` describes, or else the last.
pub(crate) fn first_reading<T>(
    mut read: impl FnMut(&mut Sources, &mut Words) -> Result<T>,
) -> (Sources, Result<T>) {
    let mut words = Words::default();
    loop {
        let mut sources = Sources::default();
        let result = match (read(&mut sources, &mut words), words.next()) {
            (Err(_), Some(other)) => {
                words = other;
                continue;
            }
            (Err(fault), None) => {
                let text = sources.text(fault.span.file);
                Err(foreign::advise(fault, text))
            }
            (result, _) => result,
        };
        return (sources, result);
    }
}

/// The declarations of a text, with those of each included file where it is first included.
pub(crate) fn with_includes(
    sources: &mut Sources,
    words: &mut Words,
    text: &str,
    path: Option<&Path>,
    editing: Option<&mut Editing>,
) -> Result<Vec<Declaration>> {
    let open = path.map(source::identity).into_iter().collect();
    let mut files = Files {
        sources,
        words,
        editing,
        open,
        done: HashSet::new(),
        declarations: Vec::new(),
        includes: 0,
        tokens_left: lexer::TOKENS,
    };
    files.add(text, path, None)?;
    Ok(files.declarations)
}

/// A formula that stands in no file.
pub(crate) fn goal(sources: &mut Sources, words: &mut Words, label: &str, text: &str) -> Result<Declaration> {
    let file = sources.add(label, text);
    let mut parser = Parser::new(file, sources.text(file), words, &mut { lexer::TOKENS })?;
    let formula = parser.expr()?;
    match parser.peek().kind {
        lexer::Kind::End => Ok(Declaration::Goal(formula)),
        _ => Err(parser.expected("the end of the formula")),
    }
}

struct Files<'a, 'e> {
    sources: &'a mut Sources,
    words: &'a mut Words,
    editing: Option<&'a mut Editing<'e>>,
    /// The chain of includes that leads to the file being read.
    open: Vec<PathBuf>,
    done: HashSet<PathBuf>,
    declarations: Vec<Declaration>,
    includes: usize,
    tokens_left: usize,
}

impl Files<'_, '_> {
    fn add(&mut self, text: &str, path: Option<&Path>, included_at: Option<Span>) -> Result<()> {
        let file = self.sources.add(&path.map_or("<text>".into(), Path::to_string_lossy), text);
        self.sources.locate(file, self.open.last().cloned().unwrap_or_default(), included_at);
        let text = self.sources.text(file);
        let kept = self.editing.as_ref().map(|editing| recovery::without(text, file, editing.skipped));
        let mut parser =
            Parser::new(file, kept.as_deref().unwrap_or(text), self.words, &mut self.tokens_left)?;
        parser.layout = self.editing.as_mut().map(|editing| &mut editing.layout);
        for declaration in parser.file()? {
            match declaration {
                Declaration::Include(target) => self.include(&target, path)?,
                other => self.declarations.push(other),
            }
        }
        Ok(())
    }

    fn include(&mut self, target: &Name, from: Option<&Path>) -> Result<()> {
        let fault = |cause: &str| {
            Fault::new(
                FailedInclude,
                target.span,
                format!("cannot include \"{}\": {cause}", printable(&target.text)),
            )
        };
        self.includes += 1;
        if self.includes > INCLUDES {
            return Err(fault(&format!("a model may have at most {INCLUDES} `include` lines")));
        }
        let folder = from.and_then(Path::parent).ok_or_else(|| fault("this text is not in a file"))?;
        let path = folder.join(&target.text);
        let identity = source::identity(&path);
        // An editor may have the text of a file that is not on disk.
        let unsaved = self.editing.as_ref().and_then(|editing| editing.unsaved.get(&identity)).cloned();
        if let (None, Err(error)) = (&unsaved, path.metadata()) {
            let sought = printable(&path.to_string_lossy());
            let help = format!("the path is relative to this file, so it means {sought}");
            return Err(fault(&error.to_string()).help(help));
        }
        if self.open.contains(&identity) {
            return Err(fault("the includes form a cycle, since that file is already being read"));
        }
        if self.done.contains(&identity) {
            return Ok(());
        }
        if self.open.len() > INCLUDE_DEPTH {
            return Err(fault(&format!("includes are nested more than {INCLUDE_DEPTH} deep")));
        }
        if unsaved.is_none() && !identity.is_file() {
            return Err(fault("it is not a file"));
        }
        let text = unsaved.map_or_else(|| source::read(&path), Ok).map_err(|cause| fault(&cause))?;
        self.open.push(identity);
        self.add(&text, Some(&path), Some(target.span))?;
        self.done.extend(self.open.pop());
        Ok(())
    }
}
