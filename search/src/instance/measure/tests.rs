//! A ranking means the same on known steps, on open steps and in the kernel's formulas.

use super::{KnownStep, Measure, OpenStep, Pair, Plain, compare};
use crate::instance::fixtures::{NODE, RANKINGS, forever, random_step, ranking};
use crate::instance::{Answer, Evaluator, Finder, Random};

#[test]
fn a_ranking_means_what_the_kernel_derives() {
    let mut random = Random::new(1);
    for text in RANKINGS {
        let (mut terms, rank) = ranking(text);
        let derived = kernel::ranking(
            kernel::Format::NEWEST,
            &mut terms,
            &[],
            &rank.flatten().unwrap(),
            &[NODE],
            0,
            &[],
        )
        .unwrap();
        let mut evaluator = Evaluator::default();
        let mut verdicts = [0; 3];
        for number in 0..400 {
            let step = random_step(&terms, &mut random);
            let mut known = KnownStep { evaluator: &mut evaluator, world: step.world(), first: 1 };
            let change = compare(&mut Plain, &Measure::read(&mut known, &terms, &rank), Pair::ROOT);
            assert_eq!(
                change.conserved,
                evaluator.holds(&terms, derived.conserved, step.world()),
                "{text}: {step:?}"
            );
            assert_eq!(
                change.reduced,
                evaluator.holds(&terms, derived.reduced, step.world()),
                "{text}: {step:?}"
            );
            verdicts[usize::from(change.conserved) + usize::from(change.reduced)] += 1;
            if number % 16 != 0 {
                continue;
            }
            let mut finder = Finder::new(&terms, &step.sizes, &forever());
            let params = [finder.param(0, NODE)];
            let mut open = OpenStep { finder: &mut finder, params: &params };
            let measure = Measure::read(&mut open, &terms, &rank);
            let bits = compare(&mut open, &measure, Pair::ROOT);
            let grounded =
                [derived.conserved, derived.reduced].map(|formula| finder.ground(&terms, formula, 0, &[]));
            let pins =
                [finder.pin(0, &step.now), finder.pin(1, &step.next), vec![params[0].is(step.params[&0])]]
                    .concat();
            let expected = [change.conserved, change.reduced];
            for (bit, holds) in
                [bits.conserved, bits.reduced].into_iter().chain(grounded).zip(expected.repeat(2))
            {
                let (right, wrong) = if holds { (bit, !bit) } else { (!bit, bit) };
                assert_eq!(finder.solve(&[&pins[..], &[right]].concat()), Answer::Found, "{text}: {step:?}");
                assert_eq!(
                    finder.solve(&[&pins[..], &[wrong]].concat()),
                    Answer::Impossible,
                    "{text}: {step:?}"
                );
            }
        }
        assert!(
            verdicts.iter().all(|&times| times > 0),
            "{text}: grew, stayed and shrank {verdicts:?} times"
        );
    }
}
