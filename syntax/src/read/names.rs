//! What each name means, and where.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use kernel::{Binder, Derived, Sort, SortDecl, SortKind, Symbol, SymbolDecl, Term, limits};
use printer::{fresh, is_capital};

use super::notes::Topic;
use super::{Block, Reader};
use crate::diagnostic::{At, DiagnosticKind, Fault, Result};
use crate::parse::ast::{self, Declaration, Name, Variable};
use crate::span::Span;
use crate::wording::Skipped;

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    Symbol(Symbol),
    Value(Sort, u32),
    Macro(usize),
    /// A witness or defined symbol whose fact has not been read yet.
    Later,
}

/// The names of the file, or of one proof block.
#[derive(Clone, Default)]
pub(super) struct Names {
    sorts: HashMap<String, (Sort, Span)>,
    pub terms: HashMap<String, (Meaning, Span)>,
}

/// A variable in scope.
#[derive(Clone)]
pub(super) struct Local {
    pub name: Rc<str>,
    pub now: Term,
    /// What it means under `new`. It differs from `now` for the parameter of a two-state
    /// definition, and for an aggregated variable in a hint.
    pub next: Term,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The proof block whose names are visible. Its property's parameters are the first `Param`s.
    pub block: Option<usize>,
    pub locals: Vec<Local>,
    /// The `Param`s in use.
    pub params: Vec<Term>,
}

