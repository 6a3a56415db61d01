//! The lines that declare standard structures, and the comparisons of an ordered sort.

use kernel::{Founded, Op, Sort, SortKind, Symbol, Term};
use printer::{Shape, Structure};

use super::Reader;
use super::names::Meaning;
use crate::diagnostic::{At, Fault, Result, counted};
use crate::parse::ast::{self, Name};
use crate::span::Span;

impl Reader<'_> {
    pub fn declare_structure(&mut self, written: &ast::Structure) -> Result<()> {
        let shape = written.shape;
        let own = &written.sorts[0];
        let sorts = written.sorts.iter().map(|name| self.sort(None, name)).collect::<Result<Vec<_>>>()?;
        let is_enum = matches!(self.terms.sorts()[sorts[0].0 as usize].kind, SortKind::Enum(_));
        let fault = |message: &str| Err(Fault::new(own.span, format!("`{}` {message}", shape.keyword())));
        if sorts.contains(&Sort::BOOL) || shape.is_order() && is_enum {
            return fault("needs a sort that is declared with `sort`");
        }
        if sorts.first() == sorts.get(1) {
            return fault("needs two sorts: one for the quorums, and one for their members");
        }
        if shape.is_order() && self.origins.orders.contains_key(&sorts[0]) {
            return fault(&format!("is declared twice for `{}`", own.text));
        }
        if shape == Shape::Natural && !self.is_unbounded(sorts[0]) {
            return fault(&format!("makes `{}` infinite, but it is declared finite", own.text));
        }
        let usual = shape.names(&own.text);
        if written.names.len() != usual.len()
            && let Some(first) = written.names.first()
        {
            let message = format!("`{}` declares {}", shape.keyword(), counted(usual.len(), "symbol"));
            return Err(
                Fault::new(first.span, message).help(format!("name each, as in `with {}`", usual.join(", ")))
            );
        }
        if !usual.iter().all(|name| kernel::is_name(name)) {
            return fault("needs a sort with a shorter name");
        }
        let names = match written.names.is_empty() {
            true => usual.into_iter().map(|text| Name { text, span: own.span }).collect(),
            false => written.names.clone(),
        };
        let structure = Structure { shape, sorts, first: Symbol(self.statement.symbols.len() as u32) };
        for (decl, name) in
            structure.symbols(names.iter().map(|name| name.text.clone())).into_iter().zip(&names)
        {
            let symbol = self.terms.declare_symbol(decl.clone()).at(name.span)?;
            self.statement.symbols.push(decl);
            self.bind(name, Meaning::Symbol(symbol), None).map_err(|fault| match shape {
                shape if shape.is_order() => fault,
                _ => fault.help(format!(
                    "give this structure's symbols other names: `{} … with …`",
                    shape.keyword()
                )),
            })?;
        }
        self.origins.orders.extend(shape.is_order().then_some((structure.sorts[0], structure.first)));
        self.terms
            .theory_mut()
            .founded
            .extend((shape == Shape::Natural).then_some((structure.first, Founded::Natural)));
        self.statement.axioms.extend(structure.axioms(&mut self.terms).at(own.span)?);
        Ok(())
    }

    /// Of a relation, or of the `<` of an ordered sort.
    pub fn declare_founded(&mut self, name: &Name) -> Result<()> {
        let of_sort = self.sort(None, name).ok().and_then(|sort| self.origins.orders.get(&sort).copied());
        let symbol = match (self.meaning(None, &name.text), of_sort) {
            (Some(Meaning::Symbol(symbol)), _) | (None, Some(symbol)) => Some(symbol),
            _ => None,
        };
        let is_order = |symbol: &Symbol| {
            let decl = &self.terms.symbols()[symbol.0 as usize];
            !decl.mutable
                && decl.result == Sort::BOOL
                && matches!(decl.args[..], [one, other] if one == other)
        };
        let message =
            "`wellfounded` needs an immutable relation between two values of one sort, or an `ordered` sort";
        let symbol = symbol.filter(is_order).ok_or_else(|| Fault::new(name.span, message))?;
        self.terms.theory_mut().founded.entry(symbol).or_insert(Founded::Well);
        Ok(())
    }

    /// The sort of a numeral that nothing else tells, if the model has just one natural sort.
    pub fn only_natural(&self) -> Option<Sort> {
        let theory = self.terms.theory();
        let mut naturals = theory.founded.iter().filter(|(_, founded)| **founded == Founded::Natural);
        let (symbol, _) = naturals.next()?;
        if naturals.next().is_some() {
            return None;
        }
        Some(self.terms.symbols()[symbol.0 as usize].args[0])
    }

    /// A term of a natural sort, or zero, plus a number.
    pub fn plus(&mut self, sort: Sort, term: Option<Term>, added: u32, span: Span) -> Result<Term> {
        let is_natural = |order: &&Symbol| self.terms.theory().founded.get(order) == Some(&Founded::Natural);
        let Some(&Symbol(order)) = self.origins.orders.get(&sort).filter(is_natural) else {
            let name = self.sort_name(sort);
            return Err(Fault::new(span, format!("this is a number, but `{name}` is not a `natural` sort")));
        };
        let start = term.map_or_else(|| self.terms.add(Op::Now(Symbol(order + 1)), Vec::new()), Ok);
        (0..added).fold(start, |term, _| self.terms.add(Op::Now(Symbol(order + 2)), vec![term?])).at(span)
    }

    pub fn less(&mut self, smaller: Term, larger: Term, span: Span) -> Result<Term> {
        let sort = self.terms.sort(smaller);
        let Some(&order) = self.origins.orders.get(&sort) else {
            let name = self.sort_name(sort);
            let fault = Fault::new(span, format!("this compares values of `{name}`, which has no order"));
            let is_plain = sort != Sort::BOOL && self.terms.values(sort).is_empty();
            return Err(if is_plain { fault.help(format!("add `ordered {name}`")) } else { fault });
        };
        self.terms.add(Op::Now(order), vec![smaller, larger]).at(span)
    }
}
