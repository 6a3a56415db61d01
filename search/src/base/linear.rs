//! Linear forms with integer coefficients. An operation gives `None` where a coefficient would overflow.

use std::collections::BTreeMap;

use kernel::{Op, Result, Term, Terms};
use rustc_hash::FxHashMap;

/// A sum of multiples of keys. No coefficient is 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Form<K>(BTreeMap<K, i64>);

impl<K> Default for Form<K> {
    fn default() -> Form<K> {
        Form(BTreeMap::new())
    }
}

impl<K: Copy + Ord> Form<K> {
    pub fn of(key: K) -> Form<K> {
        Form(BTreeMap::from([(key, 1)]))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn parts(&self) -> impl Iterator<Item = (K, i64)> {
        self.0.iter().map(|(&key, &coefficient)| (key, coefficient))
    }

    pub fn coefficient(&self, key: K) -> i64 {
        self.0.get(&key).copied().unwrap_or(0)
    }

    /// The least `i64` counts as an overflow, so that each coefficient can be negated.
    pub fn add_part(&mut self, key: K, coefficient: i64) -> Option<()> {
        match self.coefficient(key).checked_add(coefficient)? {
            0 => self.0.remove(&key),
            i64::MIN => return None,
            sum => self.0.insert(key, sum),
        };
        Some(())
    }

    pub fn add_multiple(&mut self, other: &Form<K>, factor: i64) -> Option<()> {
        other.parts().try_for_each(|(key, coefficient)| self.add_part(key, coefficient.checked_mul(factor)?))
    }

    /// `rename` must be one-to-one.
    pub fn map<L: Ord>(&self, mut rename: impl FnMut(K) -> L) -> Form<L> {
        Form(self.parts().map(|(key, coefficient)| (rename(key), coefficient)).collect())
    }

    /// The form as a multiple of one whose coefficients have no common divisor, and whose first is positive.
    pub fn primitive(mut self) -> (i64, Form<K>) {
        let divisor = self.0.values().fold(0, |divisor, &coefficient| greatest_divisor(divisor, coefficient));
        let factor = divisor * self.0.values().next().map_or(1, |first| first.signum());
        self.0.values_mut().for_each(|coefficient| *coefficient /= factor);
        (factor, self)
    }
}

fn greatest_divisor(left: i64, right: i64) -> i64 {
    if right == 0 { left.abs() } else { greatest_divisor(right, left % right) }
}

/// An integer term, over its *leaves*: the largest parts that are no numerals, multiples or additions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Linear {
    pub form: Form<Term>,
    pub constant: i64,
}

impl Linear {
    pub fn of(terms: &Terms, term: Term) -> Option<Linear> {
        Linear::shared(terms, term, &mut FxHashMap::default())
    }

    fn shared(terms: &Terms, term: Term, done: &mut FxHashMap<Term, Linear>) -> Option<Linear> {
        let node = terms.node(term);
        let factor = match node.op {
            Op::Number(constant) => return Some(Linear { form: Form::default(), constant }),
            Op::Multiply(factor) => factor,
            Op::Add => 1,
            _ => return Some(Linear { form: Form::of(term), constant: 0 }),
        };
        if !done.contains_key(&term) {
            let add =
                |sum: Linear, &arg: &Term| sum.plus_multiple(&Linear::shared(terms, arg, done)?, factor);
            let sum = node.args.iter().try_fold(Linear::default(), add)?;
            done.insert(term, sum);
        }
        done.get(&term).cloned()
    }

    pub fn difference(terms: &Terms, left: Term, right: Term) -> Option<Linear> {
        Linear::of(terms, left)?.plus_multiple(&Linear::of(terms, right)?, -1)
    }

    pub fn plus(&self, constant: i64) -> Option<Linear> {
        Some(Linear { form: self.form.clone(), constant: self.constant.checked_add(constant)? })
    }

    pub fn plus_multiple(mut self, other: &Linear, factor: i64) -> Option<Linear> {
        self.form.add_multiple(&other.form, factor)?;
        self.constant = self.constant.checked_add(other.constant.checked_mul(factor)?)?;
        Some(self)
    }

    /// What is taken away and what is added, so that this is the second less the first.
    pub fn sides(&self, terms: &mut Terms) -> Result<[Term; 2]> {
        let side = |sign: i64| {
            let own = self.form.parts().filter(|(_, factor)| factor.signum() == sign);
            let form = Form(own.map(|(leaf, factor)| (leaf, factor.abs())).collect());
            Linear { form, constant: self.constant.saturating_mul(sign).max(0) }
        };
        Ok([side(-1).term(terms)?, side(1).term(terms)?])
    }

    /// As a user would write it: what is added comes before what is taken away.
    pub fn term(&self, terms: &mut Terms) -> Result<Term> {
        let mut parts = Vec::new();
        for (leaf, factor) in self.form.parts() {
            parts.push((
                factor < 0,
                if factor == 1 { leaf } else { terms.add(Op::Multiply(factor), vec![leaf])? },
            ));
        }
        if self.constant != 0 || parts.is_empty() {
            parts.push((self.constant < 0, terms.number(self.constant)?));
        }
        parts.sort_by_key(|&(is_taken_away, _)| is_taken_away);
        match parts[..] {
            [(_, only)] => Ok(only),
            _ => terms.add(Op::Add, parts.into_iter().map(|(_, part)| part).collect()),
        }
    }
}
