//! The syntax of a random model.

use std::fmt::Write;

/// Sort 0 is `bool`.
pub struct Model {
    pub sizes: Vec<u32>,
    /// Whether the last sort is `finite`, and so has no names for its elements.
    pub has_open_sort: bool,
    pub symbols: Vec<Symbol>,
    pub transitions: Vec<Transition>,
    pub claims: Vec<Claim>,
}

pub struct Symbol {
    pub args: Vec<usize>,
    pub result: usize,
    pub kind: Kind,
}

pub enum Kind {
    /// With the value that each cell starts with, if any.
    Mutable(Option<u32>),
    Immutable,
    /// Its variables are its arguments, and it reads only earlier symbols.
    Derived(Expr),
}

/// A variable is a position in the list of those in scope.
#[derive(Clone)]
pub enum Expr {
    Value(usize, u32),
    Variable(usize),
    Apply(usize, Vec<Expr>),
    /// In the next state.
    New(Box<Expr>),
    Not(Box<Expr>),
    And(Box<[Expr; 2]>),
    Or(Box<[Expr; 2]>),
    Equal(Box<[Expr; 2]>),
    If(Box<[Expr; 3]>),
    Forall(usize, Box<Expr>),
    Until(Box<[Expr; 2]>),
}

pub enum Statement {
    Require(Expr),
    /// With no value, any.
    Assign(usize, Vec<Expr>, Option<Expr>),
    /// At all tuples, which are further variables.
    AssignAll(usize, Expr),
    /// With no condition, either block.
    If(Option<Expr>, [Vec<Statement>; 2]),
}

pub struct Transition {
    pub params: Vec<usize>,
    pub body: Vec<Statement>,
}

pub enum Fairness {
    Weak(usize),
    Strong(usize),
    Recurs(Expr),
}

pub enum Claim {
    Safety(Expr),
    Always(Expr),
    /// The formula is read in the first state.
    Liveness {
        params: Vec<usize>,
        fairness: Vec<Fairness>,
        formula: Expr,
    },
}

impl Model {
    fn sort(&self, sort: usize) -> String {
        if sort == 0 { "bool".into() } else { format!("s{sort}") }
    }

    fn binders(&self, sorts: &[usize], first: usize) -> String {
        let binder = |(place, &sort): (usize, &usize)| format!("x{}: {}", first + place, self.sort(sort));
        Vec::from_iter(sorts.iter().enumerate().map(binder)).join(", ")
    }

    fn applied(symbol: usize, args: Vec<String>) -> String {
        if args.is_empty() { format!("f{symbol}") } else { format!("f{symbol}({})", args.join(", ")) }
    }

    /// The variables from `capitals` on are written in capitals.
    fn expr(&self, expr: &Expr, scope: usize, capitals: std::ops::Range<usize>) -> String {
        let part = |part: &Expr| self.expr(part, scope, capitals.clone());
        let infix =
            |parts: &[Expr; 2], operator| format!("({} {operator} {})", part(&parts[0]), part(&parts[1]));
        match expr {
            Expr::Value(0, value) => (*value == 1).to_string(),
            Expr::Value(sort, value) => format!("s{sort}_{value}"),
            Expr::Variable(place) if capitals.contains(place) => format!("X{place}"),
            Expr::Variable(place) => format!("x{place}"),
            Expr::Apply(symbol, args) => Model::applied(*symbol, args.iter().map(part).collect()),
            Expr::New(inner) => format!("new({})", part(inner)),
            Expr::Not(inner) => match &**inner {
                Expr::Until(parts) => match &**parts {
                    [Expr::Value(0, 1), Expr::Not(body)] => format!("(always ({}))", part(body)),
                    _ => format!("(!{})", part(inner)),
                },
                _ => format!("(!{})", part(inner)),
            },
            Expr::And(parts) => infix(parts, "&"),
            Expr::Or(parts) => infix(parts, "|"),
            Expr::Equal(parts) => infix(parts, "="),
            Expr::Until(parts) if matches!(parts[0], Expr::Value(0, 1)) => {
                format!("(eventually ({}))", part(&parts[1]))
            }
            Expr::Until(parts) => infix(parts, "until"),
            Expr::If(parts) => {
                format!("(if {} then {} else {})", part(&parts[0]), part(&parts[1]), part(&parts[2]))
            }
            Expr::Forall(sort, body) => {
                format!(
                    "(forall {}. {})",
                    self.binders(&[*sort], scope),
                    self.expr(body, scope + 1, capitals)
                )
            }
        }
    }