impl Scope {
    pub fn local(&self, name: &str) -> Option<&Local> {
        self.locals.iter().rev().find(|local| *local.name == *name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.locals.iter().map(|local| &*local.name)
    }
}

impl<'a> Reader<'a> {
    /// Declares the names of the statement. Declarations may come in any order.
    pub fn declare(&mut self, declarations: &[&'a Declaration]) -> Result<()> {
        self.declare_sorts(declarations)?;
        for declaration in declarations {
            if let Declaration::Structure(structure) = declaration {
                self.declare_structure(structure)?;
            }
        }
        let mut unchecked = HashSet::new();
        for declaration in declarations {
            match declaration {
                Declaration::Symbol(symbol) => self.declare_symbol(symbol)?,
                Declaration::Unchecked(keyword) if unchecked.insert(&keyword.text) => {
                    let message = format!("`{}` blocks are not checked", keyword.text);
                    self.notes.add(Topic::Unchecked, Fault::new(keyword.span, message));
                    let origin = self.place(keyword.span)?;
                    self.skipped.push(Skipped { keyword: keyword.text.clone(), origin });
                }
                _ => {}
            }
        }
        for declaration in declarations {
            if let Declaration::WellFounded(names) = declaration {
                names.iter().try_for_each(|name| self.declare_founded(name))?;
            }
        }
        self.declare_macros(declarations)?;
        self.declare_safety(declarations)
    }

    /// Gives each liveness property and lemma its proof block.
    pub fn declare_blocks(&mut self, declarations: &'a [Declaration]) -> Result<()> {
        let mut claims = 0;
        for declaration in declarations {
            if let Declaration::Liveness(liveness) = declaration {
                self.declare_liveness(liveness, (!liveness.is_lemma).then_some(claims))?;
                claims += usize::from(!liveness.is_lemma);
            }
        }
        for declaration in declarations {
            if let Declaration::Proof(proof) = declaration {
                let block = self.block_named(&proof.name)?;
                if let Some(earlier) = self.blocks[block].proof.replace(proof) {
                    return Err(self.declared_twice(&proof.name, earlier.name.span));
                }
                if let Some((variables, _)) = &proof.fix {
                    let name = fresh(&format!("{}_fixed", proof.name.text), |name| {
                        self.block_numbers.contains_key(name)
                    });
                    let fixed = self.sorted(None, variables)?;
                    self.blocks[block].params.extend(fixed);
                    self.blocks[block].name = name;
                }
            }
        }
        Ok(())
    }

    fn declare_sorts(&mut self, declarations: &[&Declaration]) -> Result<()> {
        let finite = declarations.iter().flat_map(|declaration| match declaration {
            Declaration::Finite(names) => &names[..],
            Declaration::Structure(structure) if structure.shape.is_finite() => &structure.sorts[..1],
            _ => &[],
        });
        let is_finite: HashSet<&String> = finite.clone().map(|name| &name.text).collect();
        for declaration in declarations {
            match declaration {
                Declaration::Sort(name) => {
                    let kind = if is_finite.contains(&name.text) { SortKind::Finite } else { SortKind::Any };
                    self.declare_sort(name, SortDecl { name: name.text.clone(), kind }, None)?;
                }
                Declaration::Enum(declared) => self.declare_enum(declared, None)?,
                _ => {}
            }
        }
        self.statement.sorts = self.terms.sorts()[1..].to_vec();
        finite.into_iter().try_for_each(|name| self.sort(None, name).map(drop))
    }

    fn declare_sort(&mut self, name: &Name, decl: SortDecl, block: Option<usize>) -> Result<()> {
        if let Some(&(_, earlier)) = self.visible(block).find_map(|names| names.sorts.get(&name.text)) {
            return Err(self.declared_twice(name, earlier));
        }
        let sort = self.terms.declare_sort(decl).at(name.span)?;
        self.names_of(block).sorts.insert(name.text.clone(), (sort, name.span));
        Ok(())
    }

    pub fn declare_enum(&mut self, declared: &ast::Enum, block: Option<usize>) -> Result<()> {
        let sort = Sort(self.terms.sorts().len() as u32);
        let mut values = Vec::new();
        for (index, value) in (0..).zip(&declared.values) {
            let name = self.kernel_name(value, block)?;
            let meaning = Meaning::Value(sort, index);
            self.bind(value, meaning, block)?;
            self.shared.terms.extend(block.map(|_| (name.clone(), (meaning, value.span))));
            values.push(name);
        }
        let name = self.kernel_name(&declared.name, block)?;
        self.shared.sorts.extend(block.map(|_| (name.clone(), (sort, declared.name.span))));
        self.declare_sort(&declared.name, SortDecl { name, kind: SortKind::Enum(values) }, block)
    }

    /// Two proof blocks may use one name, but the kernel takes each name once.
    pub fn kernel_name(&mut self, name: &Name, block: Option<usize>) -> Result<String> {
        if block.is_none() {
            return Ok(name.text.clone());
        }
        let mut tried = 0;
        let found = fresh(&name.text, |text| {
            tried += 1;
            [&self.globals, &self.shared]
                .iter()
                .any(|names| names.terms.contains_key(text) || names.sorts.contains_key(text))
        });
        self.terms.spend(tried * (8 + name.text.len() / 8)).at(name.span)?;
        Ok(found)
    }

    fn declare_symbol(&mut self, declared: &ast::Symbol) -> Result<()> {
        let args = declared.args.iter().map(|sort| self.sort(None, sort)).collect::<Result<_>>()?;
        let result = self.result_sort(None, &declared.result)?;
        let decl = SymbolDecl { name: declared.name.text.clone(), args, result, mutable: declared.mutable };
        let symbol = self.terms.declare_symbol(decl.clone()).at(declared.name.span)?;
        self.statement.symbols.push(decl);
        if declared.derived.is_some() {
            // Frames need the symbol before its formula can be read.
            let formula = self.terms.and([]).at(declared.name.span)?;
            self.statement.derived.push(Derived { symbol, formula });
        }
        self.bind(&declared.name, Meaning::Symbol(symbol), None)
    }

    fn declare_liveness(&mut self, liveness: &'a ast::Liveness, claim: Option<usize>) -> Result<()> {
        if let Some(earlier) = self.block_numbers.insert(&liveness.name.text, self.blocks.len()) {
            return Err(self.declared_twice(&liveness.name, self.blocks[earlier].liveness.name.span));
        }
        let declared = claim.map(|claim| Ok(self.statement.properties[claim].params.clone()));
        let name = liveness.name.text.clone();
        let params = declared.unwrap_or_else(|| self.sorted(None, &liveness.params))?;
        self.blocks.push(Block { liveness, proof: None, name, params, names: Names::default() });
        Ok(())
    }

    pub fn block_named(&self, name: &Name) -> Result<usize> {
        self.block_numbers.get(name.text.as_str()).copied().ok_or_else(|| {
            Fault::of_kind(
                DiagnosticKind::UnknownReference,
                name.span,
                format!("there is no liveness property or lemma `{}`", name.text),
            )
            .suggest(&name.text, self.block_numbers.keys().copied())
        })
    }

    fn names_of(&mut self, block: Option<usize>) -> &mut Names {
        block.map_or(&mut self.globals, |block| &mut self.blocks[block].names)
    }

    fn visible(&self, block: Option<usize>) -> impl Iterator<Item = &Names> {
        block.map(|block| &self.blocks[block].names).into_iter().chain([&self.globals])
    }

    pub fn bind(&mut self, name: &Name, meaning: Meaning, block: Option<usize>) -> Result<()> {
        if let Some(&(_, earlier)) = self.visible(block).find_map(|names| names.terms.get(&name.text)) {
            return Err(self.declared_twice(name, earlier));
        }
        self.rebind(name, meaning, block);
        Ok(())
    }

    pub fn rebind(&mut self, name: &Name, meaning: Meaning, block: Option<usize>) {
        self.names_of(block).terms.insert(name.text.clone(), (meaning, name.span));
    }

    pub fn meaning(&self, block: Option<usize>, name: &str) -> Option<Meaning> {
        self.visible(block)
            .chain([&self.shared])
            .find_map(|names| names.terms.get(name))
            .map(|&(meaning, _)| meaning)
    }

    /// The meaning of a name that is not a variable. `locals` are only suggested.
    pub fn resolve<'n>(
        &'n self,
        block: Option<usize>,
        name: &Name,
        locals: impl Iterator<Item = &'n str>,
    ) -> Result<Meaning> {
        match self.meaning(block, &name.text) {
            Some(Meaning::Later) => Err(Fault::new(name.span, format!("`{}` has no meaning yet", name.text))
                .help("only later facts and proofs may use a witness, a ghost or a defined symbol")),
            Some(Meaning::Macro(number))
                if self.in_statement && is_capital(&name.text) && self.is_unclaimed_invariant(number) =>
            {
                let message =
                    format!("`{}` could be a variable, or the label of an invariant of the proof", name.text);
                Err(Fault::new(name.span, message).help("give the label a lower-case letter"))
            }
            Some(meaning) => Ok(meaning),
            None if name.text == "old" => Err(Fault::of_kind(DiagnosticKind::UnknownName, name.span, "unknown name `old`").help(
                "`old(…)` may stand only in a transition, or a `twostate` definition or theorem, of mypyvy's older dialect",
            )),
            None => {
                let known = self.visible(block).flat_map(|names| names.terms.keys().map(String::as_str));
                let known = known.chain(locals).chain(["true", "false", "forall", "exists", "new", "enabled"]);
                Err(Fault::of_kind(DiagnosticKind::UnknownName, name.span, format!("unknown name `{}`", name.text)).suggest(&name.text, known))
            }
        }
    }

