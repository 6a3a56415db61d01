//! The decoder, the checker and the printers, on a certificate whose checksum is made right. One
//! that matches is also tried in format 1 or the newest, so seeds of one format cover another.
#![no_main]

use kernel::{Annex, Certificate, Format, Matched, Method, Term};
use sha2::{Digest, Sha256};
use syntax::{Height, Printer};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let content = &file[..file.len().saturating_sub(32)];
    let bytes = [content, &Sha256::digest(content)].concat();
    match kernel::match_premises(&bytes) {
        Ok(matched) => {
            assert!(matched.certificate().to_bytes() == bytes, "one value has two encodings");
            // Most changes to the evidence are refused. Printing those again would find nothing.
            match replay::replay(matched.clone()) {
                Ok(_) | Err(replay::Error::NoEvidence) => {
                    print(&matched);
                    match in_the_other_format(&matched) {
                        Ok(other) => print(&other),
                        // Format 1 has no theory, no infinite sort in a ranking, no open link and no phase.
                        Err(error) if matched.certificate().format != Format::One => {
                            assert_plain(&error.to_string())
                        }
                        Err(error) => assert!(error.to_string().contains("over the limit"), "{error}"),
                    }
                }
                Err(error) => assert_plain(&error.to_string()),
            }
        }
        Err(error) => assert_plain(&error.to_string()),
    }
});

/// The same statement and proof, without evidence or annex. Only a limit may keep one out of the newest format.
fn in_the_other_format(matched: &Matched) -> kernel::Result<Matched> {
    let format = if matched.certificate().format == Format::One { Format::NEWEST } else { Format::One };
    let old = matched.certificate();
    let mut table = matched.terms().clone();
    let premises = kernel::derive(format, &mut table, &old.statement, &old.proof)?;
    assert!(premises != old.premises, "right in both formats");
    let terms = (0..table.count() as u32).map(|id| table.node(Term(id)).clone()).collect();
    let bytes =
        Certificate { format, terms, premises, evidence: None, annex: Annex::default(), ..old.clone() }
            .to_bytes();
    let other = kernel::match_premises(&bytes)?;
    assert!(other.certificate().to_bytes() == bytes, "the format is lost");
    assert!(other.statement_hash() == matched.statement_hash(), "the hash depends on the format");
    Ok(other)
}

fn assert_plain(text: &str) {
    assert!(text.chars().all(|letter| letter == '\n' || !letter.is_control()), "{text:?}");
}

fn print(matched: &Matched) {
    if let Ok((statement, proof)) = Printer::of(matched).statement_and_proof(true) {
        assert_plain(&(statement + &proof));
    }
    if let Ok(text) = Printer::of(matched).model_file(true)
        && let Ok(model) = syntax::parse(&text)
    {
        let hash = kernel::statement_hash(&model.terms, &model.statement);
        assert!(hash == matched.statement_hash(), "printed as another statement:\n{text}");
    }
    syntax::smtlib(matched).iter().flatten().for_each(|script| assert_plain(script));
    let mut printer = Printer::of(matched);
    for premise in &matched.certificate().premises {
        assert_plain(&printer.premise(premise.label));
    }
    for argument in &matched.certificate().proof.arguments {
        if let Method::Ranked { ranking, .. } = &argument.method
            && let Some(height) = Height::of(matched.terms(), ranking)
        {
            assert_plain(&height.text(matched.terms()));
        }
    }
}
