//! A certificate as JSON. It is never held as a tree of values, which would take a hundred times
//! the certificate's size.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};

use kernel::evidence::{FirstStep, Refutation};
use kernel::{
    Annex, Certificate, Definition, FORMAT_VERSION, FiniteSet, Format, Founded, Meaning, Node, Premise,
    Proof, Set, Statement, Symbol,
};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::output::ascii_json;

/// What is read, and so the most that is written. A byte of a certificate takes at most 17 here.
pub const BYTES: usize = 20 * kernel::limits::BYTES;

#[derive(Serialize, Deserialize)]
struct Document<'a> {
    format_version: u32,
    certificate: Common<'a>,
    /// Format 1 has neither.
    #[serde(skip_serializing_if = "Option::is_none")]
    annex: Option<Cow<'a, Annex>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    theory: Option<Theory<'a>>,
}

/// What format 2 adds to the statement and the proof.
#[derive(Default, Serialize, Deserialize)]
struct Theory<'a> {
    founded: Cow<'a, BTreeMap<Symbol, Founded>>,
    initially_finite: Cow<'a, [Set]>,
    meanings: Cow<'a, BTreeMap<Symbol, Meaning>>,
    finite: Cow<'a, [FiniteSet]>,
}

/// The fields that every format has.
#[derive(Serialize, Deserialize)]
struct Common<'a> {
    terms: Cow<'a, [Node]>,
    statement: Cow<'a, Statement>,
    proof: Cow<'a, Proof>,
    definitions: Cow<'a, [Definition]>,
    premises: Cow<'a, [Premise]>,
    evidence: Option<Cow<'a, [Refutation]>>,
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
            founded: Cow::Borrowed(&certificate.statement.founded),
            initially_finite: Cow::Borrowed(&certificate.statement.initially_finite),
            meanings: Cow::Borrowed(&certificate.meanings),
            finite: Cow::Borrowed(&certificate.proof.finite),
        };
        let (annex, theory) = match certificate.format {
            Format::One => (None, None),
            Format::Two => (Some(Cow::Borrowed(&certificate.annex)), Some(theory)),
        };
        Document { format_version: certificate.format as u32, certificate: common, annex, theory }
    }

    fn into_certificate(self, format: Format) -> Certificate {
        let common = self.certificate;
        let theory = self.theory.unwrap_or_default();
        Certificate {
            format,
            terms: common.terms.into_owned(),
            statement: Statement {
                founded: theory.founded.into_owned(),
                initially_finite: theory.initially_finite.into_owned(),
                ..common.statement.into_owned()
            },
            proof: Proof { finite: theory.finite.into_owned(), ..common.proof.into_owned() },
            definitions: common.definitions.into_owned(),
            premises: common.premises.into_owned(),
            evidence: common.evidence.map(Cow::into_owned),
            first_step: common.first_step.map(Cow::into_owned),
            annex: self.annex.unwrap_or_default().into_owned(),
            meanings: theory.meanings.into_owned(),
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
    let certificate = serde_json::from_slice::<Document>(text)?.into_certificate(format);
    // Decoding passes over an unknown field, and takes a missing one for null.
    let mut again = Vec::with_capacity(text.len() + 1);
    write(&certificate, &mut again)?;
    if serde_json::from_slice::<Content>(text)? != serde_json::from_slice(&again)? {
        return Err("it has a field that a certificate does not, or lacks one".into());
    }
    Ok(certificate)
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

/// A digest of a JSON value that ignores its layout and the order of its fields. It catches slips
/// of the pen; no verdict rests on it.
#[derive(PartialEq, Hash)]
struct Content(u64);

fn content(value: impl Hash) -> Content {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    Content(hasher.finish())
}

impl<'de> Deserialize<'de> for Content {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Content, D::Error> {
        deserializer.deserialize_any(Content(0))
    }
}

impl<'de> Visitor<'de> for Content {
    type Value = Content;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a value that a certificate can have")
    }

    fn visit_unit<E>(self) -> Result<Content, E> {
        Ok(content("null"))
    }

    fn visit_bool<E>(self, value: bool) -> Result<Content, E> {
        Ok(content(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Content, E> {
        Ok(Content(value))
    }

    fn visit_str<E>(self, text: &str) -> Result<Content, E> {
        Ok(content(('"', text)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Content, A::Error> {
        let mut all = content('[');
        while let Some(item) = items.next_element::<Content>()? {
            all = content((all, item));
        }
        Ok(all)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Content, A::Error> {
        let mut sum = 0u64;
        while let Some(field) = fields.next_entry::<Content, Content>()? {
            sum = sum.wrapping_add(content(field).0);
        }
        Ok(content(('{', sum)))
    }
}