    fn block(&self, block: &[Statement], scope: usize) -> String {
        let expr = |expr: &Expr| self.expr(expr, scope, 0..0);
        let or_any = |value: &Option<Expr>| value.as_ref().map_or("*".into(), expr);
        let statement = |statement: &Statement| match statement {
            Statement::Require(condition) => format!("require {};", expr(condition)),
            Statement::Assign(symbol, args, value) => {
                format!("{} := {};", Model::applied(*symbol, args.iter().map(expr).collect()), or_any(value))
            }
            Statement::AssignAll(symbol, value) => {
                let capitals = scope..scope + self.symbols[*symbol].args.len();
                let target =
                    Model::applied(*symbol, capitals.clone().map(|place| format!("X{place}")).collect());
                format!("{target} := {};", self.expr(value, capitals.end, capitals))
            }
            Statement::If(condition, [then, otherwise]) => {
                format!(
                    "if {} {} else {}",
                    or_any(condition),
                    self.block(then, scope),
                    self.block(otherwise, scope)
                )
            }
        };
        format!("{{ {} }}", Vec::from_iter(block.iter().map(statement)).join(" "))
    }

    fn declaration(&self, number: usize, symbol: &Symbol) -> String {
        let name = Model::applied(number, symbol.args.iter().map(|&sort| self.sort(sort)).collect());
        let arity = symbol.args.len();
        let anywhere = Model::applied(number, (0..arity).map(|place| format!("X{place}")).collect());
        let result = self.sort(symbol.result);
        match &symbol.kind {
            Kind::Immutable => format!("immutable {name}: {result}"),
            Kind::Mutable(None) => format!("mutable {name}: {result}"),
            Kind::Mutable(Some(value)) => {
                let value = self.expr(&Expr::Value(symbol.result, *value), 0, 0..0);
                format!("mutable {name}: {result}\ninit {anywhere} = {value}")
            }
            Kind::Derived(body) => {
                format!("derived relation {name}: {anywhere} <-> {}", self.expr(body, arity, 0..arity))
            }
        }
    }

    fn claim(&self, number: usize, claim: &Claim) -> String {
        let (params, fairness, formula) = match claim {
            Claim::Safety(formula) => return format!("safety [c{number}] {}", self.expr(formula, 0, 0..0)),
            Claim::Always(formula) => return format!("always [c{number}] {}", self.expr(formula, 0, 0..0)),
            Claim::Liveness { params, fairness, formula } => (params, fairness, formula),
        };
        let line = |(place, line): (usize, &Fairness)| match line {
            Fairness::Weak(transition) => format!("  weak fair t{transition}\n"),
            Fairness::Strong(transition) => format!("  strong fair t{transition}\n"),
            Fairness::Recurs(formula) => format!(
                "  assume [a{place}] always (eventually {})\n",
                self.expr(formula, params.len(), 0..0)
            ),
        };
        let lines: String = fairness.iter().enumerate().map(line).collect();
        let formula = self.expr(formula, params.len(), 0..0);
        format!("liveness c{number}({}) {{\n{lines}  claim {formula}\n}}", self.binders(params, 0))
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for (sort, &size) in self.sizes.iter().enumerate().skip(1) {
            let values = Vec::from_iter((0..size).map(|value| format!("s{sort}_{value}"))).join(", ");
            let is_open = self.has_open_sort && sort + 1 == self.sizes.len();
            text += &if is_open {
                format!("finite sort s{sort}\n")
            } else {
                format!("enum s{sort} {{ {values} }}\n")
            };
        }
        for (number, symbol) in self.symbols.iter().enumerate() {
            writeln!(text, "{}", self.declaration(number, symbol)).unwrap();
        }
        for (number, Transition { params, body }) in self.transitions.iter().enumerate() {
            writeln!(
                text,
                "transition t{number}({}) {}",
                self.binders(params, 0),
                self.block(body, params.len())
            )
            .unwrap();
        }
        for (number, claim) in self.claims.iter().enumerate() {
            writeln!(text, "{}", self.claim(number, claim)).unwrap();
        }
        text
    }
}
