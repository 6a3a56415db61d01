//! Checks a statement, and turns its system into formulas.

use foldhash::HashSet;

use crate::error::{Error, Result, lookup, require, within};
use crate::statement::{Fairness, Formula, Property, Statement, Transition, sorts_of};
use crate::tense::Tense;
use crate::term::{Op, Sort, Symbol, Term, Terms};

/// The formulas of a checked statement's system, apart from its transitions: see [`step`].
#[derive(Clone, Debug)]
pub struct System {
    /// The axioms and the formulas of the derived relations: true in every state.
    pub axioms: Vec<Term>,
    pub init: Term,
}

impl System {
    /// Checks that the statement claims something, and that each of its formulas is in scope, of
    /// the right tense, and within the statement's own vocabulary. So the statement hash, which
    /// ignores the sorts and symbols of the proof, covers all that the statement means.
    pub fn new(terms: &mut Terms, statement: &Statement) -> Result<System> {
        let claims = statement.safety.len() + statement.always.len() + statement.properties.len();
        require(claims > 0, Error::Empty("the list of claims"))?;
        require(!statement.transitions.is_empty(), Error::Empty("the list of transitions"))?;
        let mut check = Check { terms, statement, symbols: statement.symbols.len() };
        for symbol in &statement.symbols {
            let sorts = [&symbol.args[..], &[symbol.result]].concat();
            check.sorts(&sorts).map_err(within("symbol", &symbol.name))?;
        }
        let mut axioms = check.formulas("axiom", &statement.axioms, Tense::Rigid)?;
        for derived in &statement.derived {
            let name = &lookup("symbol", &statement.symbols, derived.symbol.0)?.name;
            check.formula(derived.formula, &[], Tense::State).map_err(within("derived relation", name))?;
            axioms.push(derived.formula);
        }
        let inits = check.formulas("init", &statement.inits, Tense::State)?;
        check.formulas("safety", &statement.safety, Tense::State)?;
        check.formulas("always", &statement.always, Tense::Step)?;
        for transition in &statement.transitions {
            check.transition(transition).map_err(within("transition", &transition.name))?;
        }
        check.assumptions()?;
        check.temporal_symbols()?;
        for property in &statement.properties {
            check.property(property).map_err(within("property", &property.name))?;
        }
        Ok(System { axioms, init: terms.and(inits)? })
    }

    /// What a trace must reach to show that a property is not empty: its trigger. But "whenever the inits,
    /// a and b hold, eventually false" claims that b fails, so it needs only the inits and a.
    pub fn occasion(&self, terms: &mut Terms, property: &Property) -> Result<Term> {
        let whenever = property.whenever.unwrap_or(self.init);
        let never = terms.or([])?;
        match (&terms.node(whenever).op, &terms.node(whenever).args[..]) {
            (Op::And, &[init, assumed, _]) if init == self.init && property.eventually == never => {
                terms.and([init, assumed])
            }
            _ => Ok(whenever),
        }
    }
}

/// The formula of a transition at `args`: its body, and that all it does not modify is unchanged.
pub fn step(
    terms: &mut Terms,
    statement: &Statement,
    transition: &Transition,
    args: &[Term],
) -> Result<Term> {
    terms.check_args(&sorts_of(&transition.params), args)?;
    terms.spend(statement.symbols.len() + statement.derived.len() + transition.modifies.len())?;
    let derived = statement.derived.iter().map(|derived| &derived.symbol);
    let may_change: HashSet<&Symbol> = derived.chain(&transition.modifies).collect();
    let mut parts = vec![terms.admit_formula(transition.body, args, Tense::Step)?];
    for (symbol, decl) in (0..).map(Symbol).zip(&statement.symbols) {
        if decl.mutable && !may_change.contains(&symbol) {
            let point = terms.params(0, &decl.args)?;
            let before = terms.add(Op::Now(symbol), point.clone())?;
            parts.push(terms.equation(Op::Next(symbol), &point, before)?);
        }
    }
    terms.and(parts)
}

struct Check<'a> {
    terms: &'a mut Terms,
    statement: &'a Statement,
    /// How many symbols a formula may use.
    symbols: usize,
}

impl Check<'_> {
    fn sorts(&self, sorts: &[Sort]) -> Result<()> {
        require(sorts.iter().all(|sort| sort.0 as usize <= self.statement.sorts.len()), Error::Vocabulary)
    }

    fn formula(&mut self, formula: Term, scope: &[Sort], most: Tense) -> Result<()> {
        self.sorts(scope)?;
        let params = self.terms.params(0, scope)?;
        self.terms.admit_formula(formula, &params, most)?;
        let summary = self.terms.summary(formula);
        self.sorts(&[Sort(summary.sorts - 1)])?;
        require(summary.symbols as usize <= self.symbols, Error::Vocabulary)
    }

    fn formulas(&mut self, what: &str, formulas: &[Formula], most: Tense) -> Result<Vec<Term>> {
        for (number, formula) in (1..).zip(formulas) {
            self.formula(formula.term, &[], most).map_err(within(what, number))?;
        }
        Ok(formulas.iter().map(|formula| formula.term).collect())
    }

    fn transition(&mut self, transition: &Transition) -> Result<()> {
        for symbol in &transition.modifies {
            lookup("symbol", &self.statement.symbols, symbol.0)?;
        }
        self.formula(transition.body, &sorts_of(&transition.params), Tense::Step)
    }

    fn assumptions(&mut self) -> Result<()> {
        for symbol in self.statement.founded.keys() {
            let decl = lookup("symbol", &self.statement.symbols, symbol.0)?;
            let is_order = matches!(decl.args[..], [one, other] if one == other) && decl.result == Sort::BOOL;
            require(is_order && !decl.mutable, Error::NotCanonical("a well-founded relation"))?;
        }
        for (number, set) in (1..).zip(&self.statement.initially_finite) {
            self.formula(set.member, &set.sorts(), Tense::State).map_err(within("finite init", number))?;
        }
        Ok(())
    }

    /// Lets the formulas from here on use them.
    fn temporal_symbols(&mut self) -> Result<()> {
        while let Some([left, right]) = self.terms.until(Symbol(self.symbols as u32)) {
            let sorts = self.terms.symbols()[self.symbols].args.clone();
            self.formula(left, &sorts, Tense::Step).and(self.formula(right, &sorts, Tense::Step))?;
            self.symbols += 1;
        }
        Ok(())
    }

    fn property(&mut self, property: &Property) -> Result<()> {
        let scope = sorts_of(&property.params);
        for &formula in property.whenever.iter().chain([&property.eventually]) {
            self.formula(formula, &scope, Tense::State)?;
        }
        for Fairness { name, params, formula } in &property.fairness {
            let scope = [&scope[..], &sorts_of(params)].concat();
            self.formula(*formula, &scope, Tense::Step).map_err(within("fairness", name))?;
        }
        Ok(())
    }
}
