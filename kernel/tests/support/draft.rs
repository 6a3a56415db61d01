//! Certificates written by hand, over one small signature.

use kernel::*;

pub const BOOL: Sort = Sort::BOOL;
/// Finite.
pub const NODE: Sort = Sort(1);
/// Perhaps infinite.
pub const DATA: Sort = Sort(2);
/// The enum of `idle`, `busy` and `done`.
pub const PHASE: Sort = Sort(3);

pub fn sort(name: &str, kind: SortKind) -> SortDecl {
    SortDecl { name: name.into(), kind }
}

pub fn values(names: &[&str]) -> SortKind {
    SortKind::Enum(names.iter().map(|&name| name.into()).collect())
}

pub fn symbol(name: &str, args: &[Sort], result: Sort, mutable: bool) -> SymbolDecl {
    SymbolDecl { name: name.into(), args: args.into(), result, mutable }
}

pub fn binders(sorts: &[Sort]) -> Vec<Binder> {
    sorts.iter().map(|&sort| Binder { name: "x".into(), sort }).collect()
}

pub fn unnamed(term: Term) -> Formula {
    Formula { name: None, term }
}

pub fn fairness(name: &str, params: &[Sort], formula: Term) -> Fairness {
    Fairness { name: name.into(), params: binders(params), formula }
}

#[derive(Clone)]
pub struct Draft {
    pub format: Format,
    pub terms: Terms,
    pub statement: Statement,
    pub proof: Proof,
    pub definitions: Vec<Definition>,
}

impl Draft {
    /// A system in which anything may happen, with the claim `true`, in the newest format.
    pub fn new() -> Draft {
        Draft::over(SortKind::Any)
    }

    /// The same with `int` in place of `data`, and the mutable integers `x` and `weight(node)`.
    pub fn with_integers() -> Draft {
        let mut draft = Draft::over(SortKind::Int);
        draft.statement_symbol(symbol("x", &[], DATA, true));
        draft.statement_symbol(symbol("weight", &[NODE], DATA, true));
        draft
    }

    /// The same, with this kind for `data`.
    pub fn over(data: SortKind) -> Draft {
        let sorts = vec![
            sort("node", SortKind::Finite),
            sort(if data == SortKind::Int { "int" } else { "data" }, data),
            sort("phase", values(&["idle", "busy", "done"])),
        ];
        let symbols = vec![
            symbol("p", &[NODE], BOOL, true),
            symbol("flag", &[], BOOL, true),
            symbol("turn", &[], NODE, true),
            symbol("ahead", &[NODE, NODE], BOOL, true),
            symbol("pc", &[], PHASE, true),
            symbol("lt", &[NODE, NODE], BOOL, false),
            symbol("f", &[NODE], NODE, false),
            symbol("first", &[], NODE, false),
            symbol("datum", &[], DATA, false),
        ];
        let mut terms = Terms::new(1 << 39);
        sorts.iter().for_each(|decl| _ = terms.declare_sort(decl.clone()).unwrap());
        symbols.iter().for_each(|decl| _ = terms.declare_symbol(decl.clone()).unwrap());
        let body = terms.and([]).unwrap();
        let modifies = (0..5).map(Symbol).collect();
        let transitions = vec![Transition { name: "go".into(), params: Vec::new(), modifies, body }];
        let safety = vec![unnamed(body)];
        let statement = Statement { sorts, symbols, transitions, safety, ..Statement::default() };
        Draft { format: Format::NEWEST, terms, statement, proof: Proof::default(), definitions: Vec::new() }
    }

    /// Comes before any symbol of the proof.
    pub fn statement_symbol(&mut self, decl: SymbolDecl) -> Symbol {
        self.statement.symbols.push(decl.clone());
        self.terms.declare_symbol(decl).unwrap()
    }

    pub fn proof_symbol(&mut self, decl: SymbolDecl) -> Symbol {
        self.proof.symbols.push(decl.clone());
        self.terms.declare_symbol(decl).unwrap()
    }

    pub fn proof_sort(&mut self, decl: SortDecl) -> Sort {
        self.proof.sorts.push(decl.clone());
        self.terms.declare_sort(decl).unwrap()
    }

