//! Small versions of the hostile certificates, each refused for its reason.

mod hostile;

use hostile::{Case, FAMILIES, SMALL, file};
use rankcert_replay::replay;

fn refusal(bytes: &[u8]) -> String {
    match kernel::match_premises(bytes) {
        Ok(matched) => replay(matched).unwrap_err().to_string(),
        Err(error) => error.to_string(),
    }
}

fn assert_refused(cases: &[Case]) {
    let wrong = cases.iter().filter_map(|case @ (name, _, reason)| {
        let found = refusal(&file(case, SMALL));
        (!found.ends_with(reason)).then(|| format!("{name}: {found}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn derivations_that_expand() {
    assert_refused(FAMILIES[0]);
}

#[test]
fn long_lists() {
    assert_refused(FAMILIES[1]);
}

#[test]
fn evidence_that_expands() {
    assert_refused(FAMILIES[2]);
}

#[test]
fn large_tables() {
    assert_refused(FAMILIES[3]);
}
