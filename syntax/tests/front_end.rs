//! What a front end in another crate does: it builds a typed model, and lowers that.

use kernel::statement_hash;
use rankcert_syntax::source::{Sources, Span};
use rankcert_syntax::typed::{
    Assumption, AssumptionKind, Body, Callee, Claim, Clause, Definition, DefinitionId, Expr, ExprKind,
    Formula, Model, Name, Operator, Property, Reference, Role, Shape, Side, Sort, SortDecl, SortKind,
    Statement, Strength, Symbol, SymbolId, Tense, Variable, VariableId,
};
use rankcert_syntax::{Diagnostic, DiagnosticKind, lower};

const TEXT: &str = "
    sort node  ring node
    mutable relation holds(node)
    transition pass(n: node) { require holds(n)  holds(n) := false  holds(next(n)) := true }
    init exists n. holds(n)
    safety holds(N) & holds(M) -> N = M
    liveness served { strong fair pass  claim holds(N) ~> holds(next(N)) }";

/// The text of the other front end, and the one place in it that every node has.
const FOREIGN: &str = "\\* A ring\nRing == TRUE";
const SPAN: Span = Span { file: 0, start: 10, end: 14 };

fn name(text: &str) -> Name {
    Name { text: text.into(), span: SPAN }
}

fn refer<Id>(id: Id) -> Reference<Id> {
    Reference { id, span: SPAN }
}

/// A model with the sort and the symbols of `TEXT`.
struct Ring {
    model: Model,
    node: Sort,
    next: SymbolId,
    holds: SymbolId,
}

impl Ring {
    fn new() -> Ring {
        let mut model = Model::default();
        let sort =
            SortDecl { name: name("node"), kind: SortKind::Finite, side: Side::Statement, order: None };
        let node = Sort::Declared(model.add_sort(sort));
        // The structure's symbols come first in the statement, wherever they are in the table.
        let holds = model.add_symbol(Symbol {
            name: name("holds"),
            args: vec![node],
            result: Sort::Bool,
            mutable: true,
            derived: None,
            side: Side::Statement,
        });
        let next = model.add_structure(Shape::Ring, &[node], &[], SPAN).unwrap()[0];
        Ring { model, node, next, holds }
    }

    fn variable(&mut self) -> VariableId {
        self.model.add_variable(Variable { name: name("n"), sort: self.node, sort_span: SPAN })
    }

    fn value(&self, variable: VariableId) -> Expr {
        self.model.expr(ExprKind::Variable { variable: refer(variable), primed: false }, SPAN)
    }

    fn apply(&self, callee: Callee, args: Vec<Expr>) -> Expr {
        self.model.expr(ExprKind::Apply { callee: refer(callee), primed: false, args }, SPAN)
    }

    fn holds(&self, node: Expr) -> Expr {
        self.apply(Callee::Symbol(self.holds), vec![node])
    }

    fn next(&self, variable: VariableId) -> Expr {
        self.apply(Callee::Symbol(self.next), vec![self.value(variable)])
    }

    fn operator(&self, operator: Operator, args: Vec<Expr>) -> Expr {
        self.model.expr(ExprKind::Operator(operator, args), SPAN)
    }

    fn set_holds(&self, node: Expr, value: bool) -> Statement {
        let value = self.operator(if value { Operator::And } else { Operator::Or }, Vec::new());
        Statement::Assign {
            target: refer(self.holds),
            for_all: Vec::new(),
            args: vec![node],
            value: Some(value),
        }
    }

    fn define(&mut self, text: &str, params: Vec<VariableId>, body: Body) -> DefinitionId {
        self.model.add_definition(Definition {
            name: name(text),
            block: None,
            params,
            result: Sort::Bool,
            body,
        })
    }

    fn state(&mut self, role: Role, body: Expr) {
        let formula = self.model.add_formula(Formula { role, label: None, block: None, body });
        self.model.clauses.push(Clause::Formula(formula));
    }

    fn lower(&self) -> Result<rankcert_syntax::Model, Diagnostic> {
        let mut sources = Sources::default();
        sources.add("Ring.tla", FOREIGN);
        lower(&self.model, &sources).map_err(|fault| sources.diagnose(fault))
    }
}

