//! Statements, one declaration at a time.

use std::collections::HashMap;

use kernel::{Formula, Sort, SortDecl, SortKind, Symbol, SymbolDecl, Tense, Term, Transition};

use crate::names::quoted;
use crate::property::Block;
use crate::structures::Structure;
use crate::{LINE_COST, Printer, Result, Unprintable};

/// One declaration of a statement, as it would stand in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub kind: Kind,
    pub name: Option<String>,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Sort,
    Enum,
    Finite,
    Symbol,
    Derived,
    Definition,
    Axiom,
    Init,
    Transition,
    Safety,
    Always,
    Liveness,
    /// A line such as `ordered stamp`, in place of its symbols and axioms.
    Structure,
}

impl Kind {
    pub fn word(self) -> &'static str {
        match self {
            Kind::Sort | Kind::Enum => "sort",
            Kind::Finite => "finite",
            Kind::Symbol => "symbol",
            Kind::Derived => "derived",
            Kind::Definition => "definition",
            Kind::Axiom => "axiom",
            Kind::Init => "init",
            Kind::Transition => "transition",
            Kind::Safety => "safety",
            Kind::Always => "always",
            Kind::Liveness => "liveness",
            Kind::Structure => "structure",
        }
    }

    pub fn is_claim(self) -> bool {
        matches!(self, Kind::Safety | Kind::Always | Kind::Liveness)
    }

    /// Whether it limits the instances that the theorem is about.
    pub fn is_assumption(self) -> bool {
        matches!(self, Kind::Finite | Kind::Structure | Kind::Derived | Kind::Axiom)
    }
}

fn named(kind: Kind, name: &str, text: String) -> Declaration {
    Declaration { kind, name: Some(name.into()), text }
}

/// A keyword, with its label in brackets if there is one.
pub fn labelled(keyword: &str, label: Option<&str>) -> String {
    label.map_or(keyword.into(), |label| format!("{keyword} [{}]", quoted(label)))
}

/// The `sort` or `enum` line.
pub fn sort_line(SortDecl { name, kind }: &SortDecl) -> String {
    let SortKind::Enum(values) = kind else { return format!("sort {}", quoted(name)) };
    let values: Vec<String> = values.iter().map(|value| quoted(value)).collect();
    format!("enum {} {{ {} }}", quoted(name), values.join(", "))
}

/// Puts definitions after the symbols, and before the formulas that use them.
pub fn insert_definitions(all: &mut Vec<Declaration>, definitions: Vec<Declaration>) {
    let is_later = |one: &Declaration| one.kind > Kind::Definition && one.kind != Kind::Structure;
    let at = all.iter().position(is_later).unwrap_or(all.len());
    all.splice(at..at, definitions);
}

