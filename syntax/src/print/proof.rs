//! Proof blocks, and whole model files.

use std::collections::{HashMap, HashSet};

use kernel::{Argument, Binder, Fact, Formula, Method, Op, Term};

use super::names::{nameless, quoted};
use super::statement::{Declaration, labelled, layout, sort_line};
use super::{LINE_COST, Printer, Result, Unprintable};
use crate::model::Model;

pub(super) fn indented(text: &str) -> String {
    format!("  {}", text.replace('\n', "\n  "))
}

/// A line that serves all proofs, by its number among those of its kind.
#[derive(Clone, Copy)]
enum Shared {
    Sort(usize),
    Fact(usize),
    Invariant(usize),
}

fn shared(proof: &kernel::Proof) -> impl Iterator<Item = Shared> {
    let (sorts, facts) = ((0..proof.sorts.len()).map(Shared::Sort), (0..proof.facts.len()).map(Shared::Fact));
    sorts.chain(facts).chain((0..proof.invariants.len()).map(Shared::Invariant))
}

fn block(heading: &str, lines: &[String]) -> String {
    let body: String = lines.iter().map(|line| indented(line) + "\n").collect();
    format!("{heading} {{\n{body}}}\n")
}

impl Printer<'_> {
    /// A file with the statement and the proof. It is read back, to make sure that it has the
    /// same statement hash.
    pub fn model_file(self, hints: bool) -> Result<String> {
        let hash = kernel::statement_hash(self.terms, self.statement);
        let (statement, proof) = self.statement_and_proof(hints)?;
        let text = statement + &proof;
        let read = crate::parse(&text).map_err(|error| Unprintable::Inexpressible(error.message))?;
        if kernel::statement_hash(&read.terms, &read.statement) != hash {
            return Err(Unprintable::Inexpressible(
                "its terms are not in a form that the reader makes".into(),
            ));
        }
        Ok(text)
    }

    /// The statement with all definitions that it or the proof uses, and the proof.
    pub fn statement_and_proof(mut self, hints: bool) -> Result<(String, String)> {
        let mut declarations = self.statement_parts(&|_| true)?;
        let proof = self.whole_proof(hints)?;
        self.add_definitions(&mut declarations)?;
        Ok((layout(&declarations), proof))
    }

    fn whole_proof(&mut self, hints: bool) -> Result<String> {
        let shared = self.shared_lines(shared(self.proof))?;
        let mut text =
            if shared.is_empty() { String::new() } else { format!("\n{}", block("proof", &shared)) };
        let claims: HashSet<&str> =
            self.statement.properties.iter().map(|claim| claim.name.as_str()).collect();
        for argument in &self.proof.arguments {
            if !claims.contains(argument.property.name.as_str()) {
                text += &format!("\n{}\n", self.property("lemma", &argument.property)?);
            }
            let heading = self.counted(format!("\nproof {}", quoted(&argument.property.name)))?;
            let mut names = Vec::new();
            self.bind(&mut names, &argument.property.params)?;
            text += &block(&heading, &self.argument(argument, &names, hints)?);
        }
        Ok(text)
    }

    /// Blocks to replace those of `model` for these arguments, with the declaration of any lemma
    /// that search made up. The last block also has the facts and invariants that search added.
    /// The printer must have the model's definitions.
    pub fn proof_blocks(mut self, model: &Model, arguments: &[u32], hints: bool) -> Result<String> {
        let (origins, mut blocks) = (&model.origins, Vec::new());
        let mut by_block: HashMap<Option<&str>, Vec<Shared>> = HashMap::new();
        let last = arguments.last().and_then(|&last| self.proof.arguments.get(last as usize));
        for line in shared(self.proof) {
            let origin = match line {
                Shared::Sort(number) => origins.sorts.get(number),
                Shared::Fact(number) => model.fact_origin(&self.proof.facts[number]),
                Shared::Invariant(number) => origins.invariants.get(model.statement.safety.len() + number),
            };
            let block =
                origin.map_or(last.map(|last| &*last.property.name), |origin| origin.block.as_deref());
            by_block.entry(block).or_default().push(line);
        }
        for &number in arguments {
            let Some(argument) = self.proof.arguments.get(number as usize) else { continue };
            let property = &argument.property;
            let mut names = Vec::new();
            if model.sketch_of(property).is_some() {
                names.extend(property.params.iter().map(|param| quoted(&param.name)));
            } else {
                // A declaration cannot see the definitions of a block.
                self.foldable = 0;
                blocks.push(self.property("lemma", property)? + "\n");
                self.foldable = self.definitions.len();
                self.bind(&mut names, &property.params)?;
            }
            let mut lines = self.shared_lines(by_block.remove(&Some(&*property.name)).unwrap_or_default())?;
            lines.extend(self.argument(argument, &names, hints)?);
            let is_local =
                |number: usize| origins.definitions.get(number).is_none_or(|origin| origin.block.is_some());
            lines.splice(
                ..0,
                self.used_definitions(is_local)?.into_iter().map(|Declaration { text, .. }| text),
            );
            blocks.push(block(&format!("proof {}", quoted(&property.name)), &lines));
        }
        Ok(blocks.join("\n"))
    }

    fn shared_lines(&mut self, chosen: impl IntoIterator<Item = Shared>) -> Result<Vec<String>> {
        let proof = self.proof;
        let line = |line| {
            self.spend(LINE_COST)?;
            match line {
                Shared::Sort(number) => self.counted(sort_line(&proof.sorts[number])),
                Shared::Fact(number) => self.fact(&proof.facts[number]),
                Shared::Invariant(number) => self.proof_formula("invariant", &proof.invariants[number]),
            }
        };
        chosen.into_iter().map(line).collect()
    }

    fn proof_formula(&mut self, keyword: &str, formula: &Formula) -> Result<String> {
        let heading = self.counted(labelled(keyword, self.proof_label(formula)))?;
        Ok(format!("{heading} {}", self.step_term(&[], formula.term)?))
    }

    fn fact(&mut self, fact: &Fact) -> Result<String> {
        let mut names = Vec::new();
        Ok(match fact {
            Fact::Lemma(lemma) => self.proof_formula("lemma", lemma)?,
            Fact::Least { params, tuple, order, member } => {
                let declared = self.bind_optional(&mut names, params)?;
                let sorts: Vec<_> = tuple.iter().map(|binder| binder.sort).collect();
                let order = self.order(params, &names, &sorts, *order)?;
                let tuple = self.bind(&mut names, tuple)?;
                format!("least{declared}[{tuple} by {order}]({})", self.term(&names, *member)?)
            }
            Fact::Pigeonhole { params, element, image } => {
                let params = self.bind_optional(&mut names, params)?;
                let element = self.bind(&mut names, std::slice::from_ref(element))?;
                format!("pigeonhole{params}[{element}]({})", self.term(&names, *image)?)
            }
            Fact::Witness { symbol, such_that } => {
                let decl = &self.terms.symbols()[symbol.0 as usize];
                let params = self.bind_optional(&mut names, &nameless(&decl.args))?;
                let value = self.bind(&mut names, &nameless(&[decl.result]))?;
                format!(
                    "witness {}{params} = choose {value}. {}",
                    quoted(&decl.name),
                    self.term(&names, *such_that)?
                )
            }
            Fact::Define { symbol, body } => {
                let decl = &self.terms.symbols()[symbol.0 as usize];
                let (params, result) = (
                    self.bind(&mut names, &nameless(&decl.args))?,
                    self.counted(self.result_sort(decl.result))?,
                );
                format!("defined {}({params}){result} = {}", quoted(&decl.name), self.term(&names, *body)?)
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

    /// The lines of a block in which the property's parameters have these `names`.
    fn argument(&mut self, argument: &Argument, names: &[String], hints: bool) -> Result<Vec<String>> {
        let proof = self.proof;
        let name_of = |number: u32| quoted(&proof.arguments[number as usize].property.name);
        let mut lines = Vec::new();
        for &used in &argument.uses {
            lines.push(format!("use {}", name_of(used)));
            self.spend(LINE_COST + name_of(used).len())?;
        }
        match &argument.method {
            Method::Chain(links) => {
                let mut parts = Vec::new();
                for link in links {
                    let (name, args) = (name_of(link.argument), self.term_list(names, &link.args)?);
                    self.spend(name.len())?;
                    parts.push(if args.is_empty() { name } else { format!("{name}({args})") });
                }
                lines.push(format!("chain {}", parts.join(", ")));
            }
            Method::Ranked { pending, helpful, ranking } => {
                for &formula in pending {
                    self.spend(LINE_COST)?;
                    lines.push(format!("pending {}", self.term(names, formula)?));
                }
                lines.extend(self.helpful(argument, names, helpful)?);
                lines.push(format!(
                    "rank {}",
                    self.ranking(&argument.property.params, names, ranking, hints)?
                ));
            }
        }
        Ok(lines)
    }

    fn helpful(&mut self, argument: &Argument, outer: &[String], formulas: &[Term]) -> Result<Vec<String>> {
        let terms = self.terms;
        let is = |op: Op, formula: Term| terms.node(formula).op == op && terms.node(formula).args.is_empty();
        let assumptions = (0..).map_while(|number| Self::assumption(self.proof, argument, number));
        let mut assumptions: Vec<_> = assumptions.map(|(name, params)| (quoted(name), params)).collect();
        if assumptions.is_empty() && !formulas.iter().all(|&formula| is(Op::And, formula)) {
            assumptions.push(("true".into(), &[]));
        }
        // An assumption without a line is never helpful, provided that some other has one.
        let none_helps = formulas.iter().all(|&formula| is(Op::Or, formula));
        let (mut lines, mut names) = (Vec::new(), outer.to_vec());
        for ((name, params), &formula) in assumptions.into_iter().zip(formulas) {
            if none_helps || !is(Op::Or, formula) {
                self.spend(LINE_COST + name.len())?;
                names.truncate(outer.len());
                let params = self.bind_optional(&mut names, params)?;
                lines.push(format!("helpful {name}{params}: {}", self.term(&names, formula)?));
            }
        }
        Ok(lines)
    }
}
