//! On random Boolean systems with several claims, each claim's status agrees with their explicit states.

use rankcert_search::{Options, Standing, examine};

use crate::{brief, parse};

const FLAGS: usize = 5;
const SYSTEMS: u64 = 60;

/// A linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    /// Literals of different flags.
    fn cube(&mut self, most: usize) -> Cube {
        let first = self.below(FLAGS);
        let stride = 1 + self.below(FLAGS - 1);
        Cube(
            (0..1 + self.below(most))
                .map(|place| ((first + place * stride) % FLAGS, self.below(2) == 1))
                .collect(),
        )
    }
}

struct Cube(Vec<(usize, bool)>);

impl Cube {
    fn holds(&self, state: usize) -> bool {
        self.0.iter().all(|&(flag, value)| (state >> flag & 1 == 1) == value)
    }

    fn applied(&self, state: usize) -> usize {
        self.0.iter().fold(state, |state, &(flag, value)| state & !(1 << flag) | usize::from(value) << flag)
    }

    fn formula(&self) -> String {
        Vec::from_iter(self.0.iter().map(|&(flag, value)| format!("{}f{flag}", if value { "" } else { "!" })))
            .join(" & ")
    }
}

/// Each transition has a guard and an effect. All flags start false.
struct System(Vec<(Cube, Cube)>);

impl System {
    fn successors(&self, state: usize) -> impl Iterator<Item = usize> {
        self.0
            .iter()
            .filter(move |(guard, _)| guard.holds(state))
            .map(move |(_, effect)| effect.applied(state))
    }

    fn reaches(&self, bad: &Cube) -> bool {
        let mut reached = vec![0];
        let mut next = 0;
        while let Some(&state) = reached.get(next) {
            next += 1;
            for successor in self.successors(state) {
                if !reached.contains(&successor) {
                    reached.push(successor);
                }
            }
        }
        reached.iter().any(|&state| bad.holds(state))
    }

    fn can_avoid_for_ever(&self, goal: &Cube) -> bool {
        let mut avoids: Vec<bool> = (0..1 << FLAGS).map(|state| !goal.holds(state)).collect();
        for _ in 0..avoids.len() {
            avoids = (0..avoids.len())
                .map(|state| avoids[state] && self.successors(state).any(|next| avoids[next]))
                .collect();
        }
        avoids[0]
    }

    fn text(&self) -> String {
        let mut text: String =
            (0..FLAGS).map(|flag| format!("mutable f{flag}: bool  init !f{flag}\n")).collect();
        for (number, (guard, effect)) in self.0.iter().enumerate() {
            let assignments: String =
                effect.0.iter().map(|(flag, value)| format!("; f{flag} := {value}")).collect();
            text += &format!("transition t{number}() {{ require {}{assignments} }}\n", guard.formula());
        }
        text
    }
}

#[test]
fn no_false_claim_is_proved_and_no_true_one_refuted() {
    let [mut proved, mut refuted, mut mixed] = [0; 3];
    for seed in 0..SYSTEMS {
        let random = &mut Random(seed);
        let system = System((0..4 + random.below(4)).map(|_| (random.cube(2), random.cube(2))).collect());
        if system.successors(0).next().is_none() {
            continue;
        }
        let mut text = system.text();
        let mut truths = Vec::new();
        for _ in 0..4 {
            let bad = random.cube(3);
            text += &format!("safety !({})\n", bad.formula());
            truths.push(!system.reaches(&bad));
        }
        for number in 0..2 {
            let goal = random.cube(1);
            text += &format!("liveness l{number} {{ eventually {} }}\n", goal.formula());
            truths.push(!system.can_avoid_for_ever(&goal));
        }
        let report = examine(&parse(&text), &Options { seed, ..brief() });
        for ((id, standing), &is_true) in report.claims.iter().zip(&truths) {
            match standing {
                Standing::Proved => proved += 1,
                Standing::False(_) => refuted += 1,
                Standing::WhenFinite(_) | Standing::Open(_) => panic!("{id:?} is open in\n{text}"),
            }
            assert_eq!(matches!(standing, Standing::Proved), is_true, "{id:?} in\n{text}");
        }
        mixed += usize::from(truths.contains(&true) && truths.contains(&false));
    }
    assert!(proved > 50 && refuted > 50 && mixed > 30, "{proved} {refuted} {mixed}");
}
