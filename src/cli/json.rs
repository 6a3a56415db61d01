//! A certificate as JSON. It is never held as a tree of values, which would take a hundred times
//! the certificate's size.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use kernel::evidence::{FirstStep, Refutation};
use kernel::{
    Annex, Certificate, Definition, FORMAT_VERSION, FiniteSet, Format, Founded, Meaning, Node, Phase,
    Premise, Proof, Set, Statement, Symbol, SymbolicRun,
};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_with::rust::maps_duplicate_key_is_error;

use super::output::ascii_json;

/// What is read, and so the most that is written. A byte of a certificate takes at most 17 here.
pub const BYTES: usize = 20 * kernel::limits::BYTES;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<'a> {
    format_version: u32,
    certificate: Common<'a>,
    /// Format 1 has neither.
    #[serde(skip_serializing_if = "Option::is_none")]
    annex: Option<Cow<'a, Annex>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    theory: Option<Theory<'a>>,
    /// One for each argument, from format 3 on.
    #[serde(skip_serializing_if = "Option::is_none")]
    phases: Option<Vec<Phase>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    symbolic_runs: Option<Cow<'a, [SymbolicRun]>>,
}

/// What format 2 adds to the statement and the proof.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Theory<'a> {
    #[serde(deserialize_with = "maps_duplicate_key_is_error::deserialize")]
    founded: BTreeMap<Symbol, Founded>,
    initially_finite: Cow<'a, [Set]>,
    #[serde(deserialize_with = "maps_duplicate_key_is_error::deserialize")]
    meanings: BTreeMap<Symbol, Meaning>,
    finite: Cow<'a, [FiniteSet]>,
}

/// The fields that every format has. Those that may be null are still required.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Common<'a> {
    terms: Cow<'a, [Node]>,
    statement: Cow<'a, Statement>,
    proof: Cow<'a, Proof>,
    definitions: Cow<'a, [Definition]>,
    premises: Cow<'a, [Premise]>,
    #[serde(deserialize_with = "Option::deserialize")]
    evidence: Option<Cow<'a, [Refutation]>>,
    #[serde(deserialize_with = "Option::deserialize")]
    first_step: Option<Cow<'a, FirstStep>>,
}

impl Document<'_> {
    fn of(certificate: &Certificate) -> Document<'_> {
        let common = Common {
            terms: Cow::Borrowed(&certificate.terms),
            statement: Cow::Borrowed(&certificate.statement),
            proof: Cow::Borrowed(&certificate.proof),
            definitions: Cow::Borrowed(&certificate.definitions),
            premises: Cow::Borrowed(&certificate.premises),
            evidence: certificate.evidence.as_deref().map(Cow::Borrowed),
            first_step: certificate.first_step.as_ref().map(Cow::Borrowed),
        };
        let theory = Theory {
            founded: certificate.statement.founded.clone(),
            initially_finite: Cow::Borrowed(&certificate.statement.initially_finite),
            meanings: certificate.meanings.clone(),
            finite: Cow::Borrowed(&certificate.proof.finite),
        };
        let (annex, theory) = match certificate.format {
            Format::One => (None, None),
            Format::Two | Format::Three => (Some(Cow::Borrowed(&certificate.annex)), Some(theory)),
        };
        let phases = certificate.proof.arguments.iter().map(|argument| argument.phase.clone());
        let phases = if certificate.format >= Format::Three { Some(phases.collect()) } else { None };
        let symbolic_runs = phases.as_ref().map(|_| Cow::Borrowed(&certificate.annex.symbolic_runs[..]));
        Document {
            format_version: certificate.format as u32,
            certificate: common,
            annex,
            theory,
            phases,
            symbolic_runs,
        }
    }

    fn into_certificate(self, format: Format) -> Certificate {
        let common = self.certificate;
        let theory = self.theory.unwrap_or_default();
        let mut proof = Proof { finite: theory.finite.into_owned(), ..common.proof.into_owned() };
        for (argument, phase) in proof.arguments.iter_mut().zip(self.phases.unwrap_or_default()) {
            argument.phase = phase;
        }
        Certificate {
            format,
            terms: common.terms.into_owned(),
            statement: Statement {
                founded: theory.founded,
                initially_finite: theory.initially_finite.into_owned(),
                ..common.statement.into_owned()
            },
            proof,
            definitions: common.definitions.into_owned(),
            premises: common.premises.into_owned(),
            evidence: common.evidence.map(Cow::into_owned),
            first_step: common.first_step.map(Cow::into_owned),
            annex: Annex {
                symbolic_runs: self.symbolic_runs.unwrap_or_default().into_owned(),
                ..self.annex.unwrap_or_default().into_owned()
            },
            meanings: theory.meanings,
        }
    }
}

