//! Well-founded relations and finite sets.

use kernel::{Founded, Set};

use crate::names::quoted;
use crate::statement::{Declaration, Kind};
use crate::{LINE_COST, Printer, Result, Unprintable};

impl Printer<'_> {
    /// The `wellfounded` lines. A `natural` line is a structure's.
    pub(crate) fn founded(&mut self) -> Result<Vec<Declaration>> {
        let statement = self.statement;
        let mut lines = Vec::new();
        for (symbol, founded) in
            statement.founded.iter().filter(|(symbol, _)| !self.naturals.contains(symbol)).collect::<Vec<_>>()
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
    pub fn set(&mut self, names: &mut Vec<String>, set: &Set) -> Result<String> {
        self.spend(LINE_COST)?;
        let params = self.bind_optional(names, &set.params)?;
        let tuple = self.bind(names, &set.tuple)?;
        Ok(format!("finite{params}[{tuple}]({})", self.term(names, set.member)?))
    }
}
