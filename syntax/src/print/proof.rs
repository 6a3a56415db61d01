//! Proof blocks, and whole model files.

use std::collections::{HashMap, HashSet};

use kernel::{Argument, Binder, Fact, Formula, Link, Meaning, Method, Op, Property, SortKind, Symbol, Term};
use printer::{
    Block, Declaration, Kind, LINE_COST, Level, Result, Unprintable, insert_definitions, labelled, nameless,
    quoted, sort_line,
};

use super::Printer;
use super::phases::{is_assumed, is_pending_phase};
use crate::model::{Model, Plan};
use crate::source::Origin;

pub(super) fn indented(text: &str) -> String {
    format!("  {}", text.replace('\n', "\n  "))
}

/// A line that serves all proofs, by its number among those of its kind.
#[derive(Clone, Copy)]
pub(super) enum Shared {
    Sort(usize),
    Fact(usize),
    Invariant(usize),
    Ghost(Symbol),
    FiniteSet(usize),
}

pub(crate) fn block(heading: &str, lines: &[String]) -> String {
    let body: String = lines.iter().map(|line| indented(line) + "\n").collect();
    format!("{heading} {{\n{body}}}\n")
}

/// The name of the argument in whose block this one is written. They differ for a phase of a proof that lacks its last part.
pub(super) fn block_name<'m>(model: &'m Model, argument: &'m Argument) -> &'m str {
    let name = &argument.property.name;
    model.origins.phases.get(name).map_or(name, |phase| &phase.block)
}

/// Declarations as the text of a file, with a blank line between groups.
fn layout(declarations: &[Declaration]) -> String {
    let group = |declaration: &Declaration| match declaration.kind {
        Kind::Enum | Kind::Finite | Kind::Structure => Kind::Sort,
        Kind::Derived => Kind::Symbol,
        kind => kind,
    };
    let mut text = String::new();
    for (index, declaration) in declarations.iter().enumerate() {
        let stands_apart = matches!(declaration.kind, Kind::Transition | Kind::Liveness);
        if index > 0 && (stands_apart || group(declaration) != group(&declarations[index - 1])) {
            text.push('\n');
        }
        text += &declaration.text;
        text.push('\n');
    }
    text
}

impl<'a> Printer<'a> {
    /// A ghost stands before the first fact that may use it.
    pub(super) fn shared(&self) -> Vec<Shared> {
        let is_ghost = |(_, meaning): &(&Symbol, &Meaning)| matches!(meaning, Meaning::Ghost { .. });
        let mut ghosts = self.terms.meanings().iter().filter(is_ghost).map(|(&symbol, _)| symbol).peekable();
        let enums =
            (0..self.proof.sorts.len()).filter(|&number| self.proof.sorts[number].kind != SortKind::Int);
        let mut lines: Vec<Shared> = enums.map(Shared::Sort).collect();
        let introduced = |fact: &Fact| match fact {
            Fact::Witness { symbol, .. } | Fact::Define { symbol, .. } => Some(*symbol),
            _ => None,
        };
        let mut next = self.proof.facts.iter().filter_map(introduced).peekable();
        for (number, fact) in self.proof.facts.iter().enumerate() {
            lines.extend(
                std::iter::from_fn(|| ghosts.next_if(|ghost| next.peek().is_none_or(|next| ghost < next)))
                    .map(Shared::Ghost),
            );
            lines.push(Shared::Fact(number));
            next.next_if(|_| introduced(fact).is_some());
        }
        lines.extend(ghosts.map(Shared::Ghost).chain((0..self.proof.finite.len()).map(Shared::FiniteSet)));
        lines.extend((0..self.proof.invariants.len()).map(Shared::Invariant));
        lines
    }

    /// Without the lemmas that search has added. Those only shorten the evidence, and are made again for a written proof.
    pub(super) fn shared_for(&self, model: &Model) -> Vec<Shared> {
        let is_lemma =
            |line| matches!(line, Shared::Fact(number) if matches!(self.proof.facts[number], Fact::Lemma(_)));
        let mut lines = self.shared();
        lines.retain(|&line| !is_lemma(line) || self.origin(model, line).is_some());
        lines
    }

