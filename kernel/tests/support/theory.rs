//! Drafts with a theory.

use kernel::*;

use super::{BOOL, DATA, Dice, Draft, NODE, Random, binders, symbol};

impl Draft {
    /// With more symbols over `data`.
    pub fn with_data(kind: SortKind) -> Draft {
        let mut draft = Draft::over(kind);
        for decl in [
            symbol("below", &[DATA, DATA], BOOL, false),
            symbol("other", &[DATA, DATA], BOOL, false),
            symbol("up", &[DATA], DATA, false),
            symbol("at", &[], DATA, true),
            symbol("level", &[DATA], DATA, true),
            symbol("held", &[DATA], BOOL, true),
            symbol("seen", &[DATA], BOOL, true),
            symbol("link", &[DATA, DATA], BOOL, true),
        ] {
            draft.statement_symbol(decl);
        }
        draft
    }

    /// Like [`Draft::term`], but a variable whose sort is not written is of `data`.
    pub fn data(&mut self, text: &str) -> Term {
        let spaced = text.replace(')', " ) ");
        let sorted = |word: &str| match word.starts_with(['$', '#']) && !word.contains(':') {
            true => format!("{word}:data "),
            false => format!("{word} "),
        };
        self.term(&spaced.split_whitespace().map(sorted).collect::<String>())
    }

    pub fn found(&mut self, relation: &str, founded: Founded) {
        let symbol = self.named(relation);
        self.statement.founded.insert(symbol, founded);
        self.terms.declare_founded(symbol, founded).unwrap();
    }

    /// With so many parameters and so wide a tuple, all of `data`.
    pub fn set(&mut self, params: usize, tuple: usize, member: &str) -> Set {
        let [params, tuple] = [params, tuple].map(|number| binders(&vec![DATA; number]));
        Set { params, tuple, member: self.data(member) }
    }

    pub fn assume_finite(&mut self, member: &str) {
        let set = self.set(0, 1, member);
        self.statement.initially_finite.push(set);
    }

    pub fn claim_finite(&mut self, member: &str, start: &str, steps: &[&str]) {
        let set = self.set(0, 1, member);
        let start = self.data(start);
        let steps = steps.iter().map(|bound| self.data(bound)).collect();
        self.proof.finite.push(FiniteSet { set, start, steps });
    }

    /// Declares a mutable symbol of the proof, with its meaning.
    pub fn give(&mut self, name: &str, args: &[Sort], result: Sort, meaning: Meaning) -> Symbol {
        let symbol = self.proof_symbol(symbol(name, args, result, true));
        self.terms.declare_meaning(symbol, meaning).unwrap();
        symbol
    }

    /// The formulas may name the symbol itself.
    pub fn until(&mut self, name: &str, args: &[Sort], left: &str, right: &str) {
        let symbol = self.proof_symbol(symbol(name, args, BOOL, true));
        let meaning = Meaning::Until { left: self.term(left), right: self.term(right) };
        self.terms.declare_meaning(symbol, meaning).unwrap();
    }

    /// A flag. The formulas may name it.
    pub fn ghost(&mut self, name: &str, start: &str, updates: &[&str]) {
        let symbol = self.proof_symbol(symbol(name, &[], BOOL, true));
        let updates = updates.iter().map(|update| self.term(update)).collect();
        let meaning = Meaning::Ghost { start: self.term(start), updates };
        self.terms.declare_meaning(symbol, meaning).unwrap();
    }

    /// Adds up to three temporal symbols, each with random formulas over all earlier symbols, and returns
    /// the last one.
    pub fn random_untils(&mut self, dice: &mut Dice, most_args: usize) -> Symbol {
        let mut last = Symbol(0);
        for number in 0..1 + dice.below(3) {
            let args = vec![NODE; dice.below(most_args + 1)];
            let is_eventually = dice.chance(40);
            let mut random = Random::new(dice, &mut self.terms);
            random.symbols.extend(if number > 0 { vec![last; 4] } else { Vec::new() });
            let [left, right] = [1, 2].map(|depth| random.term(BOOL, &args, Tense::Step, depth));
            let left = if is_eventually { self.term("true") } else { left };
            last = self.give(&format!("later{number}"), &args, BOOL, Meaning::Until { left, right });
        }
        last
    }
}

/// The text of a random formula over `data`, in the variables `$0` and `$1` and so many bound ones.
pub fn perhaps_finite(dice: &mut Dice, bound: usize, depth: usize) -> String {
    let mut term = || match dice.below(9) {
        0 | 1 => dice.pick(&["datum", "at"]).to_string(),
        2 => format!("(up ${})", dice.below(2)),
        3..6 if bound > 0 => format!("#{}", dice.below(bound)),
        _ => format!("${}", dice.below(2)),
    };
    let x = term();
    let y = term();
    if depth == 0 || dice.chance(15) {
        return match dice.below(12) {
            0..3 => format!("(= {x} {y})"),
            3..6 => format!("(held {x})"),
            6 => format!("({} {x})", dice.pick(&["seen", "held'"])),
            7 => format!("(not (below {x} {y}))"),
            _ => format!("({} {x} {y})", dice.pick(&["below", "below", "link", "link", "other"])),
        };
    }
    let kind = dice.below(12);
    let [a, b, c] = [(); 3].map(|()| perhaps_finite(dice, bound + usize::from(kind < 3), depth - 1));
    match kind {
        0 | 1 => format!("(not (all data (not (and {a} {b}))))"),
        2 => format!("(all data {a})"),
        3 => format!("(not {a})"),
        4 => format!("(or {a} {b})"),
        5 => format!("(ite {a} {b} {c})"),
        6 => format!("(not (ite {a} (not {b}) (not {c})))"),
        7 => format!("(not (or (not {a}) (not {b})))"),
        8 => format!("(not (and (not {a}) (not {b})))"),
        9 => format!("(= {a} {b})"),
        _ => format!("(and {a} {b} {c})"),
    }
}
