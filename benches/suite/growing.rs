//! Models that grow along one dimension. All their claims are true. The tests of search use them too.

/// The text for each number below `count`, which takes the place of `#`.
fn each(count: usize, text: &str, separator: &str) -> String {
    let parts: Vec<String> = (0..count).map(|number| text.replace('#', &number.to_string())).collect();
    parts.join(separator)
}

/// Processes that go round a cycle of labels, with a written proof that each reaches the last.
fn cycle(count: usize, fairness: &str, helpful: &str) -> String {
    let step = |label| {
        let next = (label + 1) % count;
        format!("transition t{label}(n: node) {{ require pc(n) = l{label}  pc(n) := l{next} }}\n")
    };
    let steps: String = (0..count).map(step).collect();
    let arms: Vec<String> = (0..count).rev().map(|label| format!("pc(h) = l{label} => bin(false)")).collect();
    format!(
        "finite sort node  enum label {{ {labels} }}  mutable pc(node): label  init pc(N) = l0
        {steps}
        liveness goal(h: node) {{ weak fair {fairness}  claim pc(h) = l0 ~> pc(h) = l{last} }}
        proof goal {{ {helpful}  rank lin({arms}) }}",
        labels = each(count, "l#", ", "),
        last = count - 1,
        arms = arms.join(", "),
    )
}

pub fn labels(count: usize) -> String {
    cycle(count, &format!("moves(n: node): {}", each(count, "t#(n)", " | ")), "helpful moves(n: node): n = h")
}

pub fn helpful_lines(count: usize) -> String {
    cycle(count, &each(count, "t#", ", "), &each(count, "helpful t#(n: node): n = h & pc(h) = l#", "\n"))
}

/// Independent flags, each of which is set once.
fn set_once(count: usize, guard: &str, fairness: &str) -> String {
    let flag = format!("mutable f#  init !f#  transition t# {{ require {guard}  f# := true }}");
    format!(
        "{flags}  transition rest {{}}
        liveness goal {{ weak fair {fairness}  eventually {goal} }}",
        flags = each(count, &flag, "\n"),
        goal = each(count, "f#", " & "),
    )
}

pub fn transitions(count: usize) -> String {
    set_once(count, "!f#", &format!("sets: {}", each(count, "t#", " | ")))
}

pub fn flags(count: usize) -> String {
    set_once(count, "true", &each(count, "t#", ", "))
}

/// Workers that all finish, beside a transition with these statements.
fn beside_workers(symbols: &str, statements: &str) -> String {
    format!(
        "finite sort node  mutable done(node)  init !done(N)  {symbols}
        transition work(n: node) {{ done(n) := true }}
        transition other(n: node) {{ {statements} }}
        liveness goal {{ weak fair work  eventually forall n. done(n) }}"
    )
}

#[derive(Clone, Copy)]
pub enum Choices {
    Values,
    Sequence,
    Chain,
    Cells,
}

pub fn choices(count: usize, form: Choices) -> String {
    let statements = match form {
        Choices::Values => each(count, "r#(n) := *", "\n"),
        Choices::Sequence => each(count, "if * { r#(n) := true }", "\n"),
        Choices::Chain => each(count, "if * { r#(n) := true }", " else "),
        Choices::Cells => {
            let symbols =
                format!("enum key {{ {} }}  mutable r(node, key)  init !r(N, K)", each(count, "k#", ", "));
            return beside_workers(&symbols, &each(count, "if * { r(n, k#) := true }", "\n"));
        }
    };
    beside_workers(&each(count, "mutable r#(node)  init !r#(N)", "\n"), &statements)
}

pub fn nested_ifs(count: usize) -> String {
    let closing: String = (0..count).rev().map(|flag| format!("}} else {{ g{flag} := true }}\n")).collect();
    beside_workers(&each(count, "mutable g#", "\n"), &(each(count, "if g# { g# := false\n", "") + &closing))
}

pub fn sequential_ifs(count: usize) -> String {
    beside_workers(
        &each(count, "mutable g#", "\n"),
        &each(count, "if g# { g# := false } else { g# := true }", "\n"),
    )
}

/// A relation whose tuples are all added in the end.
pub fn arity(count: usize) -> String {
    format!(
        "finite sort node  mutable r({sorts})  init !r({capitals})
        transition add({params}) {{ r({args}) := true }}
        liveness goal({params}) {{ weak fair add  eventually r({args}) }}",
        sorts = each(count, "node", ", "),
        capitals = each(count, "X#", ", "),
        params = each(count, "x#: node", ", "),
        args = each(count, "x#", ", "),
    )
}

/// Workers that each go round five labels, under strong fairness, with a claim about them all.
pub fn workers(count: usize) -> String {
    let step = |label| {
        format!(
            "transition t{label}(n: node) {{ require pc(n) = l{label}  pc(n) := l{} }}\n",
            (label + 1) % 5
        )
    };
    format!(
        "enum node {{ {nodes} }}  enum label {{ l0, l1, l2, l3, l4 }}  mutable pc(node): label  init pc(N) = l0
        {steps}
        liveness goal(h: node) {{
          strong fair t0, t1, t2, t3, t4
          claim (forall n. always eventually pc(n) = l3) & (pc(h) = l1 ~> pc(h) = l0)
        }}",
        nodes = each(count, "p#", ", "),
        steps = (0..5).map(step).collect::<String>(),
    )
}

/// Flags that are set in turn, and the claim that each is followed by the next.
pub fn temporal_depth(count: usize) -> String {
    let step = |flag| format!("transition t{flag} {{ require f{flag}  f{} := true }}\n", flag + 1);
    let steps: String = (0..count).map(step).collect();
    format!(
        "mutable {flags}  init f0  {steps}
        liveness goal {{ weak fair {fair}  claim {nest} f{count} {closing} }}",
        flags = each(count + 1, "f#", ", "),
        fair = each(count, "t#", ", "),
        nest = each(count, "f# & eventually (", ""),
        closing = ")".repeat(count),
    )
}
