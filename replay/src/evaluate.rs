//! What a term comes to in a structure: an element, or in a symbolic run perhaps a term about integers alone.
//!
//! Each symbol is replaced by its value, and each quantifier over finite sorts by its instances. Any other quantifier
//! ranges over the integers that are elements. What is known is worked out. Every one of these steps keeps the term's value.

use kernel::{Error, Op, Sort, Symbol, Term, Terms};

use crate::error::Result;
use crate::structure::{States, Structure, written_in};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Value {
    Truth(bool),
    /// An integer, or the number of an element.
    Number(i64),
    /// It depends on the turn, or on a quantifier over an infinite sort.
    Open(Term),
}

impl Value {
    pub fn of_element(sort: Sort, element: u32) -> Value {
        if sort == Sort::BOOL { Value::Truth(element == 1) } else { Value::Number(element.into()) }
    }

    pub fn term(self, terms: &mut Terms) -> Result<Term> {
        Ok(match self {
            Value::Truth(holds) => terms.add(if holds { Op::And } else { Op::Or }, Vec::new())?,
            Value::Number(number) => terms.number(number)?,
            Value::Open(term) => term,
        })
    }
}

/// A state, in some turn of a loop.
pub(crate) type Moment = (usize, Value);

pub(crate) const START: Moment = (0, Value::Number(0));

pub(crate) struct Evaluator<'a> {
    pub terms: &'a mut Terms,
    structure: &'a Structure<'a>,
    /// The current state and the next.
    step: [Moment; 2],
    params: &'a [Value],
    /// The values of the quantified variables, innermost last.
    pub bound: Vec<Value>,
    /// No `Param` from this number on is in use. The turn is number 0.
    unused: usize,
}

