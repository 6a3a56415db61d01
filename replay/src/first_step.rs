//! Evaluates the finite model that shows a system has an initial state and a first step.

use kernel::evidence::FirstStep;
use kernel::{Op, Sort, Statement, System, Term, Terms};

use crate::error::{Fault, Result, require};

/// Checks that the model is a structure for the statement's signature, that both its states
/// satisfy the axioms, that the first is initial, and that the transition leads to the second.
pub fn check_first_step(terms: &mut Terms, statement: &Statement, model: &FirstStep) -> Result<()> {
    let system = System::new(terms, statement)?;
    let sizes = check_shape(terms, statement, model)?;
    let transition =
        statement.transitions.get(model.transition as usize).ok_or(Fault::Shape("the transition"))?;
    let sorts: Vec<Sort> = transition.params.iter().map(|param| param.sort).collect();
    let in_range = sorts.iter().zip(&model.args).all(|(sort, &arg)| arg < sizes[sort.0 as usize]);
    require(in_range && sorts.len() == model.args.len(), Fault::Shape("an argument of the transition"))?;

    let axioms = terms.and(system.axioms)?;
    let params = terms.params(0, &sorts)?;
    let conditions = [
        ("the axioms", axioms),
        ("the axioms after the step", terms.prime(axioms)?),
        ("the initial condition", system.init),
        ("the transition", kernel::step(terms, statement, transition, &params)?),
    ];
    let mut evaluator = Evaluator { terms, model, sizes, bound: Vec::new() };
    for (what, formula) in conditions {
        require(evaluator.value(formula)? == 1, Fault::Unsatisfied(what))?;
    }
    Ok(())
}

/// Returns the size of each sort, `bool` included.
fn check_shape(terms: &Terms, statement: &Statement, model: &FirstStep) -> Result<Vec<u32>> {
    require(model.sizes.len() == statement.sorts.len(), Fault::Shape("the list of sizes"))?;
    for (sort, &size) in (1..).map(Sort).zip(&model.sizes) {
        let values = terms.values(sort).len();
        require(size > 0 && (values == 0 || values == size as usize), Fault::Shape("the size of a sort"))?;
    }
    let sizes = [&[2], &model.sizes[..]].concat();
    let symbols = statement.symbols.len();
    require(model.now.len() == symbols && model.next.len() == symbols, Fault::Shape("the list of tables"))?;
    for (decl, (now, next)) in statement.symbols.iter().zip(model.now.iter().zip(&model.next)) {
        let rows = decl
            .args
            .iter()
            .fold(1, |rows: usize, sort| rows.saturating_mul(sizes[sort.0 as usize] as usize));
        let complete = now.len() == rows && next.len() == if decl.mutable { rows } else { 0 };
        let in_range = now.iter().chain(next).all(|&value| value < sizes[decl.result.0 as usize]);
        require(complete && in_range, Fault::Shape("the table of a symbol"))?;
    }
    Ok(sizes)
}

struct Evaluator<'a> {
    terms: &'a mut Terms,
    model: &'a FirstStep,
    sizes: Vec<u32>,
    /// The values of the quantified variables, innermost last.
    bound: Vec<u32>,
}

impl Evaluator<'_> {
    fn value(&mut self, term: Term) -> Result<u32> {
        self.terms.spend(1)?;
        self.terms.visit(term)?;
        Ok(match self.terms.node(term).op {
            Op::Bound(index, _) => self.bound[self.bound.len() - 1 - index as usize],
            Op::Param(index, _) => self.model.args[index as usize],
            Op::Value(_, index) => index,
            Op::Now(symbol) => self.model.now[symbol.0 as usize][self.row(term)?],
            Op::Next(symbol) => self.model.next[symbol.0 as usize][self.row(term)?],
            Op::Not => 1 - self.arg(term, 0)?,
            Op::And => u32::from(!self.some_arg_is(term, 0)?),
            Op::Or => u32::from(self.some_arg_is(term, 1)?),
            Op::Eq => u32::from(self.arg(term, 0)? == self.arg(term, 1)?),
            Op::Ite => {
                let branch = if self.arg(term, 0)? == 1 { 1 } else { 2 };
                self.arg(term, branch)?
            }
            Op::Forall(ref sorts) => {
                let sizes: Vec<u32> = sorts.iter().map(|sort| self.sizes[sort.0 as usize]).collect();
                u32::from(self.holds_for_all(term, &sizes)?)
            }
        })
    }

    fn arg(&mut self, term: Term, index: usize) -> Result<u32> {
        self.value(self.terms.node(term).args[index])
    }

    fn some_arg_is(&mut self, term: Term, wanted: u32) -> Result<bool> {
        for index in 0..self.terms.node(term).args.len() {
            if self.arg(term, index)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn row(&mut self, application: Term) -> Result<usize> {
        let mut row = 0;
        for index in 0..self.terms.node(application).args.len() {
            let arg = self.terms.node(application).args[index];
            row = row * self.sizes[self.terms.sort(arg).0 as usize] as usize + self.value(arg)? as usize;
        }
        Ok(row)
    }

    /// Counts through the tuples like an odometer, so that recursion follows only the term.
    fn holds_for_all(&mut self, universal: Term, sizes: &[u32]) -> Result<bool> {
        let outer = self.bound.len();
        self.bound.resize(outer + sizes.len(), 0);
        let holds = loop {
            self.terms.spend(sizes.len())?;
            if self.arg(universal, 0)? == 0 {
                break false;
            }
            let tuple = &mut self.bound[outer..];
            let Some(digit) = (0..sizes.len()).rfind(|&digit| tuple[digit] + 1 < sizes[digit]) else {
                break true;
            };
            tuple[digit] += 1;
            tuple[digit + 1..].fill(0);
        };
        self.bound.truncate(outer);
        Ok(holds)
    }
}
