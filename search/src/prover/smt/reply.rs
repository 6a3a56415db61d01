//! Reads what Z3 prints. A proof nests a `let` for each of its steps, so nothing here recurses
//! over the whole text.

use rustc_hash::FxHashMap;

pub enum Reply {
    /// With the instances that the proof used.
    Unsatisfiable(Instances),
    /// With the sizes of the uninterpreted sorts in Z3's model, by name.
    Satisfiable(Vec<(String, usize)>),
    Unknown,
}

#[derive(Debug, Default, PartialEq)]
pub struct Instances {
    /// Ground terms: a function's name and earlier entries.
    pub(super) terms: Vec<(String, Vec<usize>)>,
    /// A quantifier's id, and terms for its variables by name.
    pub(super) instances: Vec<(String, Vec<(String, usize)>)>,
}

impl Reply {
    /// An error in the script would come before the answer, and so gives `Unknown`.
    pub fn read(output: &str) -> Reply {
        // On Windows, Z3 ends its lines with `\r\n`.
        let output = output.replace('\r', "");
        match output.split_once('\n') {
            Some(("unsat", proof)) => Reply::Unsatisfiable(Expressions::parse(proof).instances()),
            Some(("sat", model)) => Reply::Satisfiable(sizes(model)),
            _ => Reply::Unknown,
        }
    }
}

/// A model declares element number i of sort s as `s!val!i`.
fn sizes(model: &str) -> Vec<(String, usize)> {
    let declared =
        model.lines().filter_map(|line| line.trim().strip_prefix("(declare-fun ")?.split_once("!val!"));
    let mut sizes: Vec<(String, usize)> = Vec::new();
    for (sort, _) in declared {
        match sizes.iter_mut().find(|(name, _)| name == sort) {
            Some((_, size)) => *size += 1,
            None => sizes.push((sort.into(), 1)),
        }
    }
    sizes
}

/// A word, or a list of earlier expressions.
#[derive(Default)]
struct Expression<'a> {
    word: &'a str,
    parts: Vec<usize>,
}

struct Expressions<'a> {
    all: Vec<Expression<'a>>,
    /// Z3 names an expression after its id, so a name means the same wherever it is bound.
    bound: FxHashMap<&'a str, usize>,
}

