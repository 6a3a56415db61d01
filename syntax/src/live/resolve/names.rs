//! What each declared name means, and where.

use foldhash::HashMap;
use printer::{fresh, is_capital};

use super::Resolver;
use crate::live::parse::ast::{self, Declaration};
use crate::source::DiagnosticKind::{AmbiguousName, Duplicate, UnknownName, UnknownReference, UsedTooEarly};
use crate::source::{Fault, Result, Span};
use crate::typed::{Callee, DefinitionId, Name, PropertyId, Reference, Sort, SortId, SymbolId, VariableId};

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    Symbol(SymbolId),
    Value(SortId, u32),
    /// By its number among those that are declared. It has an id once it is resolved.
    Definition(usize),
    /// A witness, a ghost or a defined symbol whose fact has not been resolved yet.
    Later,
}

/// The names of the file, or of one proof block, each with the place that declares it.
#[derive(Clone, Default)]
pub(super) struct Namespace {
    pub sorts: HashMap<String, (SortId, Span)>,
    pub terms: HashMap<String, (Meaning, Span)>,
}

/// A liveness property or lemma, with its proof block.
#[derive(Clone)]
pub(super) struct Block<'a> {
    pub liveness: &'a ast::Liveness,
    pub proof: Option<&'a ast::Proof>,
    /// All parameters of the property.
    pub params: Vec<VariableId>,
    /// Those of its proof's `fix`.
    pub fixed: Vec<VariableId>,
    /// Both of these, by name.
    pub variables: HashMap<String, VariableId>,
    pub names: Namespace,
}

#[derive(Clone, Default)]
pub(super) struct Names<'a> {
    pub globals: Namespace,
    /// The sorts and symbols of all proof blocks, under the names that the model has for them.
    pub shared: Namespace,
    /// Numbered like the model's properties.
    pub blocks: Vec<Block<'a>>,
    pub block_ids: HashMap<&'a str, PropertyId>,
}

impl Names<'_> {
    fn of_mut(&mut self, block: Option<PropertyId>) -> &mut Namespace {
        block.map_or(&mut self.globals, |block| &mut self.blocks[block.index()].names)
    }

    /// Those in which a new name must not be declared yet.
    fn visible(&self, block: Option<PropertyId>) -> impl Iterator<Item = &Namespace> {
        block.map(|block| &self.blocks[block.index()].names).into_iter().chain([&self.globals])
    }

    pub fn meaning(&self, block: Option<PropertyId>, name: &str) -> Option<Meaning> {
        let (meaning, _) =
            self.visible(block).chain([&self.shared]).find_map(|names| names.terms.get(name))?;
        Some(*meaning)
    }

    pub fn rebind(&mut self, name: &Name, meaning: Meaning, block: Option<PropertyId>) {
        self.of_mut(block).terms.insert(name.text.clone(), (meaning, name.span));
    }

    /// Two proof blocks may use one name, but the model takes each name once.
    pub fn unique(&self, name: &Name, block: Option<PropertyId>) -> Name {
        if block.is_none() {
            return name.clone();
        }
        let has =
            |names: &Namespace, text: &str| names.terms.contains_key(text) || names.sorts.contains_key(text);
        let text = fresh(&name.text, |text| has(&self.globals, text) || has(&self.shared, text));
        Name { text, span: name.span }
    }

    pub fn sort(&self, block: Option<PropertyId>, name: &Name) -> Result<Sort> {
        let text = &name.text;
        // In backquotes, it is the name of a declared sort.
        if text == "int" && name.span.end - name.span.start == 3 {
            return Ok(Sort::Int);
        }
        if let Some(&(id, _)) =
            self.visible(block).chain([&self.shared]).find_map(|names| names.sorts.get(text))
        {
            return Ok(Sort::Declared(id));
        }
        if text == "bool" {
            return Ok(Sort::Bool);
        }
        let known = self.visible(block).flat_map(|names| names.sorts.keys().map(String::as_str));
        Err(Fault::new(UnknownName, name.span, format!("unknown sort `{text}`"))
            .help(format!("declare it with `sort {text}`"))
            .suggest(text, known.chain(["bool", "int"])))
    }

    pub fn result_sort(&self, block: Option<PropertyId>, name: Option<&Name>) -> Result<Sort> {
        name.map_or(Ok(Sort::Bool), |name| self.sort(block, name))
    }

    pub fn property(&self, name: &Name) -> Result<Reference<PropertyId>> {
        let Some(&id) = self.block_ids.get(name.text.as_str()) else {
            let message = format!("there is no liveness property or lemma `{}`", name.text);
            let known = self.block_ids.keys().copied();
            return Err(Fault::new(UnknownReference, name.span, message).suggest(&name.text, known));
        };
        Ok(Reference { id, span: name.span })
    }

    /// Each declaration of the file and of its proof blocks, in textual order, with its block.
    pub fn with_blocks<'d>(
        &self,
        declarations: impl IntoIterator<Item = &'d Declaration>,
    ) -> Vec<(&'d Declaration, Option<PropertyId>)> {
        let mut all = Vec::new();
        for declaration in declarations {
            match declaration {
                Declaration::Proof(proof) => {
                    let block = self.block_ids.get(proof.name.text.as_str()).copied();
                    all.extend(proof.declarations.iter().map(|inner| (inner, block)));
                }
                Declaration::SharedProof(lines) => all.extend(lines.iter().map(|inner| (inner, None))),
                _ => all.push((declaration, None)),
            }
        }
        all
    }
}

