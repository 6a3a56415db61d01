//! Text to a syntax tree.

pub(crate) mod ast;
mod declarations;
mod expressions;
mod foreign;
mod lexer;
mod liveness;
mod proofs;
mod statements;
mod tokens;
mod traces;
mod words;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

pub(crate) use foreign::advise;
pub(crate) use lexer::is_reserved;
pub(crate) use words::Words;

use crate::diagnostic::{Fault, Result, printable};
use crate::source::{self, Sources};
use ast::{Declaration, Name};
use declarations::is_declaration;
use tokens::Parser;

const INCLUDE_DEPTH: usize = 64;
/// `include` lines in all files together. Each asks the file system.
const INCLUDES: usize = 10_000;

/// The declarations of a text, with those of each included file where it is first included.
pub(crate) fn with_includes(
    sources: &mut Sources,
    words: &mut Words,
    text: &str,
    path: Option<&Path>,
) -> Result<Vec<Declaration>> {
    let open = path.and_then(|path| path.canonicalize().ok()).into_iter().collect();
    let mut files = Files {
        sources,
        words,
        open,
        done: HashSet::new(),
        declarations: Vec::new(),
        includes: 0,
        tokens_left: lexer::TOKENS,
    };
    files.add(text, path)?;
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

struct Files<'a> {
    sources: &'a mut Sources,
    words: &'a mut Words,
    /// The chain of includes that leads to the file being read.
    open: Vec<PathBuf>,
    done: HashSet<PathBuf>,
    declarations: Vec<Declaration>,
    includes: usize,
    tokens_left: usize,
}

impl Files<'_> {
    fn add(&mut self, text: &str, path: Option<&Path>) -> Result<()> {
        let file = self.sources.add(&path.map_or("<text>".into(), Path::to_string_lossy), text);
        for declaration in
            Parser::new(file, self.sources.text(file), self.words, &mut self.tokens_left)?.file()?
        {
            match declaration {
                Declaration::Include(target) => self.include(&target, path)?,
                other => self.declarations.push(other),
            }
        }
        Ok(())
    }

    fn include(&mut self, target: &Name, from: Option<&Path>) -> Result<()> {
        let fault = |cause: &str| {
            Fault::new(target.span, format!("cannot include \"{}\": {cause}", printable(&target.text)))
        };
        self.includes += 1;
        if self.includes > INCLUDES {
            return Err(fault(&format!("a model may have at most {INCLUDES} `include` lines")));
        }
        let folder = from.and_then(Path::parent).ok_or_else(|| fault("this text is not in a file"))?;
        let path = folder.join(&target.text);
        let identity = path.canonicalize().map_err(|error| {
            let sought = printable(&path.to_string_lossy());
            fault(&error.to_string()).help(format!("the path is relative to this file, so it means {sought}"))
        })?;
        if self.open.contains(&identity) {
            return Err(fault("the includes form a cycle, since that file is already being read"));
        }
        if self.done.contains(&identity) {
            return Ok(());
        }
        if self.open.len() > INCLUDE_DEPTH {
            return Err(fault(&format!("includes are nested more than {INCLUDE_DEPTH} deep")));
        }
        if !identity.is_file() {
            return Err(fault("it is not a file"));
        }
        let text = source::read(&path).map_err(|cause| fault(&cause))?;
        self.open.push(identity);
        self.add(&text, Some(&path))?;
        self.done.extend(self.open.pop());
        Ok(())
    }
}
