//! Seeded cases, and counts that show they were not all trivial.

use std::cell::RefCell;
use std::collections::BTreeMap;

use proptest::prelude::{Strategy, any};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// SplitMix64. A failing case is reported by its seed.
pub struct Dice(u64);

impl Dice {
    pub fn new(seed: u64) -> Dice {
        Dice(seed)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

#[derive(Debug, Default)]
pub struct Tally(BTreeMap<String, usize>);

impl Tally {
    pub fn count(&mut self, what: &str, happened: bool) {
        *self.0.entry(what.into()).or_default() += usize::from(happened);
    }

    #[track_caller]
    pub fn at_least(&self, times: usize, events: &[&str]) {
        for &what in events {
            assert!(self.0.get(what).is_some_and(|&count| count >= times), "too few of {what:?}: {self:?}");
        }
    }
}

/// Runs the same cases every time. `--nocapture` shows the counts.
pub fn cases(cases: u32, test: &dyn Fn(&mut Dice, &mut Tally)) -> Tally {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let tally = RefCell::new(Tally::default());
    let outcome = runner.run(&any::<u64>().no_shrink(), |seed| {
        test(&mut Dice(seed), &mut tally.borrow_mut());
        Ok(())
    });
    outcome.unwrap();
    println!("{cases} cases: {:?}", tally.borrow());
    tally.into_inner()
}
