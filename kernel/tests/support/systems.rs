//! Random systems over `pc` and `flag` with random proofs. Each formula is a random truth table,
//! weighted so that a fair share of the proofs are right or nearly so. Half of the systems also have
//! a derived relation `shadow`, and a proof with a mutable symbol `ghost` and lemmas.

use kernel::*;

use super::*;

/// `pc` falls, or is as low as it can be.
const FALLS: &str = "(or (= pc idle) (= pc' idle) (and (= pc done) (= pc' busy)))";

pub struct Writer<'a> {
    dice: &'a mut Dice,
    pub draft: Draft,
    /// The assumptions that properties choose from. Every property has one parameter.
    fairness: Vec<Fairness>,
    /// What a one-state formula may be about.
    subjects: Vec<&'static [&'static str]>,
}

impl<'a> Writer<'a> {
    pub fn new(dice: &'a mut Dice) -> Writer<'a> {
        let has_symbols = dice.chance(50);
        Writer::with(dice, has_symbols)
    }

    pub fn with(dice: &'a mut Dice, has_symbols: bool) -> Writer<'a> {
        let subjects = vec![&["pc"][..], &["pc"], &["pc"], &["pc"], &["pc", "flag"], &["flag"]];
        let mut writer = Writer { dice, draft: Draft::new(), fairness: Vec::new(), subjects };
        if has_symbols {
            writer.add_symbols();
        }
        writer.draft.statement.inits = vec![unnamed(writer.table(&["pc", "flag"], 40))];
        let go = writer.draft.statement.transitions.remove(0);
        for (name, params) in [("a", &[][..]), ("b", &[BOOL])] {
            let mut transition = Transition { name: name.into(), params: binders(params), ..go.clone() };
            if writer.dice.chance(60) {
                transition.modifies.retain(|&symbol| symbol != writer.draft.named("flag"));
            }
            transition.body = writer.step(&["$0:bool"][..params.len()]);
            writer.draft.statement.transitions.push(transition);
        }
        if writer.dice.chance(50) {
            let modifies = writer.dice.pick(&[vec![], vec![writer.draft.named("flag")]]);
            let body = writer.table(&["pc'", "flag'"], 40);
            writer.draft.statement.transitions.push(Transition { name: "c".into(), modifies, body, ..go });
        }
        for name in ["one", "two"] {
            let own = writer.dice.below(2);
            let state = writer.dice.pick(&[&["pc"][..], &["flag"], &["pc", "pc'"], &["pc'"]]);
            let param = usize::from(writer.dice.chance(15));
            let formula = writer.table(&[state, &["$0:bool"][..param], &["$1:bool"][..own]].concat(), 50);
            let typical = writer.draft.term([FALLS, "(= flag $1:bool)"][own]);
            let choices = [formula, formula, typical, typical, writer.taken(own)];
            writer.fairness.push(fairness(name, &[BOOL][..own], writer.dice.pick(&choices)));
        }
        writer
    }

    /// The formula of `shadow` may leave it free to change when nothing else does.
    fn add_symbols(&mut self) {
        let shadow = self.draft.statement_symbol(symbol("shadow", &[], BOOL, true));
        let name = self.draft.term("shadow");
        let meaning = self.state(&[], 50);
        let terms = &mut self.draft.terms;
        let formula = self.dice.pick(&[terms.equal(name, meaning), terms.implies(name, meaning)]).unwrap();
        self.draft.statement.derived.push(Derived { symbol: shadow, formula });
        self.subjects.push(&["shadow"]);

        let ghost = self.draft.proof_symbol(symbol("ghost", &[], BOOL, true));
        let body = self.state(&[], 50);
        let name = self.draft.term("ghost'");
        let body_after = self.draft.terms.prime(body).unwrap();
        self.draft.proof.facts.push(Fact::Define { symbol: ghost, body });
        let lemmas = [
            self.table(&["pc", "ghost"], 90),
            self.table(&["pc", "flag'"], 90),
            self.draft.terms.equal(name, body_after).unwrap(),
            self.draft.term("(or (= flag flag') flag flag')"),
            // True of many steps, but not of all pairs of states.
            self.draft.term("(= flag flag')"),
        ];
        let chosen = lemmas.into_iter().zip([20, 15, 50, 50, 5]).filter(|&(_, odds)| self.dice.chance(odds));
        self.draft.proof.facts.extend(chosen.map(|(lemma, _)| Fact::Lemma(unnamed(lemma))));
    }

    /// Lets the formulas from here on use the proof's symbols, as a statement's may not.
    fn enter_proof(&mut self) {
        self.subjects.extend(self.draft.proof.symbols.iter().map(|_| &["ghost"][..]));
    }

    /// The transition with so many parameters is taken, frames and all, at an assumption's own.
    fn taken(&mut self, params: usize) -> Term {
        let Draft { terms, statement, .. } = &mut self.draft;
        let args = terms.params(1, &[BOOL][..params]).unwrap();
        step(terms, statement, &statement.transitions[params], &args).unwrap()
    }

    /// A disjunction of the rows that `keep` chooses.
    fn rows(&mut self, columns: &[&str], keep: &dyn Fn(&mut Dice, &[u32]) -> bool) -> Term {
        let columns: Vec<Term> = columns.iter().map(|text| self.draft.term(text)).collect();
        let terms = &mut self.draft.terms;
        let sizes: Vec<u32> =
            columns.iter().map(|&column| if terms.sort(column) == BOOL { 2 } else { 3 }).collect();
        let mut rows = Vec::new();
        for row in tuples(&sizes).iter().filter(|row| keep(self.dice, row)) {
            let value = |(&size, &value)| match (size, value) {
                (2, 0) => Op::Or,
                (2, _) => Op::And,
                _ => Op::Value(PHASE, value),
            };
            let values: Vec<_> =
                sizes.iter().zip(row).map(|cell| terms.add(value(cell), vec![]).unwrap()).collect();
            rows.push(terms.equal_tuples(&columns, &values).unwrap());
        }
        terms.or(rows).unwrap()
    }

    fn table(&mut self, columns: &[&str], percent: usize) -> Term {
        self.rows(columns, &|dice, _| dice.chance(percent))
    }

    /// Most steps keep `pc` or lower it.
    fn step(&mut self, params: &[&str]) -> Term {
        let [up, level, down] = self.dice.pick(&[[0, 30, 30], [0, 15, 50], [25, 0, 50], [10, 20, 30]]);
        self.rows(&[&["pc", "pc'"], params].concat(), &|dice, row| {
            dice.chance(if row[1] > row[0] {
                up
            } else if row[1] == row[0] {
                level
            } else {
                down
            })
        })
    }

    /// A one-state formula about some of these parameters.
    fn state(&mut self, params: &[&str], percent: usize) -> Term {
        let mut columns = self.dice.pick(&self.subjects).to_vec();
        columns.extend(params.iter().filter(|_| self.dice.chance(40)));
        self.table(&columns, percent)
    }

    pub fn claim_safety(&mut self) {
        self.draft.statement.safety = vec![unnamed(self.state(&[], 80))];
        let columns = self.dice.pick(&[["pc", "pc'"], ["pc", "pc'"], ["flag", "flag'"]]);
        self.draft.statement.always = vec![unnamed(self.table(&columns, 85))];
        self.enter_proof();
        self.draft.proof.invariants = vec![unnamed(self.state(&[], 90))];
    }

    /// Adds an invariant that holds at first, and returns a successor or two for each transition. Their
    /// guards are `true`. A few have an update that no next state satisfies.
    pub fn successors(&mut self) -> Vec<Successor> {
        // A derived formula that rules out states can be all that stops a step.
        if !self.draft.statement.derived.is_empty() && self.dice.chance(50) {
            self.draft.statement.derived[0].formula = self.table(&["pc", "shadow"], 50);
        }
        let start = self.table(&["pc"], 70);
        self.draft.statement.inits.push(unnamed(start));
        self.enter_proof();
        let invariant = self.dice.pick(&[start, start, start, Term(0)]);
        self.draft.proof.invariants.push(unnamed(invariant));
        let transitions = self.draft.statement.transitions.len() as u32;
        (0..transitions).chain([0]).map(|transition| self.successor(transition)).collect()
    }

    fn successor(&mut self, transition: u32) -> Successor {
        let Transition { params, modifies, .. } =
            self.draft.statement.transitions[transition as usize].clone();
        let choice = format!("${}:bool", params.len());
        let [a, b] = [(); 2].map(|()| self.dice.pick(&["pc", "idle", "idle", "busy", "done"]));
        let flag = self.draft.named("flag");
        let pc = self.draft.named("pc");
        let mut updates = vec![
            (flag, self.state(&[&choice], 50)),
            (pc, self.draft.term(&format!("(ite {choice} {a} {b})"))),
        ];
        match self.dice.below(60) {
            0 => updates[0].1 = self.draft.term("(not flag')"),
            1 => {
                updates.splice(1.., ["idle", "busy"].map(|value| (pc, self.draft.term(value)))).for_each(drop)
            }
            _ => {}
        }
        updates.retain(|(symbol, _)| modifies.contains(symbol));
        for Derived { symbol, .. } in self.draft.statement.derived.clone() {
            updates.push((symbol, self.draft.term(self.dice.pick(&["false", "false", &choice]))));
        }
        Successor { transition, choices: binders(&[BOOL]), guard: Term(0), updates }
    }

    fn property(&mut self, two_state: bool) -> Property {
        let fairness = self.fairness.iter().filter(|_| self.dice.chance(85)).cloned().collect();
        let whenever = self.dice.chance(80).then(|| self.state(&["$0:bool"], 50));
        let eventually =
            if two_state { self.table(&["pc", "pc'"], 35) } else { self.state(&["$0:bool"], 40) };
        let eventually =
            if !two_state && self.dice.chance(50) { self.draft.term("(= pc idle)") } else { eventually };
        let name = format!("lemma{}", self.draft.proof.arguments.len());
        Property { name, params: binders(&[BOOL]), fairness, whenever, eventually }
    }

    pub fn ranked(&mut self) {
        let two_state = self.dice.chance(25);
        self.rank(two_state, 0);
    }

    /// Adds a lemma that is often true, and an argument that uses it.
    pub fn using(&mut self) {
        self.ranked();
        let columns = self.dice.pick(&[&["pc", "pc'"][..], &["pc", "$0:bool"], &["pc", "flag"]]);
        let whenever = Some(self.draft.term("true"));
        let eventually = self.table(columns, 70);
        let eventually = self.dice.pick(&[eventually, self.draft.term(FALLS)]);
        let lemma = &mut self.draft.proof.arguments[0].property;
        (lemma.whenever, lemma.eventually) = (whenever, eventually);
        self.rank(false, 1);
    }

    fn rank(&mut self, two_state: bool, uses: u32) {
        self.enter_proof();
        let property = self.property(two_state);
        self.rank_for(property, uses);
    }

    fn rank_for(&mut self, property: Property, uses: u32) {
        let mut own: Vec<usize> = property.fairness.iter().map(|fair| fair.params.len()).collect();
        own.extend((0..uses).map(|_| 1));
        own.resize(own.len().max(1), 0);
        let mut helpful: Vec<_> = own
            .iter()
            .map(|&own| {
                let percent = self.dice.pick(&[0, 70, 100, 100]);
                self.state(&["$0:bool", "$1:bool"][..1 + own], percent)
            })
            .collect();
        // An assumption that is helpful only while it is not met never has to reduce the rank.
        let evasive = self.dice.chance(35);
        for (helps, fair) in helpful.iter_mut().zip(&property.fairness) {
            if evasive && self.draft.terms.tense(fair.formula) < Tense::Step {
                *helps = self.draft.terms.not(fair.formula).unwrap();
            }
        }
        let any = self.state(&["$0:bool"], 65);
        let pending = self.dice.pick(&[None, Some(any), property.whenever]).into_iter().collect();
        let [done, busy] =
            ["(= pc done)", "(= pc busy)"].map(|text| Constructor::Bin { formula: self.draft.term(text) });
        let ranking = match self.dice.below(10) {
            0..6 => vec![Constructor::Lex { parts: 2 }, done, busy],
            6..8 => self.hinted(),
            _ => vec![Constructor::Bin { formula: self.state(&["$0:bool"], 50) }],
        };
        let method = Method::Ranked { pending, helpful, ranking };
        self.draft.proof.arguments.push(Argument {
            property,
            uses: (0..uses).collect(),
            method,
            phase: Phase::default(),
        });
    }

    /// Adds up to two phases of one property, and a last argument that may be a phase too.
    pub fn phases(&mut self) {
        self.enter_proof();
        let two_state = self.dice.chance(20);
        let property = self.property(two_state);
        let last = self.dice.pick(&[0, 1, 1, 2]);
        for number in 0..=last {
            self.rank_for(Property { name: format!("part{number}"), ..property.clone() }, 0);
            let steady = self.draft.term("(= pc' pc)");
            let lemmas =
                [steady, steady, self.state(&["$0:bool"], 70), self.table(&["pc", "pc'", "$0:bool"], 80)];
            let lemma = (number < last || self.dice.chance(50)).then(|| self.dice.pick(&lemmas));
            let never = self.draft.term("false");
            let argument = self.draft.proof.arguments.last_mut().unwrap();
            let Method::Ranked { pending, helpful, ranking } = &mut argument.method else { unreachable!() };
            if self.dice.chance(30) {
                ranking.clear();
            }
            if self.dice.chance(30) {
                helpful.fill(never);
            }
            if self.dice.chance(50) {
                pending.clear();
            }
            let after = (0..number).filter(|_| self.dice.chance(85)).collect();
            let uniform = (0..helpful.len() as u32).filter(|_| self.dice.chance(40)).collect();
            argument.phase = Phase { lemma, after, uniform };
        }
    }

    /// The height of `pc`, as a set of truth values, with a two-state hint for the one that leaves it.
    fn hinted(&mut self) -> Vec<Constructor> {
        let formula = self.draft.term("(ite $1:bool (= pc done) (not (= pc idle)))");
        let leaves = self.draft.term(self.dice.pick(&["(= pc' busy)", "(= pc' busy)", "flag'"]));
        let hints = vec![Hint { site: Site::Shrinks, transition: None, terms: vec![leaves] }];
        vec![Constructor::DomPw { tuple: binders(&[BOOL]), hints }, Constructor::Bin { formula }]
    }

    /// A ranked argument about `later`, a temporal symbol with one argument, which it awaits.
    pub fn awaiting(&mut self) {
        self.rank(false, 0);
        let Argument { mut property, method, .. } = self.draft.proof.arguments.pop().unwrap();
        let Method::Ranked { mut helpful, ranking, .. } = method else { unreachable!() };
        let lefts = [Term(0), Term(0), self.state(&["$0:bool"], 80)];
        let rights = [property.eventually, self.draft.term(FALLS), self.table(&["pc", "pc'", "$0:bool"], 40)];
        let meaning = Meaning::Until { left: self.dice.pick(&lefts), right: self.dice.pick(&rights) };
        self.draft.give("later", &[BOOL], BOOL, meaning);
        let [owed, at_flag] = ["(later $0:bool)", "(later flag)"].map(|text| self.draft.term(text));
        let own = self.draft.term("$1:bool");
        let condition = self.state(&["$0:bool", "$1:bool"], 75);
        let any_owed = self.draft.term("(later $1:bool)");
        let terms = &mut self.draft.terms;
        let helps = terms.and([any_owed, condition]).unwrap();
        let for_any = terms.forall(&[own], helps).unwrap();
        if self.dice.chance(70) {
            helpful.fill(terms.or([]).unwrap());
        }
        helpful.push(self.dice.pick(&[owed, owed, owed, for_any, for_any, for_any, at_flag]));
        property.whenever = Some(if self.dice.chance(85) { owed } else { at_flag });
        let pending = self.dice.chance(85).then_some(owed).into_iter().collect();
        let method = Method::Ranked { pending, helpful, ranking };
        self.draft.proof.arguments.push(Argument {
            property,
            uses: Vec::new(),
            method,
            phase: Phase::default(),
        });
    }

    /// A chain in which most links leave their argument open.
    pub fn open_chain(&mut self) {
        self.chain();
        let Method::Chain(links) = &mut self.draft.proof.arguments.last_mut().unwrap().method else {
            unreachable!()
        };
        links.iter_mut().filter(|_| self.dice.chance(80)).for_each(|link| link.args.clear());
    }

    /// Adds one or two arguments, and a chain through them.
    pub fn chain(&mut self) {
        let mut links = Vec::new();
        for argument in 0..self.dice.pick(&[1, 1, 2]) {
            self.rank(false, 0);
            let arg = self.draft.term(self.dice.pick(&["$0:bool", "$0:bool", "(not $0:bool)", "true"]));
            links.push(Link { argument, args: vec![arg] });
        }
        let mut property = self.property(false);
        let arguments = &mut self.draft.proof.arguments;
        if self.dice.chance(60) {
            property.whenever = arguments[0].property.whenever;
        }
        if self.dice.chance(60) {
            property.eventually = arguments[links.len() - 1].property.eventually;
        }
        arguments.push(Argument {
            property,
            uses: Vec::new(),
            method: Method::Chain(links),
            phase: Phase::default(),
        });
    }
}
