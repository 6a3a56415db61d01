//! Names that cannot be mistaken for a keyword or for each other.

use std::borrow::Cow;
use std::collections::HashSet;

use kernel::{Binder, Fact, Formula, Proof, Sort, SortKind, is_name, limits};

use crate::words::is_reserved;
use crate::{Printer, Result};

/// Operators whose words are not reserved.
const TEMPORAL_OPERATORS: [&str; 3] = ["always", "eventually", "until"];
const OTHER_OPERATORS: [&str; 2] = ["enabled", "old"];
/// Unreserved words that declare the name after them.
const DECLARING: [&str; 3] = ["defined", "ghost", "witness"];

/// A name that the kernel has checked, in backquotes if it is a reserved word or reads like an operator.
pub fn quoted(name: &str) -> String {
    if is_reserved(name) || reads_as_operator(name) { format!("`{name}`") } else { name.into() }
}

/// People take `Enabled` and `ENABLED` for operators too.
fn reads_as_operator(name: &str) -> bool {
    reads_as_temporal_operator(name) || OTHER_OPERATORS.iter().any(|word| word.eq_ignore_ascii_case(name))
}

pub(crate) fn reads_as_temporal_operator(name: &str) -> bool {
    TEMPORAL_OPERATORS.iter().any(|word| word.eq_ignore_ascii_case(name))
}

fn is_plain(name: &str) -> bool {
    is_name(name) && !is_reserved(name)
}

/// `wanted`, or else `wanted` with a number. The numbers tried thin out, so that many requests for
/// one name do not take quadratic time.
pub fn fresh(wanted: &str, mut is_taken: impl FnMut(&str) -> bool) -> String {
    if is_plain(wanted) && !is_taken(wanted) {
        return wanted.into();
    }
    let stem = &wanted[..wanted.len().min(limits::NAME - 20)];
    let numbered = |number: u64| format!("{stem}{number}");
    let mut taken = 1;
    let mut free = 2;
    while is_taken(&numbered(free)) {
        (taken, free) = (free, free * 2);
    }
    while free - taken > 1 {
        let middle = taken.midpoint(free);
        *(if is_taken(&numbered(middle)) { &mut taken } else { &mut free }) = middle;
    }
    numbered(free)
}

impl<'a> Printer<'a> {
    pub(crate) fn reserve_names(&mut self, proof: &'a Proof) {
        let statement = self.statement;
        let values = self.terms.sorts().iter().flat_map(|sort| match &sort.kind {
            SortKind::Enum(values) => &values[..],
            SortKind::Any | SortKind::Finite | SortKind::Int => &[],
        });
        let formulas = [&statement.axioms, &statement.inits, &statement.safety, &statement.always];
        let symbols = self.terms.symbols().iter().map(|symbol| &symbol.name);
        let transitions = statement.transitions.iter().map(|transition| &transition.name);
        let labels = formulas.into_iter().flatten().filter_map(|formula| formula.name.as_ref());
        self.globals.extend(values.chain(symbols).chain(transitions).chain(labels).map(Cow::from));

        let mut claim = |name: &'a str| is_plain(name) && self.globals.insert(name.into());
        let kept: Vec<bool> = self.definitions.iter().map(|definition| claim(&definition.name)).collect();
        let lemmas = proof
            .facts
            .iter()
            .filter_map(|fact| if let Fact::Lemma(lemma) = fact { Some(lemma) } else { None });
        for Formula { name, term } in lemmas.chain(&proof.invariants) {
            self.labels.extend(name.as_deref().filter(|name| claim(name)).map(|name| (*term, name)));
        }
        for (definition, kept) in self.definitions.iter().zip(kept) {
            let name = if kept { definition.name.clone() } else { self.new_global(&definition.name) };
            self.definition_names.push(name);
        }
        self.needs_signs = self.globals.contains("always") || self.globals.contains("eventually");
    }

    /// The reader takes a temporal operator for a name if a word such as `ghost` stands before it,
    /// even where that word is itself a name.
    pub(crate) fn could_declare_an_operator(&self, name: &str) -> bool {
        let word = name.trim_matches('`');
        !self.terms.meanings().is_empty() && (is_reserved(word) || DECLARING.contains(&word))
    }

    /// Reserves `wanted`, or a name like it if that is taken.
    pub fn new_global(&mut self, wanted: &str) -> String {
        let name =
            fresh(if is_name(wanted) { wanted } else { "unnamed" }, |name| self.globals.contains(name));
        self.globals.insert(name.clone().into());
        name
    }

    /// The label of one of the proof's formulas, if it is safe to print.
    pub fn proof_label<'f>(&self, formula: &'f Formula) -> Option<&'f str> {
        formula.name.as_deref().filter(|&name| self.labels.contains(&(formula.term, name)))
    }

    pub fn sort_name(&self, sort: Sort) -> String {
        match sort {
            Sort::BOOL => "bool".into(),
            _ if self.terms.int() == Some(sort) => "int".into(),
            _ => quoted(&self.terms.sorts()[sort.0 as usize].name),
        }
    }

    /// A name that hides nothing; the first letter of the sort's if `wanted` is no name.
    pub(crate) fn variable(&mut self, wanted: &str, sort: Sort, in_scope: [&[String]; 2]) -> Result<String> {
        let letter = self.terms.sorts()[sort.0 as usize].name.chars().find(char::is_ascii_alphabetic);
        let initial = letter.unwrap_or('x').to_ascii_lowercase().to_string();
        let stem = if is_name(wanted) && !self.anonymous { wanted } else { &initial };
        let names = in_scope.iter().copied().flatten().map(String::as_str);
        let rivals: HashSet<&str> = names.filter(|name| name.starts_with(&stem[..1])).collect();
        let mut tried = 0;
        let name = fresh(stem, |name| {
            tried += 1;
            let is_keyword = TEMPORAL_OPERATORS.contains(&name) || self.could_declare_an_operator(name);
            is_keyword || self.globals.contains(name) || rivals.contains(name)
        });
        // An honest name takes a few comparisons, which cost nothing.
        self.spend((in_scope[0].len() + in_scope[1].len()) / 8 + rivals.len() / 8 + tried / 8 * 8)?;
        Ok(name)
    }

    /// Adds `binders` to the names in scope, and returns them as `x: node, y: node`.
    pub fn bind(&mut self, names: &mut Vec<String>, binders: &[Binder]) -> Result<String> {
        let mut declared = Vec::new();
        for binder in binders {
            let name = self.variable(&binder.name, binder.sort, [names, &[]])?;
            declared.push(format!("{name}: {}", self.sort_name(binder.sort)));
            self.spend(declared[declared.len() - 1].len())?;
            names.push(name);
        }
        Ok(declared.join(", "))
    }

    /// As `bind`, in parentheses unless there are none.
    pub fn bind_optional(&mut self, names: &mut Vec<String>, binders: &[Binder]) -> Result<String> {
        Ok(if binders.is_empty() { String::new() } else { format!("({})", self.bind(names, binders)?) })
    }
}

/// Binders for which the printer makes up names.
pub fn nameless(sorts: &[Sort]) -> Vec<Binder> {
    sorts.iter().map(|&sort| Binder { name: String::new(), sort }).collect()
}
