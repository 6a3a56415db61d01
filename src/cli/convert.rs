//! `rankcert export` and `rankcert convert`: a certificate in other formats.

use std::path::Path;

use kernel::{Certificate, FORMAT_VERSION, Matched};
use serde_json::{Value, json};
use syntax::Printer;

use super::files;
use super::output::{Exit, Failure, Result, ascii_json, counted, hex, say};

/// JSON takes several times the bytes of the certificate that it describes.
const JSON_BYTES: usize = 4 * kernel::limits::BYTES;
const SCRIPT_HEADING: &str = "; rankcert premise ";

/// One for each premise. The kernel has checked that they are the derived ones.
pub fn scripts(matched: &Matched) -> Result<Vec<String>> {
    syntax::smtlib(matched)
        .map_err(|why| Failure::new(Exit::Undecided, format!("the premises cannot be put in SMT-LIB: {why}")))
}

/// File names are numbers, so nothing in a certificate chooses a path.
pub fn export(path: &Path, folder: &Path) -> Result<Exit> {
    let (_, matched) = files::only_certificate(path)?;
    let (scripts, certificate, mut printer) =
        (scripts(&matched)?, matched.certificate(), Printer::of(&matched));
    std::fs::create_dir_all(folder).map_err(files::cannot("create", folder))?;
    let paths: Vec<_> =
        (1..=scripts.len()).map(|number| folder.join(format!("premise-{number:04}.smt2"))).collect();
    let hash = hex(&matched.statement_hash());
    for (number, ((script, premise), path)) in
        (1..).zip(scripts.iter().zip(&certificate.premises).zip(&paths))
    {
        let name = printer.premise(premise.label).replace('…', "...");
        let heading = format!(
            "{SCRIPT_HEADING}{number} of {}, valid if unsat: {name}\n; statement {hash}\n",
            scripts.len()
        );
        files::replace(path, (heading + script).as_bytes(), false)?;
    }
    // Scripts left by a longer export would pass for premises of this certificate.
    for path in (scripts.len() + 1..).map(|number| folder.join(format!("premise-{number:04}.smt2"))) {
        if !path.is_file()
            || !files::read(&path, SCRIPT_HEADING.len())?.starts_with(SCRIPT_HEADING.as_bytes())
        {
            break;
        }
        std::fs::remove_file(&path).map_err(files::cannot("remove", &path))?;
    }
    let label = if certificate.evidence.is_none() { " of a solver-checked certificate" } else { "" };
    say(format!(
        "Wrote {}{label} to {}. Each is valid if a solver says unsat.",
        counted(scripts.len(), "premise"),
        files::name(folder)
    ))
}

/// Converts what decodes, whether or not it is a correct proof: `check` decides that.
pub fn convert(input: &Path, output: &Path) -> Result<Exit> {
    files::check_output(output, input, "-o")?;
    let bytes = files::read(input, JSON_BYTES)?;
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii_start();
    let converted = if text.starts_with(b"{") {
        let rejected = |why| {
            Failure::new(
                Exit::Rejected,
                format!("{} is not a certificate in JSON: {why}", files::name(input)),
            )
        };
        from_json(text).map_err(|why| rejected(syntax::printable(&why)))?.to_bytes()
    } else {
        let certificate =
            Certificate::from_bytes(&bytes).map_err(|error| files::refusal(input, &bytes, &error))?;
        (ascii_json(&to_json(&certificate).to_string()) + "\n").into_bytes()
    };
    files::write(output, &converted)?;
    Ok(Exit::Success)
}

fn to_json(certificate: &Certificate) -> Value {
    json!({ "format_version": FORMAT_VERSION, "certificate": certificate })
}

fn from_json(text: &[u8]) -> std::result::Result<Certificate, String> {
    let document: Value = serde_json::from_slice(text).map_err(|error| error.to_string())?;
    match document["format_version"].as_u64() {
        Some(version) if version == u64::from(FORMAT_VERSION) => {}
        Some(version) if version > u64::from(FORMAT_VERSION) => {
            return Err(format!("it has format version {version}; upgrade rankcert to read it"));
        }
        _ => return Err(format!("its \"format_version\" is not {FORMAT_VERSION}")),
    }
    let certificate =
        serde_json::from_value(document["certificate"].clone()).map_err(|error| error.to_string())?;
    if to_json(&certificate) != document {
        return Err("it has a field that a certificate does not, or lacks one".into());
    }
    Ok(certificate)
}