impl<'a> Expressions<'a> {
    fn parse(text: &'a str) -> Expressions<'a> {
        let mut all = Vec::<Expression>::new();
        let mut open = vec![Vec::new()];
        let mut bound = FxHashMap::default();
        for piece in text.split_inclusive(['(', ')', ' ', '\n']) {
            let word = piece.trim_end_matches(['(', ')', ' ', '\n']);
            if !word.is_empty() {
                open.last_mut().into_iter().for_each(|list| list.push(all.len()));
                all.push(Expression { word, parts: Vec::new() });
            }
            if piece.ends_with('(') {
                open.push(Vec::new());
            } else if piece.ends_with(')') {
                let parts = open.pop().unwrap_or_default();
                open.last_mut().into_iter().for_each(|list| list.push(all.len()));
                all.push(Expression { word: "", parts });
            }
        }
        for binder in all.iter().filter(|list| list.parts.len() == 3 && all[list.parts[0]].word == "let") {
            for binding in &all[binder.parts[1]].parts {
                if let [name, value] = all[*binding].parts[..] {
                    bound.entry(all[name].word).or_insert(value);
                }
            }
        }
        Expressions { all, bound }
    }

    /// What an expression stands for, without names and `let`s.
    fn resolved(&self, mut at: usize) -> usize {
        loop {
            at = match (self.bound.get(self.all[at].word), &self.all[at].parts[..]) {
                (Some(&value), _) if value < at => value,
                (_, &[head, _, body]) if self.all[head].word == "let" => body,
                _ => return at,
            };
        }
    }

    /// The arguments, if the expression applies this word.
    fn arguments(&self, at: usize, head: &str) -> Option<&[usize]> {
        let (first, rest) = self.all[self.resolved(at)].parts.split_first()?;
        (self.all[*first].word == head).then_some(rest)
    }

    fn instances(&self) -> Instances {
        let mut found = Instances::default();
        let mut numbers = FxHashMap::default();
        for (id, bindings) in self.all.iter().filter_map(|step| self.instance(step)) {
            let number =
                |(name, term): (&str, usize)| (name.into(), self.term(term, &mut found.terms, &mut numbers));
            let bindings = bindings.into_iter().map(number).collect();
            found.instances.push((id.into(), bindings));
        }
        found
    }

    /// Reads `((_ quant-inst TERMS) (or (not (forall (VARIABLES) (! BODY … :qid ID))) …))`.
    fn instance(&self, step: &Expression) -> Option<(&'a str, Vec<(&'a str, usize)>)> {
        let [rule, conclusion] = step.parts[..] else { return None };
        let (name, terms) = self.arguments(rule, "_")?.split_first()?;
        if self.all[*name].word != "quant-inst" {
            return None;
        }
        let negated = *self.arguments(conclusion, "or")?.first()?;
        let &[variables, body] = self.arguments(*self.arguments(negated, "not")?.first()?, "forall")? else {
            return None;
        };
        let id = self.arguments(body, "!")?.windows(2).find(|pair| self.all[pair[0]].word == ":qid")?[1];
        let names = self.all[variables]
            .parts
            .iter()
            .map(|&variable| Some(self.all[*self.all[variable].parts.first()?].word));
        let names: Vec<&str> = names.collect::<Option<_>>()?;
        (names.len() == terms.len())
            .then(|| (self.all[id].word, names.into_iter().zip(terms.iter().copied()).collect()))
    }

    fn term(
        &self,
        at: usize,
        terms: &mut Vec<(String, Vec<usize>)>,
        numbers: &mut FxHashMap<usize, usize>,
    ) -> usize {
        let at = self.resolved(at);
        if let Some(&number) = numbers.get(&at) {
            return number;
        }
        let entry = match self.all[at].parts.split_first() {
            Some((&head, args)) => {
                (self.all[head].word.into(), args.iter().map(|&arg| self.term(arg, terms, numbers)).collect())
            }
            None => (self.all[at].word.into(), Vec::new()),
        };
        terms.push(entry);
        numbers.insert(at, terms.len() - 1);
        terms.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instances_are_read_through_names() {
        let proof = "unsat\n((proof (let ((?x7 (f1 c1)))\n(let (($x5 (forall ((x0 s1) (x1 s2) )(! (let (($x4 (f0 x0)))
            $x4) :pattern ( (f0 x0) ) :qid all5))\n)) (let (($x6 (not $x5)))
            (unit-resolution ((_ quant-inst ?x7 v2_0) (or $x6 (f0 ?x7))) false))))))\n(error \"no model\")";
        let Reply::Unsatisfiable(found) = Reply::read(proof) else { panic!("not read as a proof") };
        let terms = vec![("c1".into(), vec![]), ("f1".into(), vec![0]), ("v2_0".into(), vec![])];
        let instances = vec![("all5".into(), vec![("x0".into(), 1), ("x1".into(), 2)])];
        assert_eq!(found, Instances { terms, instances });
    }

    #[test]
    fn lines_may_end_as_on_windows() {
        let model = "sat\r\n(\r\n  (declare-fun s1!val!0 () s1)\r\n  (declare-fun s1!val!1 () s1)\r\n)\r\n";
        assert!(matches!(Reply::read(model), Reply::Satisfiable(sizes) if sizes == [("s1".into(), 2)]));
    }

    #[test]
    fn an_answer_after_an_error_is_no_answer() {
        for output in ["(error \"line 3\")\nunsat\n", "unknown\n", "", "unsat"] {
            assert!(matches!(Reply::read(output), Reply::Unknown), "{output}");
        }
    }
}