    /// A file with the statement and the proof. It is read back, to make sure that it has the
    /// same statement hash.
    pub fn model_file(self, hints: bool) -> Result<String> {
        let hash = kernel::statement_hash(self.terms, self.statement);
        let (statement, proof) = self.statement_and_proof(hints)?;
        let text = statement + &proof;
        let read = crate::load::parse(&text).map_err(|error| Unprintable::Inexpressible(error.message))?;
        if kernel::statement_hash(&read.terms, &read.statement) != hash {
            return Err(Unprintable::Inexpressible(
                "its terms are not in a form that the reader makes".into(),
            ));
        }
        Ok(text)
    }

    /// The statement with all definitions that it or the proof uses, and the proof.
    pub fn statement_and_proof(mut self, hints: bool) -> Result<(String, String)> {
        let mut declarations = self.base.statement_parts(&|_| true)?;
        let proof = self.whole_proof(hints)?;
        insert_definitions(&mut declarations, self.used_definitions(|_| true)?);
        Ok((layout(&declarations), proof))
    }

    /// The `wanted` definitions that the text so far uses, and those that were made up for its orders.
    fn used_definitions(&mut self, wanted: impl Fn(usize) -> bool) -> Result<Vec<Declaration>> {
        let mut all = self.base.used_definitions(wanted)?;
        for text in self.orders.drain(..) {
            all.push(Declaration { kind: Kind::Definition, name: None, text });
        }
        Ok(all)
    }

    fn whole_proof(&mut self, hints: bool) -> Result<String> {
        let shared = self.shared_lines(self.shared())?;
        let mut text =
            if shared.is_empty() { String::new() } else { format!("\n{}", block("proof", &shared)) };
        let claims: HashSet<&str> =
            self.statement.properties.iter().map(|claim| claim.name.as_str()).collect();
        for argument in self.proof.arguments.iter().filter(|argument| argument.phase.lemma.is_none()) {
            if !claims.contains(argument.property.name.as_str()) {
                text += &format!("\n{}\n", self.base.property(Block::Lemma, &argument.property)?);
            }
            let heading = self.base.counted(format!("\nproof {}", quoted(&argument.property.name)))?;
            let mut names = Vec::new();
            self.base.bind(&mut names, &argument.property.params)?;
            text += &block(&heading, &self.argument(argument, None, &names, hints)?);
        }
        Ok(text)
    }

    /// Blocks to replace those of `model` for these arguments, with the declaration of any lemma
    /// that search made up. The last block also has the facts and invariants that search added; with no
    /// argument to print, a block without a name has them.
    /// The printer must have the model's definitions.
    pub fn proof_blocks(mut self, model: &Model, arguments: &[u32], hints: bool) -> Result<String> {
        let origins = &model.origins;
        let mut blocks = Vec::new();
        let mut found = Vec::new();
        let mut by_block: HashMap<Option<&str>, Vec<Shared>> = HashMap::new();
        let arguments = self.in_blocks(model, arguments);
        let last = arguments.last().copied();
        for line in self.shared_for(model) {
            let origin = self.origin(model, line);
            let block =
                origin.map_or(last.map(|last| block_name(model, last)), |origin| origin.block.as_deref());
            match (origin, last) {
                (None, None) => found.push(line),
                _ => by_block.entry(block).or_default().push(line),
            }
        }
        if self.proof.arguments.is_empty() && self.proof.invariants.len() > model.proof.invariants.len() {
            let lines = self.shared_lines(found)?;
            blocks.push(block("proof", &Vec::from_iter(self.orders.drain(..).chain(lines))));
        }
        for argument in arguments {
            let property = &argument.property;
            let name = block_name(model, argument);
            let (lemma, names) = self.heading(model, property)?;
            blocks.extend(lemma.map(|text| text + "\n"));
            let mut lines = self.shared_lines(by_block.remove(&Some(name)).unwrap_or_default())?;
            let owner = origins.fixed.get(name);
            if let (Some(owner), Some(whenever)) =
                (owner.and_then(|owner| origins.sketch_numbers.get(owner)), property.whenever)
            {
                let fixed =
                    names.iter().zip(&property.params).skip(model.sketches[*owner].property.params.len());
                let fixed: Vec<String> = fixed
                    .map(|(name, param)| format!("{name}: {}", self.base.sort_name(param.sort)))
                    .collect();
                lines.push(format!(
                    "fix {}. {}",
                    fixed.join(", "),
                    self.base.term(&names, self.terms.node(whenever).args[1])?
                ));
            }
            lines.extend(self.argument(argument, Some(model), &names, hints)?);
            let is_local =
                |number: usize| origins.definitions.get(number).is_none_or(|origin| origin.block.is_some());
            lines.splice(
                ..0,
                self.used_definitions(is_local)?.into_iter().map(|Declaration { text, .. }| text),
            );
            blocks.push(block(&format!("proof {}", quoted(owner.map_or(name, String::as_str))), &lines));
        }
        Ok(blocks.join("\n"))
    }

