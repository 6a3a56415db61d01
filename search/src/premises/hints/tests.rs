//! Hints are read as the kernel reads them, and what is learnt from a step accounts for it.

use super::hinted::HintedStep;
use super::names::Names;
use super::{Subject, learn};
use crate::instance::fixtures::{NODE, RANKINGS, random_step, ranking};
use crate::instance::{Evaluator, Random};

#[test]
fn learning_from_a_step_makes_the_kernels_formula_hold_there_if_any_hints_can() {
    let mut random = Random::new(3);
    for text in RANKINGS {
        let (mut terms, rank) = ranking(text);
        let bare = rank.flatten().unwrap();
        let given = terms.and([]).unwrap();
        let mut tree = bare.clone();
        let mut evaluator = Evaluator::default();
        let mut lessons = 0;
        let mut subject = Subject {
            tree: &mut tree,
            finite: &[],
            params: vec![NODE],
            transition: 0,
            transition_params: Vec::new(),
        };
        let mut names = Names::new(&terms, &subject, given);
        let unhinted = [false, true].map(|strict| subject.formula(&mut terms, strict).unwrap());
        for number in 0..600 {
            // Hints soon cover all the steps of so small an instance.
            if number % 12 == 0 {
                subject.tree.clone_from_slice(&bare);
                learn::seed(&mut terms, &mut subject, &mut names).unwrap();
            }
            let step = random_step(&terms, &mut random);
            let strict = random.below(2) == 1;
            let possible = evaluator.holds(&terms, unhinted[usize::from(strict)], step.world());
            let hinted = subject.formula(&mut terms, strict).unwrap();
            let held = evaluator.holds(&terms, hinted, step.world());
            let read = HintedStep::new(&terms, &subject, &step, strict).holds(&terms, subject.tree);
            assert_eq!(read, held, "{text}: {step:?}");

            let learnt = subject.learn_with(&mut terms, &mut names, &step, strict).unwrap();
            assert_eq!(learnt, possible && !held, "{text}: {step:?}");
            let hinted = subject.formula(&mut terms, strict).unwrap();
            assert_eq!(evaluator.holds(&terms, hinted, step.world()), possible, "{text}: {step:?}");
            lessons += usize::from(learnt);
        }
        assert_eq!(lessons > 0, text.contains("dom"), "{text}");
    }
}
