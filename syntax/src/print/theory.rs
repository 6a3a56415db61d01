//! The finite sets and ghosts of a proof.

use kernel::{FiniteSet, Meaning, Op, Symbol, Term};
use printer::{Result, nameless, quoted};

use super::Printer;
use super::proof::indented;

impl Printer<'_> {
    /// The reader makes bounds of its own, and puts the author's `within` third.
    pub(super) fn finite_set(&mut self, FiniteSet { set, steps, .. }: &FiniteSet) -> Result<String> {
        let mut names = Vec::new();
        let terms = self.terms;
        let text = self.base.set(&mut names, set)?;
        let bound = steps.first().map(|&step| terms.node(step)).filter(|node| node.op == Op::Or);
        let Some(&within) = bound.and_then(|node| node.args.get(2)) else { return Ok(text) };
        let unused = std::iter::repeat_n("_".to_string(), self.statement.transitions[0].params.len());
        Ok(format!(
            "{text} within {}",
            self.base.step_term(&unused.chain(names).collect::<Vec<_>>(), within)?
        ))
    }

    pub(super) fn ghost(&mut self, symbol: Symbol) -> Result<String> {
        let terms = self.terms;
        let mut names = Vec::new();
        let Some(Meaning::Ghost { start, updates }) = terms.meanings().get(&symbol) else {
            return Ok(String::new());
        };
        let decl = &terms.symbols()[symbol.0 as usize];
        let params = self.base.bind_optional(&mut names, &nameless(&decl.args))?;
        let mut lines = vec![format!("init {}", self.base.term(&names, *start)?)];
        for (transition, &update) in self.statement.transitions.iter().zip(updates) {
            let is_own = |(index, &arg): (usize, &Term)| matches!(terms.node(arg).op, Op::Param(found, _) if found as usize == index);
            let node = terms.node(update);
            self.base.spend(1 + names.len())?;
            if node.op != Op::Now(symbol) || !(transition.params.len()..).zip(&node.args).all(is_own) {
                let mut scope = names.clone();
                let own = self.base.bind_optional(&mut scope, &transition.params)?;
                scope.rotate_left(names.len());
                self.base.spend(transition.name.len())?;
                lines.push(format!(
                    "{}{own}: {}",
                    quoted(&transition.name),
                    self.base.step_term(&scope, update)?
                ));
            }
        }
        let heading = self.base.counted(format!(
            "ghost {}{params}{}",
            quoted(&decl.name),
            self.base.result_sort(decl.result)
        ))?;
        Ok(format!("{heading} {{\n{}\n}}", indented(&lines.join("\n"))))
    }
}