    /// Those of the arguments that have a block of their own. That of a property with `fix` is its lemma's,
    /// and a phase stands in the block of what rests on it.
    pub(super) fn in_blocks(&self, model: &Model, numbers: &[u32]) -> Vec<&'a Argument> {
        let all = &self.proof.arguments;
        let mut seen = HashSet::new();
        let written = |argument: &'a Argument| {
            let is_its_lemma = |other: &&Argument| {
                model.origins.fixed.get(&other.property.name) == Some(&argument.property.name)
            };
            let may_have_one = matches!(argument.method, Method::Chain(_)) && !model.origins.fixed.is_empty();
            all.iter().take_while(|_| may_have_one).find(is_its_lemma).unwrap_or(argument)
        };
        let owners = numbers.iter().filter_map(|&number| self.owners.get(number as usize));
        let arguments = owners.map(|&owner| &all[owner as usize]).map(written);
        arguments.filter(|argument| seen.insert(&argument.property.name)).collect()
    }

    /// `None` for a line that search has added.
    pub(super) fn origin<'m>(&self, model: &'m Model, line: Shared) -> Option<&'m Origin> {
        let origins = &model.origins;
        match line {
            Shared::Sort(number) => origins.sorts.get(number),
            Shared::Fact(number) => model.fact_origin(&self.proof.facts[number]),
            Shared::Invariant(number) => origins.invariants.get(model.statement.safety.len() + number),
            Shared::Ghost(symbol) => origins.ghosts.get(&symbol),
            Shared::FiniteSet(number) => origins.finite_sets.get(number),
        }
    }

    /// The property's declaration, if search made it up, and the names of its parameters in its block.
    pub(super) fn heading(
        &mut self,
        model: &Model,
        property: &Property,
    ) -> Result<(Option<String>, Vec<String>)> {
        if model.sketch_of(property).is_some() {
            return Ok((None, property.params.iter().map(|param| quoted(&param.name)).collect()));
        }
        // A declaration cannot see the definitions of a block.
        let global = model.origins.definitions.iter().take_while(|origin| origin.block.is_none());
        self.base.fold_first(global.count());
        let declaration = self.base.property(Block::Lemma, property)?;
        let mut names = Vec::new();
        self.base.fold_first(self.base.definitions().len());
        self.base.bind(&mut names, &property.params)?;
        Ok((Some(declaration), names))
    }

    pub(super) fn shared_lines(&mut self, chosen: impl IntoIterator<Item = Shared>) -> Result<Vec<String>> {
        let proof = self.proof;
        let line = |line| {
            self.base.spend(LINE_COST)?;
            match line {
                Shared::Sort(number) => self.base.counted(sort_line(&proof.sorts[number])),
                Shared::Fact(number) => self.fact(&proof.facts[number]),
                Shared::Invariant(number) => self.proof_formula("invariant", &proof.invariants[number]),
                Shared::Ghost(symbol) => self.ghost(symbol),
                Shared::FiniteSet(number) => self.finite_set(&proof.finite[number]),
            }
        };
        chosen.into_iter().map(line).collect()
    }

    fn proof_formula(&mut self, keyword: &str, formula: &Formula) -> Result<String> {
        let heading = self.base.counted(labelled(keyword, self.base.proof_label(formula)))?;
        Ok(format!("{heading} {}", self.base.step_term(&[], formula.term)?))
    }

    fn fact(&mut self, fact: &Fact) -> Result<String> {
        let mut names = Vec::new();
        Ok(match fact {
            Fact::Lemma(lemma) => self.proof_formula("lemma", lemma)?,
            Fact::Least { params, tuple, order, member } => {
                let declared = self.base.bind_optional(&mut names, params)?;
                let sorts: Vec<_> = tuple.iter().map(|binder| binder.sort).collect();
                let order = self.order(params, &names, &sorts, *order)?;
                let tuple = self.base.bind(&mut names, tuple)?;
                format!("least{declared}[{tuple} by {order}]({})", self.base.term(&names, *member)?)
            }
            Fact::Pigeonhole { params, element, image } => {
                let params = self.base.bind_optional(&mut names, params)?;
                let element = self.base.bind(&mut names, std::slice::from_ref(element))?;
                format!("pigeonhole{params}[{element}]({})", self.base.term(&names, *image)?)
            }
            Fact::Witness { symbol, such_that } => {
                let decl = &self.terms.symbols()[symbol.0 as usize];
                let params = self.base.bind_optional(&mut names, &nameless(&decl.args))?;
                let value = self.base.bind(&mut names, &nameless(&[decl.result]))?;
                format!(
                    "witness {}{params} = choose {value}. {}",
                    quoted(&decl.name),
                    self.base.term(&names, *such_that)?
                )
            }
            Fact::Define { symbol, body } => {
                let decl = &self.terms.symbols()[symbol.0 as usize];
                let params = self.base.bind(&mut names, &nameless(&decl.args))?;
                let result = self.base.counted(self.base.result_sort(decl.result))?;
                format!(
                    "defined {}({params}){result} = {}",
                    quoted(&decl.name),
                    self.base.term(&names, *body)?
                )
            }
        })
    }

    /// The name and parameters of an assumption, numbered like the `helpful` formulas.
    pub(super) fn assumption<'p>(
        proof: &'p kernel::Proof,
        argument: &'p Argument,
        number: usize,
    ) -> Option<(&'p str, &'p [Binder])> {
        let fairness = &argument.property.fairness;
        if let Some(fair) = fairness.get(number) {
            return Some((&fair.name, &fair.params));
        }
        let used = &proof.arguments[*argument.uses.get(number - fairness.len())? as usize].property;
        Some((&used.name, &used.params))
    }

    /// The lines of a block in which the property's parameters have these `names`. With a model, the proof may be partial.
    fn argument(
        &mut self,
        argument: &'a Argument,
        model: Option<&Model>,
        names: &[String],
        hints: bool,
    ) -> Result<Vec<String>> {
        let group = self.group(argument)?;
        let owner = model.map_or(&*argument.property.name, |model| block_name(model, argument));
        let mut pending = group.pending();
        let mut phases = Vec::new();
        for &phase in group.phases.iter().filter(|phase| !is_pending_phase(self.terms, phase)) {
            let is_only_assumed = is_assumed(self.terms, phase) && !std::ptr::eq(phase, argument);
            let sketch = model.and_then(|model| Some(&model.sketches[model.sketch_of(&phase.property)?]));
            match sketch.filter(|_| is_only_assumed).map(|sketch| &sketch.plan) {
                Some(Plan::Ranked { pending: written, .. }) if !written.is_empty() => {
                    pending.splice(..0, written.iter().copied());
                }
                Some(_) => phases.push(self.phase_heading(owner, phase, names)? + "  # as written"),
                None => phases.push(self.phase(owner, phase, names, hints)?),
            }
        }
        let has_phases = !phases.is_empty();
        let mut lines = self.uses(&group.uses())?;
        lines.extend(self.pending_lines(names, &pending)?);
        lines.extend(phases);
        let Some(last) = group.last else { return Ok(lines) };
        match &last.method {
            Method::Chain(links) => lines.push(self.chain(names, links)?),
            Method::Ranked { .. } if has_phases => lines.extend(self.progress_lines(last, names, hints)?),
            Method::Ranked { helpful, ranking, .. } => {
                lines.extend(self.helpful(last, names, helpful)?);
                lines.push(format!("rank {}", self.ranking(&last.property.params, names, ranking, hints)?));
            }
        }
        Ok(lines)
    }

    pub(super) fn uses(&mut self, numbers: &[u32]) -> Result<Vec<String>> {
        let line = |&number: &u32| {
            let name = quoted(&self.proof.arguments[number as usize].property.name);
            self.base.spend(LINE_COST + name.len()).map(|()| format!("use {name}"))
        };
        numbers.iter().map(line).collect()
    }

    pub(super) fn chain(&mut self, names: &[String], links: &[Link]) -> Result<String> {
        let mut parts = Vec::new();
        for link in links {
            let property = &self.proof.arguments[link.argument as usize].property;
            let name = quoted(&property.name);
            let mut args = self.base.term_list(names, &link.args)?;
            for _ in link.args.len()..property.params.len() {
                self.base.spend(3)?;
                args += if args.is_empty() { "*" } else { ", *" };
            }
            self.base.spend(name.len())?;
            parts.push(if args.is_empty() { name } else { format!("{name}({args})") });
        }
        Ok(format!("chain {}", parts.join(", ")))
    }

    pub(super) fn pending_lines(&mut self, names: &[String], formulas: &[Term]) -> Result<Vec<String>> {
        let line = |&formula: &Term| {
            self.base.spend(LINE_COST)?;
            Ok(format!("pending {}", self.base.term(names, formula)?))
        };
        formulas.iter().map(line).collect()
    }

    pub(super) fn helpful(
        &mut self,
        argument: &Argument,
        outer: &[String],
        formulas: &[Term],
    ) -> Result<Vec<String>> {
        let terms = self.terms;
        let is = |op: Op, formula: Term| terms.node(formula).op == op && terms.node(formula).args.is_empty();
        let assumptions = (0..).map_while(|number| Self::assumption(self.proof, argument, number));
        let mut assumptions: Vec<_> = assumptions.map(|(name, params)| (quoted(name), params)).collect();
        let (formulas, awaited) = formulas.split_at(assumptions.len().max(1).min(formulas.len()));
        if assumptions.is_empty()
            && !(awaited.is_empty() && formulas.iter().all(|&formula| is(Op::And, formula)))
        {
            assumptions.push(("true".into(), &[]));
        }
        // An assumption without a line is never helpful, provided that some other has one.
        let none_helps = awaited.is_empty() && formulas.iter().all(|&formula| is(Op::Or, formula));
        let mut lines = Vec::new();
        let mut names = outer.to_vec();
        for ((name, params), &formula) in assumptions.into_iter().zip(formulas) {
            if none_helps || !is(Op::Or, formula) {
                self.base.spend(LINE_COST + name.len())?;
                names.truncate(outer.len());
                let params = self.base.bind_optional(&mut names, params)?;
                lines.push(format!("helpful {name}{params}: {}", self.base.term(&names, formula)?));
            }
        }
        for &formula in awaited {
            lines.push(self.awaited(outer, formula)?);
        }
        Ok(lines)
    }

    /// The `await` line for a further `helpful` formula.
    pub(super) fn awaited(&mut self, outer: &[String], formula: Term) -> Result<String> {
        let terms = self.terms;
        let mut names = outer.to_vec();
        let mut text = String::from("await ");
        let (sorts, helps) = match &terms.node(formula).op {
            Op::Forall(sorts) => (&sorts[..], terms.node(formula).args[0]),
            _ => (&[][..], formula),
        };
        self.base.spend(LINE_COST + outer.len())?;
        if !sorts.is_empty() {
            text += &format!("{}: ", self.base.bind_optional(&mut names, &nameless(sorts))?);
        }
        let parts = Some(terms.node(helps))
            .filter(|node| node.op == Op::And)
            .map_or(std::slice::from_ref(&helps), |node| &node.args);
        let bound = &names[outer.len()..];
        for (index, &part) in parts.iter().enumerate() {
            let separator = ["", " when ", " & "][index.min(2)];
            self.base.spend(separator.len())?;
            text += separator;
            let least = if index == 0 || parts.len() == 2 { Level::Open } else { Level::Equal };
            text += &self.base.subterm(outer, bound, part, least)?;
        }
        Ok(text)
    }
}
