//! Proof blocks, and whole model files.

use kernel::{Argument, Binder, Fact, Formula, Method, Op, Term};

use super::names::{nameless, quoted};
use super::statement::{Declaration, labelled, layout, sort_line};
use super::{Printer, Result, Unprintable};
use crate::model::{Model, Origin};

pub(super) fn indented(text: &str) -> String {
    format!("  {}", text.replace('\n', "\n  "))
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
        let shared = self.shared_lines(|_| true, |_| true, |_| true)?;
        let mut text =
            if shared.is_empty() { String::new() } else { format!("\n{}", block("proof", &shared)) };
        let claims: std::collections::HashSet<&str> =
            self.statement.properties.iter().map(|claim| claim.name.as_str()).collect();
        for argument in &self.proof.arguments {
            if !claims.contains(argument.property.name.as_str()) {
                text += &format!("\n{}\n", self.property("lemma", &argument.property)?);
            }
            let heading = format!("\nproof {}", quoted(&argument.property.name));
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
        for &number in arguments {
            let Some(argument) = self.proof.arguments.get(number as usize) else { continue };
            let (property, is_last) = (&argument.property, arguments.last() == Some(&number));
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
            let belongs = |origin: Option<&Origin>| {
                origin.map_or(is_last, |origin| origin.block.as_ref() == Some(&property.name))
            };
            let mut lines = self.shared_lines(
                |sort| belongs(origins.sorts.get(sort)),
                |fact| belongs(model.fact_origin(fact)),
                |invariant| belongs(origins.invariants.get(model.statement.safety.len() + invariant)),
            )?;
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

    /// The chosen enums, facts and invariants.
    fn shared_lines(
        &mut self,
        sort: impl Fn(usize) -> bool,
        fact: impl Fn(&Fact) -> bool,
        invariant: impl Fn(usize) -> bool,
    ) -> Result<Vec<String>> {
        let proof = self.proof;
        let sorts = proof.sorts.iter().enumerate().filter(|&(number, _)| sort(number));
        let mut lines: Vec<String> = sorts.map(|(_, decl)| sort_line(decl)).collect();
        for chosen in proof.facts.iter().filter(|candidate| fact(candidate)) {
            lines.push(self.fact(chosen)?);
        }
        for (_, chosen) in proof.invariants.iter().enumerate().filter(|&(number, _)| invariant(number)) {
            lines.push(self.proof_formula("invariant", chosen)?);
        }
        Ok(lines)
    }

    fn proof_formula(&mut self, keyword: &str, formula: &Formula) -> Result<String> {
        let heading = labelled(keyword, self.proof_label(formula));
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
                let (params, result) =
                    (self.bind(&mut names, &nameless(&decl.args))?, self.result_sort(decl.result));
                format!("defined {}({params}){result} = {}", quoted(&decl.name), self.term(&names, *body)?)
            }
        })
    }

    /// The name and parameters of each assumption, in the order of the `helpful` formulas.
    pub(super) fn assumptions<'p>(
        proof: &'p kernel::Proof,
        argument: &'p Argument,
    ) -> impl Iterator<Item = (&'p str, &'p [Binder])> {
        let fair =
            argument.property.fairness.iter().map(|fairness| (fairness.name.as_str(), &fairness.params[..]));
        let used = argument.uses.iter().map(|&used| &proof.arguments[used as usize].property);
        fair.chain(used.map(|property| (property.name.as_str(), &property.params[..])))
    }

    /// The lines of a block in which the property's parameters have these `names`.
    fn argument(&mut self, argument: &Argument, names: &[String], hints: bool) -> Result<Vec<String>> {
        let proof = self.proof;
        let name_of = |number: u32| quoted(&proof.arguments[number as usize].property.name);
        let mut lines = Vec::new();
        for &used in &argument.uses {
            lines.push(format!("use {}", name_of(used)));
            self.spend(name_of(used).len())?;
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
        let mut assumptions: Vec<_> =
            Self::assumptions(self.proof, argument).map(|(name, params)| (quoted(name), params)).collect();
        if assumptions.is_empty() && !formulas.iter().all(|&formula| is(Op::And, formula)) {
            assumptions.push(("true".into(), &[]));
        }
        // An assumption without a line is never helpful, provided that some other has one.
        let none_helps = formulas.iter().all(|&formula| is(Op::Or, formula));
        let mut lines = Vec::new();
        for ((name, params), &formula) in assumptions.into_iter().zip(formulas) {
            if none_helps || !is(Op::Or, formula) {
                let mut names = outer.to_vec();
                let params = self.bind_optional(&mut names, params)?;
                lines.push(format!("helpful {name}{params}: {}", self.term(&names, formula)?));
            }
        }
        Ok(lines)
    }
}
