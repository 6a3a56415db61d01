//! Structured changes to stored certificates. They go through JSON, so that every field is reached,
//! also one that is added later.

use std::collections::BTreeMap;

use kernel::*;
use serde_json::{Value, json};

use crate::compare::compare;
use crate::stored::stored;
use crate::support::*;

struct Seed {
    name: String,
    format: Format,
    whole: Value,
    /// The pointers to all values, by their path without list positions. Each such field is changed
    /// equally often, however rare it is.
    fields: BTreeMap<String, Vec<String>>,
}

impl Seed {
    fn new(name: String, bytes: &[u8]) -> Seed {
        let Certificate {
            format,
            terms,
            statement,
            proof,
            definitions,
            premises,
            evidence,
            first_step,
            annex,
            meanings,
        } = Certificate::from_bytes(bytes).unwrap();
        let whole = json!({
            "terms": terms, "statement": statement, "proof": proof, "definitions": definitions,
            "premises": premises, "evidence": evidence, "first_step": first_step, "annex": annex,
            "founded": statement.founded, "initially_finite": statement.initially_finite, "meanings": meanings,
            "symbolic_runs": annex.symbolic_runs, "finite": proof.finite, "phases": Vec::from_iter(proof.arguments.iter().map(|argument| &argument.phase)),
        });
        let mut fields = BTreeMap::<_, Vec<_>>::new();
        let mut open = vec![(String::new(), &whole)];
        while let Some((pointer, value)) = open.pop() {
            match value {
                Value::Array(items) => {
                    open.extend((0..).zip(items).map(|(at, it)| (format!("{pointer}/{at}"), it)))
                }
                Value::Object(items) => {
                    open.extend(items.iter().map(|(key, it)| (format!("{pointer}/{key}"), it)))
                }
                _ => {}
            }
            fields
                .entry(pointer.replace(|letter: char| letter.is_ascii_digit(), ""))
                .or_default()
                .push(pointer);
        }
        Seed { name, format, whole, fields }
    }

    fn some_pointer(&self, dice: &mut Dice, field: &str) -> Option<&String> {
        self.fields.get(field).map(|pointers| &pointers[dice.below(pointers.len())])
    }
}

/// `donor` is another value of the same field.
fn change(dice: &mut Dice, value: &mut Value, donor: &Value) {
    match value {
        _ if dice.chance(35) => *value = donor.clone(),
        Value::Bool(flag) => *flag = !*flag,
        Value::Number(number) => {
            let old = number.as_i64().unwrap();
            let near = [
                old.saturating_add(1),
                old.saturating_sub(1),
                dice.below(old.clamp(0, 1 << 20) as usize + 3) as i64,
            ];
            let far = [0, 256, old.saturating_neg(), i64::MAX];
            *value = dice.pick(&[&near[..], &near, &far].concat()).into();
        }
        Value::String(text) if dice.chance(50) => *text = dice.pick(&["", "bool", "9", "é", "other"]).into(),
        Value::Array(items) => {
            let at = dice.below(items.len().max(1));
            let other = dice.below(items.len().max(1));
            match dice.below(4) {
                0 if !items.is_empty() => _ = items.remove(at),
                1 if !items.is_empty() => items.swap(at, other),
                2 if !items.is_empty() => items.insert(at, items[other].clone()),
                _ => items.extend(donor.as_array().and_then(|more| more.last()).cloned()),
            }
        }
        Value::Object(items) if !items.is_empty() => {
            let key = items.keys().nth(dice.below(items.len())).unwrap().clone();
            let taken = items.remove(&key).unwrap();
            // A map's entry moves to a neighbouring symbol, and an optional field becomes absent.
            if let Ok(symbol) = key.parse::<u32>() {
                items.insert(dice.pick(&[symbol + 1, symbol.saturating_sub(1)]).to_string(), taken);
            }
        }
        _ => *value = dice.pick(&[&Value::Null, donor]).clone(),
    }
}

