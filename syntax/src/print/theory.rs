//! Well-founded relations, finite sets and ghosts.

use kernel::{FiniteSet, Founded, Meaning, Op, Set, Symbol, Term};

use super::names::{nameless, quoted};
use super::proof::indented;
use super::statement::{Declaration, Kind};
use super::{LINE_COST, Printer, Result, Unprintable};

impl Printer<'_> {
    /// The `wellfounded` lines. A `natural` line is a structure's.
    pub(super) fn founded(&mut self) -> Result<Vec<Declaration>> {
        let (theory, mut lines) = (self.theory.clone(), Vec::new());
        for (symbol, founded) in
            theory.founded.iter().filter(|(symbol, _)| !self.naturals.contains(symbol)).collect::<Vec<_>>()
        {
            let name = &self.terms.symbols()[symbol.0 as usize].name;
            if *founded != Founded::Well {
                return Err(Unprintable::Inexpressible(format!(
                    "{name} is natural without the axioms for that"
                )));
            }
            let text = self.counted(format!("wellfounded {}", quoted(name)))?;
            lines.push(Declaration { kind: Kind::Structure, name: Some(name.clone()), text });
        }
        Ok(lines)
    }

    /// `finite[…](…)`, which leaves the set's variables among the `names`.
    pub(super) fn set(&mut self, names: &mut Vec<String>, set: &Set) -> Result<String> {
        self.spend(LINE_COST)?;
        let (params, tuple) = (self.bind_optional(names, &set.params)?, self.bind(names, &set.tuple)?);
        Ok(format!("finite{params}[{tuple}]({})", self.term(names, set.member)?))
    }

    /// The reader makes bounds of its own, and puts the author's `within` third.
    pub(super) fn finite_set(&mut self, FiniteSet { set, steps, .. }: &FiniteSet) -> Result<String> {
        let (mut names, terms) = (Vec::new(), self.terms);
        let text = self.set(&mut names, set)?;
        let bound = steps.first().map(|&step| terms.node(step)).filter(|node| node.op == Op::Or);
        let Some(&within) = bound.and_then(|node| node.args.get(2)) else { return Ok(text) };
        let unused = std::iter::repeat_n("_".to_string(), self.statement.transitions[0].params.len());
        Ok(format!("{text} within {}", self.step_term(&unused.chain(names).collect::<Vec<_>>(), within)?))
    }

    pub(super) fn ghost(&mut self, symbol: Symbol) -> Result<String> {
        let (theory, terms, mut names) = (self.theory.clone(), self.terms, Vec::new());
        let Some(Meaning::Ghost { start, updates }) = theory.meanings.get(&symbol) else {
            return Ok(String::new());
        };
        let decl = &terms.symbols()[symbol.0 as usize];
        let params = self.bind_optional(&mut names, &nameless(&decl.args))?;
        let mut lines = vec![format!("init {}", self.term(&names, *start)?)];
        for (transition, &update) in self.statement.transitions.iter().zip(updates) {
            let is_own = |(index, &arg): (usize, &Term)| matches!(terms.node(arg).op, Op::Param(found, _) if found as usize == index);
            let node = terms.node(update);
            self.spend(1 + names.len())?;
            if node.op != Op::Now(symbol) || !(transition.params.len()..).zip(&node.args).all(is_own) {
                let mut scope = names.clone();
                let own = self.bind_optional(&mut scope, &transition.params)?;
                scope.rotate_left(names.len());
                self.spend(transition.name.len())?;
                lines.push(format!("{}{own}: {}", quoted(&transition.name), self.step_term(&scope, update)?));
            }
        }
        let heading =
            self.counted(format!("ghost {}{params}{}", quoted(&decl.name), self.result_sort(decl.result)))?;
        Ok(format!("{heading} {{\n{}\n}}", indented(&lines.join("\n"))))
    }
}
