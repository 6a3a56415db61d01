//! Makes a model from a seed: processes that go round some labels, and change a few shared symbols on the way.

use super::model::{Claim, Expr, Fairness, Kind, Model, Statement, Symbol, Transition};

const LABEL: usize = 1;
const PROCESS: usize = 2;
const PC: usize = 0;

#[derive(Clone, Copy)]
pub struct Shape {
    /// Whether the processes are a `finite` sort, and not an enum.
    pub has_open_sort: bool,
    pub most_labels: u32,
    pub most_symbols: u32,
}

struct Generator {
    state: u64,
    model: Model,
    /// The sorts of the variables in scope.
    scope: Vec<usize>,
    /// A derived relation may not be read after an assignment.
    reads_derived: bool,
}

pub fn generate(seed: u64, shape: Shape) -> Model {
    let Shape { has_open_sort, .. } = shape;
    let model = Model {
        sizes: vec![2],
        has_open_sort,
        symbols: Vec::new(),
        transitions: Vec::new(),
        claims: Vec::new(),
    };
    let mut generator = Generator { state: seed, model, scope: Vec::new(), reads_derived: true };
    generator.signature(shape);
    generator.transitions();
    generator.claims();
    generator.model
}

fn not(formula: Expr) -> Expr {
    Expr::Not(Box::new(formula))
}

fn eventually(formula: Expr) -> Expr {
    Expr::Until(Box::new([Expr::Value(0, 1), formula]))
}

fn always(formula: Expr) -> Expr {
    not(eventually(not(formula)))
}

fn is_at(process: Expr, label: u32) -> Expr {
    Expr::Equal(Box::new([Expr::Apply(PC, vec![process]), Expr::Value(LABEL, label)]))
}

