//! An error or a note, with its span.

use super::kind::DiagnosticKind;
use super::span::Span;

/// The longest name that is suggested in place of a misspelt one.
const SUGGESTED: usize = 48;

/// [`super::Sources::diagnose`] makes it fit to show. It is small, since deep recursion returns it.
#[derive(Clone, Debug)]
pub struct Fault {
    pub span: Span,
    pub kind: DiagnosticKind,
    pub(super) text: Box<FaultText>,
}

#[derive(Clone, Debug)]
pub(super) struct FaultText {
    pub message: String,
    pub help: Option<String>,
}

pub type Result<T> = std::result::Result<T, Fault>;

impl Fault {
    pub fn new(kind: DiagnosticKind, span: Span, message: impl Into<String>) -> Fault {
        Fault { span, kind, text: Box::new(FaultText { message: message.into(), help: None }) }
    }

    /// With the kernel's own words.
    pub(crate) fn of_kernel(error: &kernel::Error, span: Span) -> Fault {
        Fault::new(kind_of(error), span, error.to_string())
    }

    /// For a definition that uses itself.
    pub fn recursive(name: &str, span: Span) -> Fault {
        Fault::new(DiagnosticKind::Circular, span, format!("`{name}` is defined in terms of itself"))
            .help("definitions are inlined, so they cannot be recursive")
    }

    pub fn with_kind(self, kind: DiagnosticKind) -> Fault {
        Fault { kind, ..self }
    }

    /// Puts words before the message.
    pub fn prefixed(mut self, prefix: &str) -> Fault {
        self.text.message.insert_str(0, prefix);
        self
    }

    /// Says what to do next.
    pub fn help(mut self, help: impl Into<String>) -> Fault {
        self.text.help = Some(help.into());
        self
    }

    /// Adds the closest of the `known` names as help, if one is close.
    pub fn suggest<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Fault {
        // A comparison takes the product of the two lengths, and there may be very many names.
        let is_comparable = |name: &str| name != written && name.len().max(written.len()) <= SUGGESTED;
        let lower = written.to_lowercase();
        let distance = |name: &'a str| (strsim::osa_distance(&lower, &name.to_lowercase()), name);
        match known.into_iter().filter(|name| is_comparable(name)).map(distance).min() {
            Some((distance, name)) if distance <= (written.len() + 1) / 3 => {
                self.help(format!("did you mean `{name}`?"))
            }
            _ => self,
        }
    }
}

fn kind_of(error: &kernel::Error) -> DiagnosticKind {
    use kernel::Error;
    match error {
        Error::In(_, cause) | Error::InProof(_, cause) | Error::InSuccessor(_, cause) => kind_of(cause),
        Error::Work | Error::Limit(_) => DiagnosticKind::TooLarge,
        Error::Sort { .. } => DiagnosticKind::SortMismatch,
        Error::Count { .. } => DiagnosticKind::WrongCount,
        Error::Scope => DiagnosticKind::OutOfScope,
        Error::Tense(_) => DiagnosticKind::WrongState,
        Error::Vocabulary => DiagnosticKind::UsedTooEarly,
        Error::DuplicateName(_) | Error::Redefined(_) => DiagnosticKind::Duplicate,
        Error::NotFinite(_) | Error::NotEvidentlyFinite(_) => DiagnosticKind::NotFinite,
        Error::NotWellFounded(_) => DiagnosticKind::NotWellFounded,
        Error::NotAwaited | Error::Hint | Error::NotRecurrent(_) | Error::Fairness { .. } => {
            DiagnosticKind::InvalidProof
        }
        _ => DiagnosticKind::InvalidTerm,
    }
}

/// Gives a kernel error a place.
pub(crate) trait At<T> {
    fn at(self, span: Span) -> Result<T>;
}

impl<T> At<T> for kernel::Result<T> {
    fn at(self, span: Span) -> Result<T> {
        self.map_err(|error| placed(&error, span))
    }
}

#[cold]
fn placed(error: &kernel::Error, span: Span) -> Fault {
    let fault = Fault::of_kernel(error, span);
    match error {
        kernel::Error::Work => fault
            .prefixed("with its definitions expanded, the model is ")
            .help("make the model smaller, or name a repeated part with `derived relation`"),
        kernel::Error::Limit(_) => fault
            .prefixed("with its definitions expanded, this is ")
            .help("write the formula with less nesting, or name a part with `derived relation`"),
        _ => fault,
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
