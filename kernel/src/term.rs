//! Many-sorted terms as a hash-consed DAG.
//!
//! [`Terms::add`] is the only way to make a term, and it checks sorts, so every term in the table
//! is well sorted. A formula is a term of sort `bool`. Every sort is non-empty.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, count, lookup, require};
use crate::limits;
use crate::tense::Tense;

/// `bool` is 0; declared sorts count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Sort(pub u32);

impl Sort {
    pub const BOOL: Sort = Sort(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Symbol(pub u32);

/// A position in a table of terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Term(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SortDecl {
    pub name: String,
    pub kind: SortKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SortKind {
    Any,
    Finite,
    /// Exactly these values, all distinct.
    Enum(Vec<String>),
    /// ℤ. At most one sort is of this kind.
    Int,
}

impl SortKind {
    /// In every trace.
    pub fn is_finite(&self) -> bool {
        matches!(self, SortKind::Finite | SortKind::Enum(_))
    }
}

/// A function. Constants have no arguments, and relations return `bool`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SymbolDecl {
    pub name: String,
    pub args: Vec<Sort>,
    pub result: Sort,
    pub mutable: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    /// A quantified variable, by de Bruijn index: 0 is the last one of the nearest `Forall` or `Sum`.
    Bound(u32, Sort),
    /// A free variable, by its position among those in scope.
    Param(u32, Sort),
    /// A value of an enum.
    Value(Sort, u32),
    /// A symbol in the current state.
    Now(Symbol),
    /// A mutable symbol in the next state.
    Next(Symbol),
    Not,
    /// With no arguments, `true`.
    And,
    /// With no arguments, `false`.
    Or,
    /// On formulas, "if and only if".
    Eq,
    Ite,
    /// An existential is written as a negated universal.
    Forall(Vec<Sort>),
    Number(i64),
    /// With no arguments, 0.
    Add,
    Multiply(i64),
    /// By a positive number, rounding down.
    Divide(i64),
    /// a ≤ b. The comparison a < b is written as ¬(b ≤ a).
    AtMost,
    /// Of its argument at all values of the variables. It is 0 if infinitely many of those are not 0.
    Sum(Vec<Sort>),
}

impl Op {
    /// The variables that it binds in its argument.
    pub fn binders(&self) -> &[Sort] {
        match self {
            Op::Forall(sorts) | Op::Sum(sorts) => sorts,
            _ => &[],
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Node {
    pub op: Op,
    pub args: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Founded {
    /// There is no infinite chain with r(x₁, x₀), r(x₂, x₁), ….
    Well,
    /// The same, and for each y only finitely many x lack r(y, x).
    Natural,
}

/// Of a mutable symbol of the proof. It uses only earlier symbols.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Meaning {
    /// It holds where `right` holds of some step from there on, and `left` of each step before that.
    /// Scope: the symbol's arguments.
    Until { left: Term, right: Term },
    /// It is `start` in the first state, and after each step the update for that step's transition.
    /// An update may read the symbol itself before the step. Scope: the symbol's arguments; in an
    /// update, after the transition's parameters.
    Ghost { start: Term, updates: Vec<Term> },
}

/// What is known of a whole term, computed from what is known of its arguments.
#[derive(Clone, Debug)]
pub(crate) struct Summary {
    sort: Sort,
    tense: Tense,
    depth: u32,
    /// The de Bruijn indices that point outside the term, in increasing order.
    pub loose: Vec<(u32, Sort)>,
    /// Each is one more than the largest index of its kind in the term.
    pub params: u32,
    pub symbols: u32,
    pub sorts: u32,
    /// The parts of this term and of all before it in the table: see [`limits::TERM_PARTS`].
    parts: u32,
}

/// A signature and a table of terms over it. Equal terms have equal ids. What is declared never changes.
///
/// Accessors panic on an id that is not in the table. Ids from outside pass through
/// [`Terms::add`] or [`Terms::substitute`] first, which report them.
#[derive(Clone, Debug)]
pub struct Terms {
    sorts: Vec<SortDecl>,
    int: Option<Sort>,
    symbols: Vec<SymbolDecl>,
    founded: BTreeMap<Symbol, Founded>,
    meanings: BTreeMap<Symbol, Meaning>,
    table: Vec<(Arc<Node>, Summary)>,
    ids: HashMap<Arc<Node>, Term>,
    /// How many terms the certificate supplied, if the table was loaded from one.
    stored: Option<usize>,
    work: u64,
    /// In such a table, for each remainder of an id by [`limits::WARM_TERMS`], the quotient last visited.
    warm: Vec<u16>,
}

impl Terms {
    /// An empty table that may do this much work.
    pub fn new(work: u64) -> Terms {
        let bool_sort = SortDecl { name: "bool".into(), kind: SortKind::Finite };
        let (int, symbols, founded, meanings, table, ids, stored, warm) = Default::default();
        Terms { sorts: vec![bool_sort], int, symbols, founded, meanings, table, ids, stored, work, warm }
    }

    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work = self.work.checked_sub(work as u64).ok_or(Error::Work)?;
        Ok(())
    }

    /// In a certificate's table, charges for a term that was not visited lately. In a large table that
    /// takes ten times as long as most units of work, and a hostile file can make every visit such a one.
    #[inline]
    pub fn visit(&mut self, term: Term) -> Result<()> {
        let Some(last) = self.warm.get_mut(term.0 as usize % limits::WARM_TERMS) else { return Ok(()) };
        let quotient = (term.0 as usize / limits::WARM_TERMS) as u16;
        let cold = (self.table.len() / limits::WARM_TERMS).min(limits::COLD_VISIT);
        if std::mem::replace(last, quotient) == quotient { Ok(()) } else { self.spend(cold) }
    }

    pub fn declare_sort(&mut self, decl: SortDecl) -> Result<Sort> {
        require(decl.kind != SortKind::Enum(Vec::new()), Error::Empty("an enum"))?;
        let sort = Sort(self.sorts.len() as u32);
        if decl.kind == SortKind::Int {
            require(self.int.is_none(), Error::NotCanonical("a second sort of integers"))?;
            self.int = Some(sort);
        }
        self.sorts.push(decl);
        Ok(sort)
    }

    pub fn declare_symbol(&mut self, decl: SymbolDecl) -> Result<Symbol> {
        self.check_sorts(&decl.args)?;
        self.check_sorts(&[decl.result])?;
        self.symbols.push(decl);
        Ok(Symbol(self.symbols.len() as u32 - 1))
    }

    /// Marks a relation that the statement assumes to be well-founded.
    pub fn declare_founded(&mut self, symbol: Symbol, founded: Founded) -> Result<()> {
        let name = &lookup("symbol", &self.symbols, symbol.0)?.name;
        require(!self.founded.contains_key(&symbol), Error::Redefined(name.clone()))?;
        self.founded.insert(symbol, founded);
        Ok(())
    }

    /// Follows the symbol's own declaration, since a ghost's updates are terms over the ghost. The meaning is
    /// checked when its [`laws`](crate::laws) are derived.
    pub fn declare_meaning(&mut self, symbol: Symbol, meaning: Meaning) -> Result<()> {
        let name = &lookup("symbol", &self.symbols, symbol.0)?.name;
        require(!self.meanings.contains_key(&symbol), Error::Redefined(name.clone()))?;
        self.meanings.insert(symbol, meaning);
        Ok(())
    }

    /// All sorts, `bool` first, so that a [`Sort`] indexes the list.
    pub fn sorts(&self) -> &[SortDecl] {
        &self.sorts
    }

    /// The sort of the integers, if there is one.
    pub fn int(&self) -> Option<Sort> {
        self.int
    }

    pub fn symbols(&self) -> &[SymbolDecl] {
        &self.symbols
    }

    pub fn founded(&self) -> &BTreeMap<Symbol, Founded> {
        &self.founded
    }

    pub fn meanings(&self) -> &BTreeMap<Symbol, Meaning> {
        &self.meanings
    }

    /// The names of an enum's values; none for any other sort.
    pub fn values(&self, sort: Sort) -> &[String] {
        match &self.sorts[sort.0 as usize].kind {
            SortKind::Enum(values) => values,
            SortKind::Any | SortKind::Finite | SortKind::Int => &[],
        }
    }

    /// The number of terms in the table.
    pub fn count(&self) -> usize {
        self.table.len()
    }

    /// Forgets all terms but the first `count`. Their ids must not be used again.
    pub fn truncate(&mut self, count: usize) {
        for (node, _) in self.table.drain(count..) {
            self.ids.remove(&node);
        }
    }

    pub fn node(&self, term: Term) -> &Node {
        &self.table[term.0 as usize].0
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.summary(term).sort
    }

    pub fn tense(&self, term: Term) -> Tense {
        self.summary(term).tense
    }

    /// Whether each `Bound` in the term has its binder in the term.
    pub fn is_closed(&self, term: Term) -> bool {
        self.summary(term).loose.is_empty()
    }

    /// One more than the largest `Param` index in the term, or 0 if it has none.
    pub fn params_below(&self, term: Term) -> u32 {
        self.summary(term).params
    }

    /// The same for its symbols.
    pub fn symbols_below(&self, term: Term) -> u32 {
        self.summary(term).symbols
    }

    pub(crate) fn summary(&self, term: Term) -> &Summary {
        &self.table[term.0 as usize].1
    }

    pub(crate) fn check_term(&self, term: Term) -> Result<()> {
        lookup("term", &self.table, term.0).map(|_| ())
    }

    pub(crate) fn seal(&mut self) {
        self.stored = Some(self.table.len());
        self.warm = vec![0; limits::WARM_TERMS];
    }

    /// Checks that an id from a certificate points into its table, and not at a derived term.
    pub(crate) fn check_stored(&self, term: Term) -> Result<()> {
        require(self.stored.is_none_or(|stored| (term.0 as usize) < stored), Error::Unknown("term", term.0))?;
        self.check_term(term)
    }

    /// The term `op(args)`, if it is well sorted. Two negations cancel.
    pub fn add(&mut self, op: Op, args: Vec<Term>) -> Result<Term> {
        let width = op.binders().len();
        self.spend(1 + args.len() + width)?;
        let node = Node { op, args };
        if let Some(&term) = self.ids.get(&node) {
            return self.visit(term).map(|()| term);
        }
        node.args.iter().try_for_each(|&arg| self.check_term(arg))?;
        let sort = self.result_sort(&node)?;
        if node.op == Op::Not && self.node(node.args[0]).op == Op::Not {
            return Ok(self.node(node.args[0]).args[0]);
        }
        let loose: usize = node.args.iter().map(|&arg| self.summary(arg).loose.len()).sum();
        self.spend(20 + loose)?;
        let parts = self.table.last().map_or(0, |(_, last)| last.parts as usize) + node.args.len() + width;
        require(parts + 2 * loose <= limits::TERM_PARTS, Error::Limit("the size of the terms"))?;
        let mut summary = self.summarise(&node, sort)?;
        summary.parts = (parts + 2 * summary.loose.len()) as u32;
        require(summary.depth <= limits::TERM_DEPTH, Error::Limit("the depth of a term"))?;
        require(self.table.len() < limits::TERMS, Error::Limit("the number of terms"))?;
        let term = Term(self.table.len() as u32);
        self.visit(term)?;
        let node = Arc::new(node);
        self.ids.insert(node.clone(), term);
        self.table.push((node, summary));
        Ok(term)
    }

    pub(crate) fn check_sorts(&self, sorts: &[Sort]) -> Result<()> {
        require(sorts.len() <= limits::VARIABLES, Error::Limit("variables"))?;
        sorts.iter().try_for_each(|sort| lookup("sort", &self.sorts, sort.0).map(|_| ()))
    }

    pub(crate) fn same_sort(&self, expected: Sort, found: Sort) -> Result<()> {
        if expected == found {
            return Ok(());
        }
        let name = |sort: Sort| self.sorts[sort.0 as usize].name.clone();
        Err(Error::Sort { expected: name(expected), found: name(found) })
    }

    pub(crate) fn check_args(&self, expected: &[Sort], args: &[Term]) -> Result<()> {
        count("arguments", expected.len(), args.len())?;
        expected.iter().zip(args).try_for_each(|(&sort, &arg)| self.same_sort(sort, self.sort(arg)))
    }

    /// The sorting rules.
    fn result_sort(&self, Node { op, args }: &Node) -> Result<Sort> {
        let last = args.last().map_or(Sort::BOOL, |&arg| self.sort(arg));
        let takes = |expected: &[Sort], result| self.check_args(expected, args).map(|()| result);
        let int = || self.int.ok_or(Error::NoIntegers);
        match op {
            Op::Bound(_, sort) | Op::Param(_, sort) => {
                self.check_sorts(&[*sort])?;
                takes(&[], *sort)
            }
            Op::Value(sort, index) => {
                self.check_sorts(&[*sort])?;
                lookup("enum value", self.values(*sort), *index)?;
                takes(&[], *sort)
            }
            Op::Now(symbol) | Op::Next(symbol) => {
                let decl = lookup("symbol", &self.symbols, symbol.0)?;
                let canonical = decl.mutable || matches!(op, Op::Now(_));
                require(canonical, Error::NotCanonical("an immutable symbol in the next state"))?;
                takes(&decl.args, decl.result)
            }
            Op::Not => takes(&[Sort::BOOL], Sort::BOOL),
            Op::And | Op::Or => takes(&vec![Sort::BOOL; args.len()], Sort::BOOL),
            Op::Eq => takes(&[last, last], Sort::BOOL),
            Op::Ite => takes(&[Sort::BOOL, last, last], last),
            Op::Forall(sorts) | Op::Sum(sorts) => {
                require(!sorts.is_empty(), Error::Empty("a quantifier's list of variables"))?;
                self.check_sorts(sorts)?;
                let body = if let Op::Sum(_) = op { int()? } else { Sort::BOOL };
                takes(&[body], body)
            }
            Op::Number(_) => takes(&[], int()?),
            Op::Add => takes(&vec![int()?; args.len()], int()?),
            Op::Divide(..=0) => Err(Error::Divisor),
            Op::Multiply(_) | Op::Divide(_) => takes(&[int()?], int()?),
            Op::AtMost => takes(&[int()?; 2], Sort::BOOL),
        }
    }

    fn summarise(&self, node: &Node, sort: Sort) -> Result<Summary> {
        let mut whole = Summary {
            sort,
            tense: Tense::Rigid,
            depth: 1,
            loose: Vec::new(),
            params: 0,
            symbols: 0,
            sorts: sort.0 + 1,
            parts: 0,
        };
        for part in node.args.iter().map(|&arg| self.summary(arg)) {
            whole.tense = whole.tense.max(part.tense);
            whole.depth = whole.depth.max(part.depth + 1);
            whole.params = whole.params.max(part.params);
            whole.symbols = whole.symbols.max(part.symbols);
            whole.sorts = whole.sorts.max(part.sorts);
            whole.loose.extend(&part.loose);
        }
        whole.loose.sort_unstable();
        whole.loose.dedup();
        match &node.op {
            Op::Bound(index, _) => {
                require((*index as usize) < limits::VARIABLES, Error::Limit("variables"))?;
                whole.loose.push((*index, sort));
            }
            Op::Param(index, _) => {
                whole.params = index.checked_add(1).ok_or(Error::Limit("variables"))?;
            }
            Op::Now(symbol) | Op::Next(symbol) => {
                whole.symbols = whole.symbols.max(symbol.0 + 1);
                if matches!(node.op, Op::Next(_)) {
                    whole.tense = Tense::Step;
                } else if self.symbols[symbol.0 as usize].mutable {
                    whole.tense = whole.tense.max(Tense::State);
                }
            }
            Op::Forall(sorts) | Op::Sum(sorts) => {
                whole.sorts = sorts.iter().fold(whole.sorts, |most, sort| most.max(sort.0 + 1));
                whole.loose = self.bind(sorts, &whole.loose)?;
            }
            _ => {}
        }
        whole.loose.shrink_to_fit();
        Ok(whole)
    }

    /// Checks the body's variables against a quantifier, and returns those still loose outside it.
    fn bind(&self, sorts: &[Sort], loose: &[(u32, Sort)]) -> Result<Vec<(u32, Sort)>> {
        let mut outside = Vec::new();
        for &(index, sort) in loose {
            match sorts.iter().rev().nth(index as usize) {
                Some(&declared) => self.same_sort(declared, sort)?,
                None => outside.push((index - sorts.len() as u32, sort)),
            }
        }
        Ok(outside)
    }
}