impl Resolver<'_> {
    pub fn declared_twice(&self, name: &Name, earlier: Span) -> Fault {
        let (file, line) = self.sources.line(earlier);
        Fault::new(Duplicate, name.span, format!("`{}` is declared twice", name.text))
            .help(format!("the other declaration is at {file}:{line}"))
    }

    pub fn bind(&mut self, name: &Name, meaning: Meaning, block: Option<PropertyId>) -> Result<()> {
        if let Some(&(_, earlier)) = self.names.visible(block).find_map(|names| names.terms.get(&name.text)) {
            return Err(self.declared_twice(name, earlier));
        }
        self.names.rebind(name, meaning, block);
        Ok(())
    }

    pub fn bind_sort(&mut self, name: &Name, sort: SortId, block: Option<PropertyId>) -> Result<()> {
        if let Some(&(_, earlier)) = self.names.visible(block).find_map(|names| names.sorts.get(&name.text)) {
            return Err(self.declared_twice(name, earlier));
        }
        self.names.of_mut(block).sorts.insert(name.text.clone(), (sort, name.span));
        Ok(())
    }

    /// What a name stands for that is not a variable. If it is a definition, that is resolved now at the latest.
    /// `variables` gives the names of those in scope, which are only suggested.
    pub fn callee(
        &mut self,
        block: Option<PropertyId>,
        name: &Name,
        variables: impl FnOnce(&Self) -> Vec<String>,
    ) -> Result<Callee> {
        let text = &name.text;
        match self.names.meaning(block, text) {
            Some(Meaning::Symbol(id)) => Ok(Callee::Symbol(id)),
            Some(Meaning::Value(sort, index)) => Ok(Callee::Value(sort, index)),
            Some(Meaning::Definition(number))
                if self.in_statement && is_capital(text) && self.is_unclaimed_invariant(number) =>
            {
                let message =
                    format!("`{text}` could be a variable, or the label of an invariant of the proof");
                Err(Fault::new(AmbiguousName, name.span, message).help("give the label a lower-case letter"))
            }
            Some(Meaning::Definition(number)) => Ok(Callee::Definition(self.definition(number)?)),
            Some(Meaning::Later) => {
                Err(Fault::new(UsedTooEarly, name.span, format!("`{text}` has no meaning yet"))
                    .help("only later facts and proofs may use a witness, a ghost or a defined symbol"))
            }
            None => Err(self.unknown_name(block, name, &variables(self))),
        }
    }

    /// The same, where no variable could stand.
    pub fn declared(&mut self, block: Option<PropertyId>, name: &Name) -> Result<Callee> {
        self.callee(block, name, |_| Vec::new())
    }

    fn unknown_name(&self, block: Option<PropertyId>, name: &Name, variables: &[String]) -> Fault {
        let fault = Fault::new(UnknownName, name.span, format!("unknown name `{}`", name.text));
        if name.text == "old" {
            return fault.help(
                "`old(…)` may stand only in a transition, or a `twostate` definition or theorem, of mypyvy's older dialect",
            );
        }
        let declared = self.names.visible(block).flat_map(|names| names.terms.keys());
        let known = declared.chain(variables).map(String::as_str);
        fault.suggest(&name.text, known.chain(["true", "false", "forall", "exists", "new", "enabled"]))
    }

    pub fn transition(&self, name: &Name, help: Option<&str>) -> Result<Reference<DefinitionId>> {
        let Some(&id) = self.transitions.get(name.text.as_str()) else {
            let mut fault =
                Fault::new(UnknownReference, name.span, format!("there is no transition `{}`", name.text));
            if let Some(help) = help {
                fault = fault.help(help);
            }
            return Err(fault.suggest(&name.text, self.transitions.keys().copied()));
        };
        Ok(Reference { id, span: name.span })
    }
}
