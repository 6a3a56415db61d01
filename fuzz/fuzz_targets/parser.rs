//! The parser and the reader on any text, and the kernel and the printer on what they make of it.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match syntax::parse(&String::from_utf8_lossy(bytes)) {
        Ok(model) => {
            kernel::statement_hash(&model.terms, &model.statement);
            if kernel::System::new(&mut model.terms.clone(), &model.statement).is_ok() {
                let printer =
                    syntax::Printer::new(&model.terms, &model.statement, &model.proof, &model.definitions);
                let _ = printer.declarations(|_| true);
            }
        }
        Err(diagnostic) => assert!(!diagnostic.to_string().contains('\x1b'), "a terminal escape"),
    }
});
