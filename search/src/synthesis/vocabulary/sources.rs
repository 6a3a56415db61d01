//! Fills the pool with the atoms that the model suggests. An atom that is added here serves both lemmas and rankings.

use kernel::{Definition, Node, Op, Result, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

use super::atom::{AtomKind, AtomOrigin, Template};
use super::comparisons::add_comparisons;
use super::conserved::equations;
use super::pool::{AtomPool, first_unused, has_quantifier, is_indexed};
use crate::base::cap::AtMost;
use crate::base::sorts::sorts;
use crate::base::{enum_values, guard, has_free_size, is_enum, tuning};
use crate::instance::measure::measured_terms;
use crate::instance::sorts_of;
use crate::synthesis::samples::{Wait, WrittenSystem};

pub struct Suggestions {
    pub pool: AtomPool,
    /// The relations and the definitions: the formulas that may be orders or sets.
    pub named: Vec<Template>,
}

pub fn suggestions(
    terms: &mut Terms,
    system: &WrittenSystem,
    definitions: &[Definition],
) -> Result<Suggestions> {
    let first = system.params().len();
    let mut sources = Sources {
        terms,
        first,
        pool: AtomPool::new(first),
        named: Vec::new(),
        harvested: FxHashSet::default(),
    };
    let symbols = sources.signature()?;
    sources.definitions(definitions)?;
    if let Some(wait) = &system.wait {
        sources.property(wait)?;
    }
    for (step, sorts) in &system.dynamics.steps {
        sources.transition(*step, sorts)?;
    }
    for &invariant in &system.invariants {
        sources.harvest(invariant, AtomOrigin::Invariant)?;
    }
    if sources.terms.int().is_some() {
        sources.integers(system)?;
    }
    sources.projections(&symbols)?;
    if tuning().joined_atoms {
        sources.joins()?;
    }
    Ok(Suggestions { pool: sources.pool, named: sources.named })
}

struct Sources<'a> {
    terms: &'a mut Terms,
    /// The number of the property's parameters.
    first: usize,
    pool: AtomPool,
    named: Vec<Template>,
    harvested: FxHashSet<Term>,
}