#[test]
fn a_model_that_is_built_by_hand_has_the_hash_of_its_text() {
    let mut ring = Ring::new();
    let n = ring.variable();
    let m = ring.variable();

    let statements = vec![
        Statement::Require { for_all: Vec::new(), formula: ring.holds(ring.value(n)) },
        ring.set_holds(ring.value(n), false),
        ring.set_holds(ring.next(n), true),
    ];
    let pass = ring.define("pass", vec![n], Body::Statements(statements));
    ring.model.clauses.push(Clause::Transition(pass));

    let some = ExprKind::Quantifier { universal: false, variables: vec![n], body: ring.holds(ring.value(n)) };
    ring.state(Role::Init, ring.model.expr(some, SPAN));

    let both = ring.operator(Operator::And, vec![ring.holds(ring.value(n)), ring.holds(ring.value(m))]);
    let same = ring.operator(Operator::Equal, vec![ring.value(n), ring.value(m)]);
    ring.state(Role::Safety, Expr::for_all(vec![n, m], ring.operator(Operator::Implies, vec![both, same])));

    let moves = ring.operator(Operator::LeadsTo, vec![ring.holds(ring.value(m)), ring.holds(ring.next(m))]);
    let fair = AssumptionKind::FairTransition { strength: Strength::Strong, transition: pass };
    ring.model.add_property(Property {
        name: name("served"),
        is_lemma: false,
        params: Vec::new(),
        assumptions: vec![Assumption { name: name("pass"), kind: fair }],
        claim: Claim::Temporal(Expr::for_all(vec![m], moves)),
        argument: None,
    });

    let built = ring.lower().unwrap();
    let read = rankcert_syntax::parse(TEXT).unwrap();
    assert_eq!(statement_hash(&built.terms, &built.statement), statement_hash(&read.terms, &read.statement));
    assert_eq!(built.sketches.len(), 1);
    let origin = &built.origins.transitions[0];
    assert_eq!((origin.file.as_str(), origin.line, origin.column), ("Ring.tla", 2, 1));
}

/// The kind of the error in an `init` that `build` makes.
#[track_caller]
fn refusal(build: fn(&mut Ring) -> Expr) -> DiagnosticKind {
    let mut ring = Ring::new();
    let init = build(&mut ring);
    ring.state(Role::Init, init);
    let error = ring.lower().unwrap_err();
    assert!(error.to_string().contains("Ring == TRUE"), "{error}");
    error.kind
}

#[test]
fn the_lowering_refuses_what_a_front_end_lets_through() {
    let unbound = |ring: &mut Ring| {
        let n = ring.variable();
        ring.holds(ring.value(n))
    };
    assert_eq!(refusal(unbound), DiagnosticKind::OutOfScope);
    assert_eq!(
        refusal(|ring| ring.holds(ring.operator(Operator::And, vec![]))),
        DiagnosticKind::SortMismatch
    );
    assert_eq!(refusal(|ring| ring.operator(Operator::Until, vec![])), DiagnosticKind::WrongCount);

    let next = |ring: &mut Ring| ring.model.expr(ExprKind::Next(ring.operator(Operator::And, vec![])), SPAN);
    assert_eq!(refusal(next), DiagnosticKind::WrongState);

    let recursive = |ring: &mut Ring| {
        let callee = refer(Callee::Definition(DefinitionId(0)));
        let kind = Box::new(ExprKind::Apply { callee, primed: false, args: Vec::new() });
        let call = Expr { kind, sort: Sort::Bool, span: SPAN };
        ring.define(
            "d",
            Vec::new(),
            Body::Term { tense: Tense::State, modifies: Vec::new(), term: call.clone() },
        );
        call
    };
    assert_eq!(refusal(recursive), DiagnosticKind::Circular);
}

#[test]
fn the_statement_cannot_use_a_symbol_of_the_proof() {
    let of_proof = |ring: &mut Ring| {
        ring.model[ring.holds].side = Side::Proof(None);
        let n = ring.variable();
        Expr::for_all(vec![n], ring.holds(ring.value(n)))
    };
    assert_eq!(refusal(of_proof), DiagnosticKind::UsedTooEarly);
}