#[derive(Deserialize)]
struct Heading {
    format_version: Option<u64>,
}

/// One line of printable ASCII.
pub fn write(certificate: &Certificate, out: impl Write) -> io::Result<()> {
    let mut out = Limited { out, left: BYTES };
    Document::of(certificate).serialize(&mut serde_json::Serializer::with_formatter(&mut out, Ascii))?;
    out.write_all(b"\n")
}

pub fn read(text: &[u8]) -> Result<Certificate, Box<dyn std::error::Error>> {
    let version = serde_json::from_slice::<Heading>(text)?.format_version.unwrap_or(0);
    if version > FORMAT_VERSION.into() {
        return Err(format!("it has format version {version}; upgrade rankcert to read it").into());
    }
    let format = Format::numbered(version as u32);
    let format = format.ok_or(format!("its \"format_version\" is not from 1 to {FORMAT_VERSION}"))?;
    let document: Document = serde_json::from_slice(text)?;
    let fields = [
        ("annex", Format::Two, document.annex.is_some()),
        ("theory", Format::Two, document.theory.is_some()),
        ("phases", Format::Three, document.phases.is_some()),
        ("symbolic_runs", Format::Three, document.symbolic_runs.is_some()),
    ];
    for (field, first_format, is_present) in fields {
        match (format >= first_format, is_present) {
            (false, true) => return Err(format!("format {version} has no field `{field}`").into()),
            (true, false) => return Err(format!("missing field `{field}`").into()),
            (false, false) | (true, true) => {}
        }
    }
    let arguments = document.certificate.proof.arguments.len();
    if document.phases.as_ref().is_some_and(|phases| phases.len() != arguments) {
        return Err(format!("`phases` must have one entry for each argument, which makes {arguments}").into());
    }
    let certificate = document.into_certificate(format);
    let mut written = Vec::new();
    write(&certificate, &mut written)?;
    compare_shapes("", serde_json::from_slice(text)?, serde_json::from_slice(&written)?)?;
    Ok(certificate)
}

/// serde also reads a struct from an array of its fields, and a variant `"A"` from `{"A":null}`. So the
/// given text must have its objects just where the text that is written back has them.
///
/// `path` is a JSON pointer to both values. No type of a certificate is recursive, so the depth is small.
fn compare_shapes(
    path: &str,
    given: &RawValue,
    written: &RawValue,
) -> Result<(), Box<dyn std::error::Error>> {
    let given = given.get();
    let written = written.get();
    let has_object = given.contains('{') || written.contains('{');
    if given == written || !has_object {
        return Ok(());
    }
    match (given.as_bytes()[0], written.as_bytes()[0]) {
        (b'{', b'{') => {
            let given: BTreeMap<String, &RawValue> = serde_json::from_str(given)?;
            let written: BTreeMap<String, &RawValue> = serde_json::from_str(written)?;
            for (key, value) in given {
                let expected =
                    written.get(&key).ok_or_else(|| format!("unexpected field at {path}/{key}"))?;
                compare_shapes(&format!("{path}/{key}"), value, expected)?;
            }
        }
        (b'[', b'[') => {
            let given: Vec<&RawValue> = serde_json::from_str(given)?;
            let written: Vec<&RawValue> = serde_json::from_str(written)?;
            for (index, (value, expected)) in given.into_iter().zip(written).enumerate() {
                compare_shapes(&format!("{path}/{index}"), value, expected)?;
            }
        }
        (_, b'{') => return Err(format!("expected an object with named fields at {path}").into()),
        (b'{', _) => return Err(format!("expected {written} in place of the object at {path}").into()),
        _ => {}
    }
    Ok(())
}

struct Ascii;

impl serde_json::ser::Formatter for Ascii {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        if text.bytes().all(|byte| byte < 0x7f) {
            out.write_all(text.as_bytes())
        } else {
            out.write_all(ascii_json(text).as_bytes())
        }
    }
}

struct Limited<W> {
    out: W,
    left: usize,
}

impl<W: Write> Write for Limited<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        let too_large = || io::Error::other(format!("the JSON would be over {} MB", BYTES >> 20));
        self.left = self.left.checked_sub(bytes.len()).ok_or_else(too_large)?;
        self.out.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
