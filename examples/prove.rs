//! Proves a model from Rust, and writes its certificate if a second file is named:
//!
//!     cargo run --example prove -- examples/toy_stabilization.live toy.cert

use std::ops::ControlFlow;
use std::process::ExitCode;
use std::time::Duration;

use rankcert::{Model, Options};

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let model = Model::load(arguments.next().ok_or("usage: prove MODEL [CERT]")?)?;
    let mut options = Options::default();
    options.timeout = Duration::from_secs(60);

    let mut engine = None;
    let verdict = rankcert::prove(&model, &options, |progress| {
        if engine != Some(progress.engine) {
            engine = Some(progress.engine);
            eprintln!("{progress}");
        }
        ControlFlow::Continue(())
    })?;

    println!("{}: {}", verdict.result, verdict.message);
    for claim in &verdict.claims {
        println!("{}: {}", claim.name, claim.status);
        if let Some(trace) = &claim.trace {
            println!("{trace}");
        }
    }
    for warning in &verdict.warnings {
        println!("warning: {warning}");
    }
    if let (Some(certificate), Some(path)) = (&verdict.certificate, arguments.next()) {
        std::fs::write(path, &certificate.bytes)?;
    }
    Ok(ExitCode::from(verdict.exit_code))
}
