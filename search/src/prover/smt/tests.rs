//! What search relies on in every version of Z3 that it accepts. These tests run the real program.

use std::time::Duration;

use super::{Reply, solve, z3_program};
use crate::base::control::Deadline;
use crate::base::work::MILLISECOND;

fn ask(script: &str, work: u64) -> Reply {
    if let Err(advice) = z3_program() {
        panic!("this test needs Z3: {advice}");
    }
    let deadline = Deadline::after(Duration::from_secs(600));
    let reply = solve(script, 0, work, &deadline);
    assert!(!deadline.passed(), "Z3 did not keep to its budget");
    reply
}

const SIGNATURE: &str = "(declare-sort s1 0)
(declare-datatypes ((s2 0)) (((v2_0) (v2_1))))
(declare-const c1 s1)
(declare-fun f0 (s1 s2) Bool)
(declare-fun f1 (s1) s1)
";

#[test]
fn real_z3_names_the_instances_of_its_proof() {
    let script = format!(
        "{SIGNATURE}(assert (forall ((x0 s1) (x1 s2)) (! (f0 x0 x1) :qid all5)))
        (assert (not (f0 (f1 c1) v2_1)))\n"
    );
    let Reply::Unsatisfiable(found) = ask(&script, 1000 * MILLISECOND) else { panic!("no proof") };
    let [(id, bindings)] = &found.instances[..] else { panic!("{found:?}") };
    let heads: Vec<_> = bindings.iter().map(|(name, term)| (&name[..], &found.terms[*term].0[..])).collect();
    assert_eq!((&id[..], heads), ("all5", vec![("x0", "f1"), ("x1", "v2_1")]));
}

#[test]
fn real_z3_gives_the_sizes_of_its_model() {
    let script = format!("{SIGNATURE}(assert (distinct c1 (f1 c1)))\n(assert (= c1 (f1 (f1 c1))))\n");
    assert!(
        matches!(ask(&script, 1000 * MILLISECOND), Reply::Satisfiable(sizes) if sizes == [("s1".into(), 2)])
    );
}

#[test]
fn real_z3_gives_up_when_its_work_is_spent() {
    // Twenty pigeons in nineteen holes: every refutation by resolution is far too long.
    let mut script = String::new();
    for pigeon in 0..20 {
        let mut choices = String::new();
        for hole in 0..19 {
            script += &format!("(declare-const p{pigeon}_{hole} Bool)\n");
            choices += &format!(" p{pigeon}_{hole}");
            for other in 0..pigeon {
                script += &format!("(assert (not (and p{pigeon}_{hole} p{other}_{hole})))\n");
            }
        }
        script += &format!("(assert (or{choices}))\n");
    }
    assert!(matches!(ask(&script, 50 * MILLISECOND), Reply::Unknown));
}