impl Sources<'_> {
    /// Adds an atom that is made from others.
    fn derive(&mut self, formula: Term, kind: AtomKind) -> Result<()> {
        self.pool.add(self.terms, formula, kind.found_in(AtomOrigin::Search))
    }

    fn is_mutable(&self, template: &Template) -> bool {
        self.terms.tense(template.formula) == Tense::State
    }

    /// Adds the equalities, and the simplest facts about each symbol. Returns those facts.
    fn signature(&mut self) -> Result<Vec<Template>> {
        let terms = &mut *self.terms;
        let mut facts = Vec::new();
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
            let args = terms.params(self.first, &decl.args)?;
            let value = terms.add(Op::Now(symbol), args)?;
            if decl.result == Sort::BOOL {
                let template = Template { formula: value, sorts: decl.args };
                self.named.push(template.clone());
                facts.push((template, AtomKind::Relation));
            } else if is_enum(terms, decl.result) {
                for result in enum_values(terms, decl.result)? {
                    let formula = terms.equal(value, result)?;
                    facts.push((Template { formula, sorts: decl.args.clone() }, AtomKind::EnumTest));
                }
            } else if terms.int() != Some(decl.result) || is_indexed(terms) {
                let result = terms.params(self.first + decl.args.len(), &[decl.result])?[0];
                let formula = terms.equal(value, result)?;
                let sorts = [&decl.args[..], &[decl.result]].concat();
                let kind = if decl.mutable { AtomKind::MutableValue } else { AtomKind::RigidValue };
                facts.push((Template { formula, sorts }, kind));
            }
        }
        for sort in sorts(terms).filter(|&sort| sort != Sort::BOOL) {
            let pair = terms.params(self.first, &[sort; 2])?;
            let equal = terms.equal(pair[0], pair[1])?;
            let kind = if has_free_size(terms, sort) { AtomKind::Equality } else { AtomKind::EnumEquality };
            self.pool.add(terms, equal, kind.found_in(AtomOrigin::Signature))?;
        }
        for (fact, kind) in &facts {
            self.pool.add(terms, fact.formula, kind.found_in(AtomOrigin::Signature))?;
        }
        Ok(facts.into_iter().map(|(fact, _)| fact).collect())
    }

    fn definitions(&mut self, definitions: &[Definition]) -> Result<()> {
        let terms = &mut *self.terms;
        for Definition { params, body, .. } in definitions {
            if terms.sort(*body) != Sort::BOOL || terms.tense(*body) > Tense::State {
                continue;
            }
            let sorts = sorts_of(params);
            let open = terms.params(self.first, &sorts)?;
            let Ok(formula) = terms.substitute(*body, &open) else { continue };
            self.named.push(Template { formula, sorts });
            let is_adjacency = tuning().dear_adjacency
                && terms.tense(formula) == Tense::Rigid
                && has_quantifier(terms, formula);
            let kind = if is_adjacency { AtomKind::Adjacency } else { AtomKind::Definition };
            self.pool.add_opened(terms, formula, kind.found_in(AtomOrigin::Definition))?;
        }
        Ok(())
    }

    fn property(&mut self, wait: &Wait) -> Result<()> {
        let sketched = wait.helpful.iter().flatten().copied().chain(measured_terms(&wait.rank));
        let stated = [wait.eventually, wait.whenever].into_iter().chain(sketched);
        let fairness = wait.assumptions.iter().map(|assumption| assumption.met);
        for formula in stated.chain(wait.pending.iter().copied()).chain(fairness) {
            self.harvest(formula, AtomOrigin::Property)?;
        }
        Ok(())
    }

    fn transition(&mut self, step: Term, sorts: &[Sort]) -> Result<()> {
        let origin = AtomOrigin::Transition;
        let args = self.terms.params(self.first, sorts)?;
        let step = self.terms.substitute(step, &args)?;
        self.harvest(step, origin)?;
        let guard = guard(self.terms, step)?;
        self.pool.add_opened(self.terms, guard, AtomKind::Guard.found_in(origin))?;
        let used = subterms(self.terms, [guard]);
        for kept in 0..=args.len() {
            let hidden = (0..args.len()).filter(|&index| index != kept).map(|index| args[index]);
            let hidden: Vec<Term> = hidden.filter(|arg| used.contains(arg)).collect();
            let enabled = self.terms.exists(&hidden, guard)?;
            self.pool.add_opened(self.terms, enabled, AtomKind::Enabled.found_in(origin))?;
        }
        Ok(())
    }

    fn integers(&mut self, system: &WrittenSystem) -> Result<()> {
        self.harvest(system.dynamics.init, AtomOrigin::Invariant)?;
        add_comparisons(self.terms, self.first, &mut self.pool)?;
        for (step, sorts) in &system.dynamics.steps {
            let args = self.terms.params(self.first, sorts)?;
            let step = self.terms.substitute(*step, &args)?;
            for entry in written_entries(self.terms, step)? {
                self.pool.add_opened(
                    self.terms,
                    entry,
                    AtomKind::Compared.found_in(AtomOrigin::Transition),
                )?;
            }
        }
        for equation in equations(self.terms, system, self.first)? {
            self.derive(equation, AtomKind::Conserved)?;
        }
        Ok(())
    }

    /// Adds each one-state subformula.
    fn harvest(&mut self, term: Term, origin: AtomOrigin) -> Result<()> {
        if self.harvested.len() >= 4 * tuning().harvested_formulas.limit
            || !tuning().harvested_formulas.has_room(self.pool.atoms().len())
            || !self.harvested.insert(term)
        {
            return Ok(());
        }
        let terms = &mut *self.terms;
        let Node { op, args } = terms.node(term).clone();
        if terms.sort(term) == Sort::BOOL && terms.tense(term) <= Tense::State && op != Op::Not {
            let kind = match op {
                Op::Now(_) | Op::Eq | Op::AtMost if args.iter().all(|&arg| terms.sort(arg) != Sort::BOOL) => {
                    AtomKind::AtomicPart
                }
                Op::Forall(_) => AtomKind::QuantifiedPart,
                _ => AtomKind::CompoundPart,
            };
            self.pool.add_opened(terms, term, kind.found_in(origin))?;
        }
        if let Op::Forall(sorts) | Op::Sum(sorts) = op {
            let variables = terms.params(first_unused(terms, term, self.first), &sorts)?;
            let body = terms.instantiate(term, &variables)?;
            return self.harvest(body, origin);
        }
        args.into_iter().try_for_each(|arg| self.harvest(arg, origin))
    }

    /// Adds "for some value" and "for all values" of each variable, and of all at once.
    fn projections(&mut self, symbols: &[Template]) -> Result<()> {
        let mutable: Vec<Template> =
            symbols.iter().chain(&self.named).filter(|one| self.is_mutable(one)).cloned().collect();
        for template in mutable {
            let open = self.terms.params(self.first, &template.sorts)?;
            for hidden in open.chunks(1).chain([&open[..]]) {
                let some = self.terms.exists(hidden, template.formula)?;
                let all = self.terms.forall(hidden, template.formula)?;
                self.derive(some, AtomKind::ForSome)?;
                self.derive(all, AtomKind::ForAll)?;
            }
        }
        Ok(())
    }

    /// Adds what can be said by following a binary relation, from either end.
    fn joins(&mut self) -> Result<()> {
        let is_link = |template: &&Template| {
            template.sorts.len() == 2 && matches!(self.terms.node(template.formula).op, Op::Now(_))
        };
        let links: Vec<Template> =
            self.named.iter().filter(is_link).at_most(tuning().linking_relations).cloned().collect();
        let basic = self.pool.atoms().iter().filter(|atom| atom.class.is_basic()).map(|atom| &atom.template);
        let facts: Vec<Template> = basic
            .filter(|fact| matches!(fact.sorts.len(), 1 | 2))
            .at_most(tuning().joined_facts)
            .cloned()
            .collect();
        for link in &links {
            for far in [0, 1] {
                facts.iter().try_for_each(|fact| self.join(link, far, fact))?;
                if link.sorts[0] != link.sorts[1] {
                    self.compare_values(link, far, &links)?;
                }
            }
        }
        Ok(())
    }

    /// Adds "the link leads to an element, at its argument `far`, of which the fact holds".
    fn join(&mut self, link: &Template, far: usize, fact: &Template) -> Result<()> {
        let end = self.terms.params(self.first, &link.sorts)?[far];
        for shared in (0..fact.sorts.len()).filter(|&index| fact.sorts[index] == link.sorts[far]) {
            let mut args = self.terms.params(self.first + 2, &fact.sorts)?;
            args[shared] = end;
            let there = fact.at(self.terms, self.first, &args)?;
            let cases = match fact.sorts.len() {
                1 if self.is_mutable(fact) => vec![there, self.terms.not(there)?],
                2 if self.is_mutable(link) && self.terms.node(fact.formula).op != Op::Eq => vec![there],
                _ => Vec::new(),
            };
            for case in cases {
                let both = self.terms.and([link.formula, case])?;
                let joined = self.terms.exists(&[end], both)?;
                self.derive(joined, AtomKind::Joined)?;
            }
        }
        Ok(())
    }

    /// Takes the link for a function into its argument `far`, and compares two of its values by each other link.
    fn compare_values(&mut self, link: &Template, far: usize, links: &[Template]) -> Result<()> {
        let end = self.terms.params(self.first, &link.sorts)?[far];
        let compares =
            |other: &&Template| other.sorts == [link.sorts[far]; 2] && other.formula != link.formula;
        for other in links.iter().filter(compares) {
            let second = self.terms.params(self.first + 2, &link.sorts)?;
            let parts = [
                link.formula,
                link.at(self.terms, self.first, &second)?,
                other.at(self.terms, self.first, &[end, second[far]])?,
            ];
            let all = self.terms.and(parts)?;
            let compared = self.terms.exists(&[end, second[far]], all)?;
            self.derive(compared, AtomKind::ComparedValues)?;
        }
        Ok(())
    }
}

/// For each assignment `f(i) := v` at an integer, the formula `f(i) = v`.
fn written_entries(terms: &mut Terms, step: Term) -> Result<Vec<Term>> {
    let mut entries = Vec::new();
    for part in subterms(terms, [step]) {
        let Node { op: Op::Ite, args } = terms.node(part).clone() else { continue };
        let (test, kept) = (terms.node(args[0]).clone(), terms.node(args[2]).clone());
        let (Op::Eq, Op::Now(_), &[index]) = (test.op, &kept.op, &kept.args[..]) else { continue };
        let place = test.args.iter().find(|&&side| side != index && terms.is_closed(side));
        if let Some(&place) =
            place.filter(|_| terms.int() == Some(terms.sort(index)) && terms.is_closed(args[1]))
        {
            let entry = terms.add(kept.op, vec![place])?;
            entries.push(terms.equal(entry, args[1])?);
        }
    }
    entries.retain(|&entry| terms.tense(entry) == Tense::State);
    Ok(entries)
}