    pub fn sort(&self, block: Option<usize>, name: &Name) -> Result<Sort> {
        let declared =
            self.visible(block).chain([&self.shared]).find_map(|names| names.sorts.get(&name.text));
        declared.map(|&(sort, _)| sort).or((name.text == "bool").then_some(Sort::BOOL)).ok_or_else(|| {
            let known = self.visible(block).flat_map(|names| names.sorts.keys().map(String::as_str));
            Fault::of_kind(DiagnosticKind::UnknownName, name.span, format!("unknown sort `{}`", name.text))
                .help(format!("declare it with `sort {}`", name.text))
                .suggest(&name.text, known.chain(["bool"]))
        })
    }

    pub fn result_sort(&self, block: Option<usize>, name: &Option<Name>) -> Result<Sort> {
        name.as_ref().map_or(Ok(Sort::BOOL), |name| self.sort(block, name))
    }

    pub fn sort_name(&self, sort: Sort) -> &str {
        &self.terms.sorts()[sort.0 as usize].name
    }

    pub fn require_finite(&self, sort: Sort, span: Span, user: &str) -> Result<()> {
        if self.terms.sorts()[sort.0 as usize].kind != SortKind::Any {
            return Ok(());
        }
        let name = self.sort_name(sort);
        Err(Fault::new(span, format!("`{user}` needs a finite sort, but `{name}` is not declared finite"))
            .help(format!("add `finite {name}` if the theorem is only about finitely many")))
    }

