//! The decoder, the checker and the printers, on a certificate whose checksum is made right.
#![no_main]

use kernel::{Matched, Method};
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
                Ok(_) | Err(replay::Error::NoEvidence) => print(&matched),
                Err(error) => assert_plain(&error.to_string()),
            }
        }
        Err(error) => assert_plain(&error.to_string()),
    }
});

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