type Body<'a, 'b> = dyn FnMut(&mut Evaluator<'a>) -> Result<Value> + 'b;

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a mut Terms, structure: &'a Structure<'a>) -> Evaluator<'a> {
        Evaluator { terms, structure, step: [START; 2], params: &[], bound: Vec::new(), unused: 1 }
    }

    pub fn size(&self, sort: Sort) -> u32 {
        self.structure.size(self.terms, sort)
    }

    /// A closed term in a step, with `params` for its scope.
    pub fn at(&mut self, term: Term, step: [Moment; 2], params: &[Value]) -> Result<Value> {
        Evaluator { step, params, unused: self.unused, ..Evaluator::new(self.terms, self.structure) }
            .value(term)
    }

    /// A value of a symbolic run as an element of a sort. `args` begin with the turn.
    pub fn element(&mut self, value: Term, sort: Sort, args: &[Value]) -> Result<Value> {
        let value = self.at(value, self.step, args)?;
        let is_element = self.is_element(sort, value)?;
        self.fold(Op::Ite, &[is_element, value, Value::Number(0)])
    }

    fn is_element(&mut self, sort: Sort, value: Value) -> Result<Value> {
        if sort == written_in(self.terms, sort)? {
            return Ok(Value::Truth(true));
        }
        let mut bounds = vec![self.fold(Op::AtMost, &[Value::Number(0), value])?];
        if let Some(last) = self.size(sort).checked_sub(1) {
            bounds.push(self.fold(Op::AtMost, &[value, Value::Number(last.into())])?);
        }
        let mut bounds = bounds.into_iter();
        self.combine(Op::And, |_| Ok(bounds.next()))
    }

    fn value(&mut self, term: Term) -> Result<Value> {
        self.terms.spend(1)?;
        self.terms.visit(term)?;
        let op = self.terms.node(term).op.clone();
        let mut places = 0..self.terms.node(term).args.len();
        let args: &[Value] = match op {
            Op::Bound(index, _) => return Ok(self.bound[self.bound.len() - 1 - index as usize]),
            Op::Param(index, _) => return Ok(self.params[index as usize]),
            Op::Value(_, index) => return Ok(Value::Number(index.into())),
            Op::Number(number) => return Ok(Value::Number(number)),
            Op::Now(symbol) => return self.application(term, symbol, self.step[0]),
            Op::Next(symbol) => return self.application(term, symbol, self.step[1]),
            Op::Forall(_) | Op::Sum(_) => return self.quantified(&op, &mut |inner| inner.arg(term, 0)),
            Op::And | Op::Or | Op::Add => {
                return self
                    .combine(op, |outer| places.next().map(|place| outer.arg(term, place)).transpose());
            }
            Op::Not | Op::Multiply(_) | Op::Divide(_) => &[self.arg(term, 0)?],
            Op::Eq | Op::AtMost => &[self.arg(term, 0)?, self.arg(term, 1)?],
            Op::Ite => match self.arg(term, 0)? {
                Value::Truth(holds) => return self.arg(term, if holds { 1 } else { 2 }),
                condition => &[condition, self.arg(term, 1)?, self.arg(term, 2)?],
            },
        };
        self.fold(op, args)
    }

    fn arg(&mut self, term: Term, index: usize) -> Result<Value> {
        self.value(self.terms.node(term).args[index])
    }

    fn application(&mut self, term: Term, Symbol(symbol): Symbol, moment: Moment) -> Result<Value> {
        let symbol = symbol as usize;
        let result = self.terms.sort(term);
        let (state, turn) = if self.terms.symbols()[symbol].mutable { moment } else { START };
        let places = 0..self.terms.node(term).args.len();
        let states = match &self.structure.states {
            States::Tables(states) => states,
            States::Terms(states) => {
                let args = places.map(|place| self.arg(term, place)).collect::<Result<Vec<_>>>()?;
                return self.element(states[state][symbol], result, &[&[turn], &args[..]].concat());
            }
        };
        let mut row = 0;
        for place in places {
            row *= self.size(self.terms.symbols()[symbol].args[place]) as usize;
            row += match self.arg(term, place)? {
                Value::Number(element) => element as usize,
                truth => usize::from(truth == Value::Truth(true)),
            };
        }
        Ok(match symbol.checked_sub(states[0].len()) {
            None => Value::of_element(result, states[state][symbol][row]),
            Some(number) => Value::Truth(self.structure.temporal[number][row * states.len() + state]),
        })
    }

    /// A `Forall` or a `Sum` of the body, which finds its variables at the end of `bound`. There may be none. It loops
    /// over the tuples, so that recursion follows only the term.
    pub fn quantified(&mut self, binder: &Op, body: &mut Body<'a, '_>) -> Result<Value> {
        let is_sum = matches!(binder, Op::Sum(_));
        let sorts = binder.binders();
        let sizes = Vec::from_iter(sorts.iter().map(|&sort| self.size(sort)));
        let outer = self.bound.len();
        let value = if sizes.contains(&0) {
            self.over_integers(is_sum, sorts, body)?
        } else {
            let mut tuple = vec![0; sorts.len()];
            let mut is_first = true;
            self.combine(if is_sum { Op::Add } else { Op::And }, |inner| {
                if !std::mem::take(&mut is_first) && !advance(&mut tuple, &sizes) {
                    return Ok(None);
                }
                inner.terms.spend(sorts.len())?;
                inner.bound.truncate(outer);
                inner.bound.extend(sorts.iter().zip(&tuple).map(|(&sort, &it)| Value::of_element(sort, it)));
                body(inner).map(Some)
            })?
        };
        self.bound.truncate(outer);
        Ok(value)
    }

    fn over_integers(&mut self, is_sum: bool, sorts: &[Sort], body: &mut Body<'a, '_>) -> Result<Value> {
        let written = sorts.iter().map(|&sort| written_in(self.terms, sort)).collect::<Result<Vec<_>>>()?;
        let own = self.terms.params(self.unused, &written)?;
        let mut variables = sorts.iter().zip(&own);
        let is_tuple = self.combine(Op::And, |outer| {
            variables.next().map(|(&sort, &it)| outer.is_element(sort, Value::Open(it))).transpose()
        })?;
        self.bound.extend(own.iter().copied().map(Value::Open));
        self.unused += own.len();
        let cases = [is_tuple, body(self)?, if is_sum { Value::Number(0) } else { Value::Truth(true) }];
        self.unused -= own.len();
        let guarded = self.fold(Op::Ite, &cases)?.term(self.terms)?;
        Ok(Value::Open(self.terms.quantify(if is_sum { Op::Sum } else { Op::Forall }, &own, guarded)?))
    }

    /// The `And`, `Or` or `Add` of the values that `next` gives. It asks for none after one that decides the result.
    pub fn combine(
        &mut self,
        op: Op,
        mut next: impl FnMut(&mut Self) -> Result<Option<Value>>,
    ) -> Result<Value> {
        let mut open = Vec::new();
        let mut total: i64 = 0;
        while let Some(value) = next(self)? {
            match value {
                Value::Truth(holds) if holds == (op == Op::Or) => return Ok(value),
                Value::Truth(_) => {}
                Value::Number(number) => total = total.checked_add(number).ok_or(Error::Overflow)?,
                Value::Open(term) => open.push(term),
            }
        }
        Ok(match (&op, &open[..]) {
            (Op::Add, []) => Value::Number(total),
            (_, []) => Value::Truth(op == Op::And),
            (Op::And | Op::Or, &[only]) => Value::Open(only),
            _ => {
                open.extend(if op == Op::Add { Some(self.terms.number(total)?) } else { None });
                Value::Open(self.terms.add(op, open)?)
            }
        })
    }

    /// Any other operator that is no binder, at these arguments.
    pub fn fold(&mut self, op: Op, args: &[Value]) -> Result<Value> {
        use Value::{Number, Open, Truth};
        Ok(match (&op, args) {
            (Op::Not, &[Truth(holds)]) => Truth(!holds),
            (Op::Ite, &[Truth(holds), then, otherwise]) => {
                if holds {
                    then
                } else {
                    otherwise
                }
            }
            (Op::Eq, &[left, right]) if left == right => Truth(true),
            (Op::Eq, [Truth(_), Truth(_)] | [Number(_), Number(_)]) => Truth(false),
            (Op::AtMost, [Number(left), Number(right)]) => Truth(left <= right),
            (&Op::Multiply(factor), &[Number(number)]) => {
                Number(number.checked_mul(factor).ok_or(Error::Overflow)?)
            }
            (&Op::Divide(divisor), &[Number(number)]) => Number(number.div_euclid(divisor)),
            _ => {
                let args = args.iter().map(|arg| arg.term(self.terms)).collect::<Result<_>>()?;
                Open(self.terms.add(op, args)?)
            }
        })
    }
}

/// Counts through tuples like an odometer. Returns false after the last one.
fn advance(tuple: &mut [u32], sizes: &[u32]) -> bool {
    let Some(digit) = (0..sizes.len()).rfind(|&digit| tuple[digit] + 1 < sizes[digit]) else { return false };
    tuple[digit] += 1;
    tuple[digit + 1..].fill(0);
    true
}