    /// As in mypyvy, a variable may hide another, but not a symbol of the system. Only its own
    /// file counts, so that adding a symbol never breaks an included one.
    pub fn check_variables(&self, variables: &[Variable]) -> Result<()> {
        let mut seen = HashMap::new();
        for (index, Variable { name, .. }) in variables.iter().enumerate() {
            if index == limits::VARIABLES {
                return Err(Fault::new(name.span, format!("more than {index} variables")));
            }
            if let Some(earlier) = seen.insert(&name.text, name.span) {
                return Err(self.declared_twice(name, earlier));
            }
            if let Some(&(Meaning::Symbol(symbol), declared)) = self.globals.terms.get(&name.text)
                && (symbol.0 as usize) < self.statement.symbols.len()
                && declared.file == name.span.file
            {
                let message = format!("the variable `{}` would hide the symbol of that name", name.text);
                return Err(Fault::new(name.span, message).help("rename the variable"));
            }
        }
        Ok(())
    }

    /// Variables that must be written with their sorts.
    pub fn sorted(&self, block: Option<usize>, variables: &[Variable]) -> Result<Vec<Binder>> {
        self.check_variables(variables)?;
        let binder = |Variable { name, sort }: &Variable| {
            let missing =
                || Fault::new(name.span, format!("`{0}` needs a sort here, as in `{0}: node`", name.text));
            Ok(Binder {
                name: name.text.clone(),
                sort: self.sort(block, sort.as_ref().ok_or_else(missing)?)?,
            })
        };
        variables.iter().map(binder).collect()
    }

    /// The scope at the top of the file or of a proof block.
    pub fn scope(&mut self, block: Option<usize>) -> Result<Scope> {
        let Some(number) = block else { return Ok(Scope::default()) };
        let Block { liveness, params, .. } = &self.blocks[number];
        let span = liveness.name.span;
        let params = params.clone();
        self.extend(&Scope { block, ..Scope::default() }, &params, span)
    }

    /// A copy of the scope, to add variables to.
    pub fn inside(&mut self, scope: &Scope, span: Span) -> Result<Scope> {
        self.terms.spend(scope.locals.len()).at(span)?;
        Ok(scope.clone())
    }

    /// The scope with `binders` as its next `Param`s.
    pub fn extend(&mut self, scope: &Scope, binders: &[Binder], span: Span) -> Result<Scope> {
        if scope.params.len() + binders.len() > limits::VARIABLES {
            return Err(Fault::new(span, format!("more than {} variables are in scope", limits::VARIABLES)));
        }
        self.terms.spend(binders.len()).at(span)?;
        let sorts: Vec<Sort> = binders.iter().map(|binder| binder.sort).collect();
        let params = self.terms.params(scope.params.len(), &sorts).at(span)?;
        let mut inner = self.inside(scope, span)?;
        let local = |(binder, &param): (&Binder, &Term)| Local {
            name: binder.name.as_str().into(),
            now: param,
            next: param,
        };
        inner.locals.extend(binders.iter().zip(&params).map(local));
        inner.params.extend(params);
        Ok(inner)
    }

    /// The scope with a second `Param` for each local from `first` on: its meaning under `new`.
    pub fn with_next_copies(&mut self, scope: &Scope, first: usize, span: Span) -> Result<Scope> {
        let mut inner = self.inside(scope, span)?;
        for local in &mut inner.locals[first..] {
            local.next = self.terms.params(inner.params.len(), &[self.terms.sort(local.now)]).at(span)?[0];
            inner.params.push(local.next);
        }
        Ok(inner)
    }
}