impl Printer<'_> {
    /// The statement's declarations of the `wanted` kinds, and the definitions that they use.
    pub fn declarations(mut self, wanted: impl Fn(Kind) -> bool) -> Result<Vec<Declaration>> {
        let mut all = self.statement_parts(&wanted)?;
        insert_definitions(&mut all, self.used_definitions(|_| true)?);
        Ok(all)
    }

    /// As [`Printer::declarations`], but the caller must print the [`Printer::used_definitions`].
    pub fn statement_parts(&mut self, wanted: &dyn Fn(Kind) -> bool) -> Result<Vec<Declaration>> {
        let statement = self.statement;
        let mut all = Vec::new();
        for sort in statement.sorts.iter().filter(|sort| sort.kind != SortKind::Int) {
            let kind = if matches!(sort.kind, SortKind::Enum(_)) { Kind::Enum } else { Kind::Sort };
            if wanted(kind) {
                all.push(named(kind, &sort.name, self.counted(sort_line(sort))?));
            }
            if sort.kind == SortKind::Finite && wanted(Kind::Finite) {
                all.push(named(
                    Kind::Finite,
                    &sort.name,
                    self.counted(format!("finite {}", quoted(&sort.name)))?,
                ));
            }
        }
        let mut symbols = 0;
        let mut axioms = 0;
        for structure in self.structures.clone() {
            (symbols, axioms) = (symbols + structure.extent().0, axioms + structure.extent().1);
            if wanted(Kind::Structure) {
                let name = &statement.symbols[structure.first.0 as usize].name;
                all.push(named(Kind::Structure, name, self.structure(&structure)?));
            }
        }
        all.extend(if wanted(Kind::Structure) { self.founded()? } else { Vec::new() });
        let derived: HashMap<Symbol, Term> =
            statement.derived.iter().map(|derived| (derived.symbol, derived.formula)).collect();
        if derived.len() < statement.derived.len() {
            return Err(Unprintable::Inexpressible("a relation is derived twice".into()));
        }
        for (symbol, decl) in (0..).map(Symbol).zip(&statement.symbols).skip(symbols) {
            let formula = derived.get(&symbol).copied();
            if wanted(if formula.is_some() { Kind::Derived } else { Kind::Symbol }) {
                all.push(self.symbol(decl, formula)?);
            }
        }
        self.formulas(&mut all, wanted, Kind::Axiom, &statement.axioms[axioms..])?;
        self.formulas(&mut all, wanted, Kind::Init, &statement.inits)?;
        if wanted(Kind::Init) {
            for set in &statement.initially_finite {
                all.push(Declaration {
                    kind: Kind::Init,
                    name: None,
                    text: format!("init {}", self.set(&mut Vec::new(), set)?),
                });
            }
        }
        if wanted(Kind::Transition) {
            for transition in &statement.transitions {
                all.push(named(Kind::Transition, &transition.name, self.transition(transition)?));
            }
        }
        self.formulas(&mut all, wanted, Kind::Safety, &statement.safety)?;
        self.formulas(&mut all, wanted, Kind::Always, &statement.always)?;
        if wanted(Kind::Liveness) {
            for property in &statement.properties {
                all.push(named(Kind::Liveness, &property.name, self.property(Block::Liveness, property)?));
            }
        }
        Ok(all)
    }

    fn structure(&mut self, structure: &Structure) -> Result<String> {
        let sorts: Vec<String> = structure.sorts.iter().map(|&sort| self.sort_name(sort)).collect();
        let symbols = &self.statement.symbols[structure.first.0 as usize..][..structure.extent().0];
        let names: Vec<String> = symbols.iter().map(|decl| quoted(&decl.name)).collect();
        let names =
            if structure.shape.is_order() { String::new() } else { format!(" with {}", names.join(", ")) };
        self.counted(format!("{} {}{names}", structure.shape.keyword(), sorts.join(" of ")))
    }

    fn symbol(&mut self, decl: &SymbolDecl, derived: Option<Term>) -> Result<Declaration> {
        let name = quoted(&decl.name);
        let result = self.sort_name(decl.result);
        let args = decl.args.iter().map(|&sort| self.sort_name(sort)).collect::<Vec<_>>().join(", ");
        self.spend(LINE_COST + name.len() + args.len() + result.len())?;
        let mode = if decl.mutable { "mutable" } else { "immutable" };
        let text = match derived {
            Some(formula) if decl.mutable && decl.result == Sort::BOOL => {
                let text = format!("derived relation {name}({args}):{}", self.body(&[], formula, " ")?);
                return Ok(named(Kind::Derived, &decl.name, text));
            }
            Some(_) => {
                return Err(Unprintable::Inexpressible(format!(
                    "{name} is derived but not a mutable relation"
                )));
            }
            None if decl.result == Sort::BOOL => format!("{mode} relation {name}({args})"),
            None if args.is_empty() => format!("{mode} constant {name}: {result}"),
            None => format!("{mode} function {name}({args}): {result}"),
        };
        Ok(named(Kind::Symbol, &decl.name, text))
    }

    fn formulas(
        &mut self,
        all: &mut Vec<Declaration>,
        wanted: &dyn Fn(Kind) -> bool,
        kind: Kind,
        formulas: &[Formula],
    ) -> Result<()> {
        if !wanted(kind) {
            return Ok(());
        }
        for Formula { name, term } in formulas {
            let body = match kind {
                Kind::Always => format!(" {}", self.step_term(&[], *term)?),
                _ => self.body(&[], *term, " ")?,
            };
            let heading = self.counted(labelled(kind.word(), name.as_deref()))?;
            all.push(Declaration { kind, name: name.clone(), text: heading + &body });
        }
        Ok(())
    }

    fn transition(&mut self, transition: &Transition) -> Result<String> {
        let mut names = Vec::new();
        self.spend(LINE_COST + transition.name.len())?;
        let params = self.bind(&mut names, &transition.params)?;
        let mut modifies = String::from(if transition.modifies.is_empty() { " =" } else { "\n  modifies " });
        for (index, symbol) in transition.modifies.iter().enumerate() {
            let name = quoted(&self.terms.symbols()[symbol.0 as usize].name);
            self.spend(name.len())?;
            modifies.extend([if index == 0 { "" } else { ", " }, &name]);
        }
        let body = self.body(&names, transition.body, "\n  ")?;
        Ok(format!("transition {}({params}){modifies}{body}", quoted(&transition.name)))
    }

    /// The definitions that have been folded so far, and those that they use in turn. A
    /// definition's body folds only earlier ones, so none is circular.
    pub fn used_definitions(&mut self, wanted: impl Fn(usize) -> bool) -> Result<Vec<Declaration>> {
        let mut all = Vec::new();
        while let Some(number) = self.used.pop_last() {
            if wanted(number) {
                let definition = &self.definitions[number];
                let name = self.definition_names[number].clone();
                self.foldable = number;
                all.push(named(
                    Kind::Definition,
                    &name,
                    self.definition(&name, &definition.params, definition.body)?,
                ));
            }
        }
        self.foldable = self.definitions.len();
        all.reverse();
        Ok(all)
    }

    /// A `definition` line.
    pub fn definition(&mut self, name: &str, params: &[kernel::Binder], body: Term) -> Result<String> {
        let mut names = Vec::new();
        self.spend(LINE_COST + name.len())?;
        let params = self.bind(&mut names, params)?;
        let states = if self.terms.tense(body) == Tense::Step { "twostate " } else { "" };
        let result = self.counted(self.result_sort(self.terms.sort(body)))?;
        let name = quoted(name);
        Ok(format!("{states}definition {name}({params}){result} ={}", self.body(&names, body, " ")?))
    }

    /// `: sort`, or nothing for `bool`.
    pub fn result_sort(&self, sort: Sort) -> String {
        if sort == Sort::BOOL { String::new() } else { format!(": {}", self.sort_name(sort)) }
    }
}