impl Generator {
    /// SplitMix64.
    fn below(&mut self, bound: u32) -> u32 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % u64::from(bound)) as u32
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u32) as usize]
    }

    fn has_names(&self, sort: usize) -> bool {
        sort != PROCESS || !self.model.has_open_sort
    }

    fn signature(&mut self, shape: Shape) {
        let sizes = [2 + self.below(shape.most_labels - 1), 2 + self.below(2)];
        self.model.sizes.extend(sizes);
        self.model.symbols.push(Symbol { args: vec![PROCESS], result: LABEL, kind: Kind::Mutable(Some(0)) });
        for _ in 0..1 + self.below(shape.most_symbols) {
            let arity = self.pick(&[0, 0, 0, 1, 1, 1, 2]);
            let args: Vec<usize> = (0..arity).map(|_| self.pick(&[PROCESS, PROCESS, PROCESS, 0])).collect();
            let result = if arity == 2 { 0 } else { self.pick(&[0, 0, PROCESS, LABEL]) };
            let kind = match self.below(8) {
                0 if arity < 2 => Kind::Immutable,
                1 if arity == 0 => Kind::Mutable(None),
                2 if result == 0 => {
                    self.scope.clone_from(&args);
                    Kind::Derived(self.formula(2))
                }
                _ => Kind::Mutable(self.has_names(result).then_some(0)),
            };
            self.model.symbols.push(Symbol { args, result, kind });
        }
    }

    fn is_available(&self, sort: usize) -> bool {
        self.has_names(sort) || self.scope.contains(&sort)
    }

    fn term(&mut self, sort: usize, depth: u32) -> Expr {
        let is_readable = |symbol: &Symbol| {
            symbol.result == sort
                && symbol.args.iter().all(|&arg| self.is_available(arg))
                && (self.reads_derived || !matches!(symbol.kind, Kind::Derived(_)))
        };
        let symbols = Vec::from_iter(
            (0..self.model.symbols.len()).filter(|&number| is_readable(&self.model.symbols[number])),
        );
        let variables = Vec::from_iter((0..self.scope.len()).filter(|&place| self.scope[place] == sort));
        if depth > 1 && self.one_in(6) {
            Expr::If(Box::new([
                self.formula(depth - 1),
                self.term(sort, depth - 1),
                self.term(sort, depth - 1),
            ]))
        } else if depth > 0 && !symbols.is_empty() && self.below(3) < 1 + u32::from(sort != PROCESS) {
            let symbol = self.pick(&symbols);
            Expr::Apply(symbol, self.args(symbol, depth - 1))
        } else if !variables.is_empty() && (!self.has_names(sort) || !self.one_in(4)) {
            Expr::Variable(self.pick(&variables))
        } else {
            Expr::Value(sort, self.below(self.model.sizes[sort]))
        }
    }

    fn args(&mut self, symbol: usize, depth: u32) -> Vec<Expr> {
        self.model.symbols[symbol].args.clone().into_iter().map(|sort| self.term(sort, depth)).collect()
    }

    fn under(&mut self, sort: usize, body: impl FnOnce(&mut Generator) -> Expr) -> Expr {
        self.scope.push(sort);
        let body = body(self);
        self.scope.pop();
        Expr::Forall(sort, Box::new(body))
    }

    fn formula(&mut self, depth: u32) -> Expr {
        if !self.is_available(PROCESS) {
            return self.under(PROCESS, |own| own.formula(depth));
        }
        match self.below(if depth > 1 { 9 } else { 5 }) {
            0 | 1 => {
                let label = self.below(self.model.sizes[LABEL]);
                is_at(self.term(PROCESS, depth), label)
            }
            2 => self.term(0, depth.max(1)),
            3 => {
                let sort = self.pick(&[PROCESS, LABEL, 0]);
                Expr::Equal(Box::new([self.term(sort, depth), self.term(sort, depth)]))
            }
            4 | 5 => not(self.formula(depth)),
            6 => Expr::And(Box::new([self.formula(depth - 1), self.formula(depth - 1)])),
            7 => Expr::Or(Box::new([self.formula(depth - 1), self.formula(depth - 1)])),
            _ => self.under(PROCESS, |own| own.formula(depth - 1)),
        }
    }

    fn block(&mut self, depth: u32) -> Vec<Statement> {
        (0..self.below(3)).filter_map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: u32) -> Option<Statement> {
        if depth > 0 && self.one_in(4) {
            let condition = (!self.one_in(3)).then(|| self.formula(2));
            return Some(Statement::If(condition, [self.block(depth - 1), self.block(depth - 1)]));
        }
        let symbol = 1 + self.below(self.model.symbols.len() as u32 - 1) as usize;
        let Symbol { args, result, kind: Kind::Mutable(_) } = &self.model.symbols[symbol] else {
            return None;
        };
        let (args, result) = (args.clone(), *result);
        if !args.is_empty() && self.one_in(5) {
            self.scope.extend(&args);
            let value = self.term(result, 2);
            self.scope.truncate(self.scope.len() - args.len());
            return Some(Statement::AssignAll(symbol, value));
        }
        let value = (!self.one_in(6)).then(|| self.term(result, 2));
        Some(Statement::Assign(symbol, self.args(symbol, 1), value))
    }

    fn transitions(&mut self) {
        let labels = self.model.sizes[LABEL];
        for number in 0..labels + self.below(3) {
            let from = if number < labels { number } else { self.below(labels) };
            let to = if number < labels { (from + 1) % labels } else { self.below(labels) };
            self.scope = vec![PROCESS];
            if self.one_in(3) {
                let sort = self.pick(&[PROCESS, LABEL, 0]);
                self.scope.push(sort);
            }
            self.reads_derived = true;
            let mut body = vec![Statement::Require(is_at(Expr::Variable(0), from))];
            if self.one_in(4) {
                body.push(Statement::Require(self.formula(2)));
            }
            self.reads_derived = false;
            body.extend(self.block(2));
            body.push(Statement::Assign(PC, vec![Expr::Variable(0)], Some(Expr::Value(LABEL, to))));
            self.model.transitions.push(Transition { params: self.scope.clone(), body });
        }
        if self.one_in(2) {
            self.model.transitions.push(Transition { params: Vec::new(), body: Vec::new() });
        }
        self.reads_derived = true;
    }

    fn temporal(&mut self, depth: u32) -> Expr {
        let part = |own: &mut Generator| {
            if depth > 1 && own.one_in(2) { own.temporal(depth - 1) } else { own.formula(1) }
        };
        match self.below(9) {
            0 => eventually(part(self)),
            1 | 2 => always(eventually(self.formula(2))),
            3 => eventually(always(part(self))),
            4 | 5 => always(Expr::Or(Box::new([not(self.formula(1)), eventually(self.formula(2))]))),
            6 => Expr::Until(Box::new([self.formula(1), part(self)])),
            7 => always(Expr::Or(Box::new([Expr::New(Box::new(self.formula(1))), part(self)]))),
            _ => Expr::Or(Box::new([self.temporal(1), self.temporal(1)])),
        }
    }

    fn claims(&mut self) {
        self.scope.clear();
        let some_case = |own: &mut Generator| Expr::Or(Box::new([own.formula(2), own.formula(2)]));
        if self.one_in(3) {
            let formula = some_case(self);
            self.model.claims.push(Claim::Safety(formula));
        }
        if self.one_in(6) {
            let formula = Expr::Or(Box::new([some_case(self), Expr::New(Box::new(self.formula(1)))]));
            self.model.claims.push(Claim::Always(formula));
        }
        self.scope = vec![PROCESS];
        let mut fairness = Vec::new();
        for (number, transition) in
            (0..).zip(Vec::from_iter(self.model.transitions.iter().map(|own| own.params.len())))
        {
            match self.below(8) {
                _ if transition == 0 => {}
                0 => {}
                1 | 2 => fairness.push(Fairness::Strong(number)),
                _ => fairness.push(Fairness::Weak(number)),
            }
        }
        if self.one_in(5) {
            let formula = if self.one_in(3) {
                Expr::And(Box::new([self.formula(1), self.temporal(1)]))
            } else {
                self.formula(1)
            };
            fairness.push(Fairness::Recurs(formula));
        }
        let formula = self.temporal(2);
        self.model.claims.push(Claim::Liveness { params: self.scope.clone(), fairness, formula });
    }
}
