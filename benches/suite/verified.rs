//! The checker that is proved in Coq, beside `rankcert check`.

use std::process::Command;

use crate::run::Workplace;
use crate::{in_project, models, table};

pub fn beside_check(place: &Workplace) {
    let verified = || {
        let mut command = Command::new(in_project("run"));
        command.arg("verified");
        command
    };
    assert!(place.measure(verified().arg("--help")).succeeded, "`./run verified` does not build");
    let mut inputs = vec![("All of `certs/`".to_string(), in_project("certs"))];
    for services in [10, 100, 1000] {
        let name = format!("{services} lock services");
        let (_, certificate) = place.prove(&place.write(&name, &models::lock_services(services)), &name, &[]);
        inputs.push((name, certificate));
    }
    table("The verified checker, in one run.", &["Input", "Verified, s", "Verified, MB", "Check, s"]);
    for (name, path) in inputs {
        let run = place.measure(verified().arg(&path));
        println!("| {name} | {} | {:.0} | {:.2} |", run.outcome(), run.megabytes, place.check(&path).seconds);
    }
}