/// `None` if nothing changed, or if the result is no certificate.
fn mutated(dice: &mut Dice, seeds: &[Seed]) -> Option<(String, Certificate)> {
    let seed = &seeds[dice.below(seeds.len())];
    let stranger = &seeds[dice.below(seeds.len())];
    let field = seed.fields.keys().nth(dice.below(seed.fields.len()))?;
    let pointer = seed.some_pointer(dice, field)?;
    let lender = if dice.chance(75) { seed } else { stranger };
    let old = seed.whole.pointer(pointer)?;
    let donor = lender.whole.pointer(lender.some_pointer(dice, field)?)?;
    let mut new = old.clone();
    change(dice, &mut new, donor);
    if new == *old {
        return None;
    }
    let mut whole = seed.whole.clone();
    *whole.pointer_mut(pointer)? = new;
    let mut certificate = Certificate {
        format: seed.format,
        terms: serde_json::from_value(whole["terms"].take()).ok()?,
        statement: Statement {
            founded: serde_json::from_value(whole["founded"].take()).ok()?,
            initially_finite: serde_json::from_value(whole["initially_finite"].take()).ok()?,
            ..serde_json::from_value(whole["statement"].take()).ok()?
        },
        proof: Proof {
            finite: serde_json::from_value(whole["finite"].take()).ok()?,
            ..serde_json::from_value(whole["proof"].take()).ok()?
        },
        definitions: serde_json::from_value(whole["definitions"].take()).ok()?,
        premises: serde_json::from_value(whole["premises"].take()).ok()?,
        evidence: serde_json::from_value(whole["evidence"].take()).ok()?,
        first_step: serde_json::from_value(whole["first_step"].take()).ok()?,
        annex: Annex {
            symbolic_runs: serde_json::from_value(whole["symbolic_runs"].take()).ok()?,
            ..serde_json::from_value(whole["annex"].take()).ok()?
        },
        meanings: serde_json::from_value(whole["meanings"].take()).ok()?,
    };
    let phases: Vec<Phase> = serde_json::from_value(whole["phases"].take()).ok()?;
    for (argument, phase) in certificate.proof.arguments.iter_mut().zip(phases) {
        argument.phase = phase;
    }
    Some((format!("{} at {pointer}", seed.name), certificate))
}

/// The same with the premises that the kernel now requires, so that a check gets past them.
fn rederived(mut certificate: Certificate) -> Option<Certificate> {
    let statement = &certificate.statement;
    let proof = &certificate.proof;
    let mut terms = Terms::new(1 << 24);
    for sort in statement.sorts.iter().chain(&proof.sorts) {
        terms.declare_sort(sort.clone()).ok()?;
    }
    for symbol in statement.symbols.iter().chain(&proof.symbols) {
        terms.declare_symbol(symbol.clone()).ok()?;
    }
    for (id, node) in (0..).zip(&certificate.terms) {
        terms.add(node.op.clone(), node.args.clone()).ok().filter(|&term| term == Term(id))?;
    }
    for (&symbol, &founded) in &statement.founded {
        terms.declare_founded(symbol, founded).ok()?;
    }
    for (&symbol, meaning) in &certificate.meanings {
        terms.declare_meaning(symbol, meaning.clone()).ok()?;
    }
    certificate.premises = derive(certificate.format, &mut terms, statement, proof).ok()?;
    if let Some(NoDeadlock { successors, premises, .. }) = &mut certificate.annex.no_deadlock {
        *premises = derive_no_deadlock(&mut terms, statement, proof, successors).ok()?;
    }
    certificate.terms = (0..terms.count() as u32).map(|id| terms.node(Term(id)).clone()).collect();
    Some(certificate)
}

#[test]
#[ignore = "needs Coq"]
fn they_agree_on_changed_fields() {
    let small =
        stored().into_iter().filter(|(name, bytes)| bytes.len() < 12_000 && !name.starts_with("certs"));
    let seeds: Vec<Seed> = small.map(|(name, bytes)| Seed::new(name, &bytes)).collect();
    let mut dice = Dice::new(2);
    let mut files = Vec::new();
    while files.len() < 10_000 {
        let Some((description, mut certificate)) = mutated(&mut dice, &seeds) else { continue };
        let bytes = certificate.to_bytes();
        let has_new_premises = matches!(
            match_premises(&bytes),
            Err(Error::Premise(..) | Error::Count { .. } | Error::DeadlockPremises)
        );
        files.push((description.clone(), bytes));
        if has_new_premises {
            if dice.chance(60) {
                (certificate.evidence, certificate.first_step) = (None, None);
                certificate.annex = Annex::default();
                certificate.format = if dice.chance(25) { dice.pick(&FORMATS) } else { certificate.format };
            }
            files.extend(
                rederived(certificate).map(|it| (format!("{description}, with new premises"), it.to_bytes())),
            );
        }
    }
    let tally = compare("fields", files);
    tally.at_least(
        200,
        &["Accepted", "NoEvidence", "IllFormed", "WrongPremises", "WrongBeside", "WrongEvidence"],
    );
}