    /// Reads `(or (not (p' $0)) (all node (lt #0 turn)))`. `$` marks a `Param` and `#` a `Bound`;
    /// their sort is `node` unless written as in `$0:phase`. `all` and `sum` take sorts joined by commas.
    /// A multiple is `(*3 x)`, and a quotient `(/3 x)`.
    pub fn term(&mut self, text: &str) -> Term {
        self.try_term(text).unwrap()
    }

    pub fn try_term(&mut self, text: &str) -> Result<Term> {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        self.read(&mut spaced.split_whitespace().rev().collect())
    }

    fn read(&mut self, words: &mut Vec<&str>) -> Result<Term> {
        let applied = words.pop_if(|word| *word == "(").is_some();
        let op = match words.pop().unwrap() {
            "all" => Op::Forall(words.pop().unwrap().split(',').map(|name| self.sort(name)).collect()),
            "sum" => Op::Sum(words.pop().unwrap().split(',').map(|name| self.sort(name)).collect()),
            word => self.op(word),
        };
        let mut args = Vec::new();
        while applied && words.pop_if(|word| *word == ")").is_none() {
            args.push(self.read(words)?);
        }
        self.terms.add(op, args)
    }

    fn sort(&self, name: &str) -> Sort {
        Sort(self.terms.sorts().iter().position(|decl| decl.name == name).unwrap() as u32)
    }

    fn op(&self, word: &str) -> Op {
        if let Some(variable) = word.strip_prefix(['$', '#']) {
            let (index, sort) = variable.split_once(':').unwrap_or((variable, "node"));
            let make = if word.starts_with('$') { Op::Param } else { Op::Bound };
            return make(index.parse().unwrap(), self.sort(sort));
        }
        if let Some(index) = self.terms.values(PHASE).iter().position(|value| value == word) {
            return Op::Value(PHASE, index as u32);
        }
        match word {
            "not" => Op::Not,
            "and" | "true" => Op::And,
            "or" | "false" => Op::Or,
            "=" => Op::Eq,
            "ite" => Op::Ite,
            "+" => Op::Add,
            "<=" => Op::AtMost,
            _ if word.starts_with('*') => Op::Multiply(word[1..].parse().unwrap()),
            _ if word.starts_with('/') => Op::Divide(word[1..].parse().unwrap()),
            _ if word.parse::<i64>().is_ok() => Op::Number(word.parse().unwrap()),
            _ if word.ends_with('\'') => Op::Next(self.named(word.trim_end_matches('\''))),
            _ => Op::Now(self.named(word)),
        }
    }

    pub fn named(&self, name: &str) -> Symbol {
        Symbol(self.terms.symbols().iter().position(|decl| decl.name == name).expect(name) as u32)
    }

    /// Adds the lemma "whenever true, eventually flag", with this ranking.
    pub fn argue(&mut self, ranking: Vec<Constructor>) -> &mut Argument {
        let yes = self.term("true");
        let eventually = self.term("flag");
        let name = format!("lemma{}", self.proof.arguments.len());
        let property = Property { name, params: vec![], fairness: vec![], whenever: Some(yes), eventually };
        let method = Method::Ranked { pending: vec![], helpful: vec![yes], ranking };
        self.proof.arguments.push(Argument { property, uses: vec![], method, phase: Phase::default() });
        self.proof.arguments.last_mut().unwrap()
    }

    pub fn premises(&mut self) -> Result<Vec<Premise>> {
        derive(self.format, &mut self.terms, &self.statement, &self.proof)
    }

    /// With no premises and no evidence.
    pub fn bare(&self) -> Certificate {
        Certificate {
            terms: (0..self.terms.count() as u32).map(|id| self.terms.node(Term(id)).clone()).collect(),
            statement: self.statement.clone(),
            proof: self.proof.clone(),
            definitions: self.definitions.clone(),
            format: self.format,
            meanings: self.terms.meanings().clone(),
            ..Certificate::default()
        }
    }

    /// With the right premises, if they can be derived.
    pub fn certificate(&self) -> Certificate {
        let mut draft = self.clone();
        draft.premises().map_or_else(|_| self.bare(), |premises| Certificate { premises, ..draft.bare() })
    }
}
