//! The last column of the index, by which an edit to a model's proof is noticed.

use std::io::Write;

use kernel::{Argument, Constructor, Method, Term};
use sha2::{Digest, Sha256};
use syntax::{Model, Plan, Printer, Rank};

use crate::cli::output::hex;

const OPERATORS: [&str; 5] = ["always", "eventually", "until", "enabled", "old"];

/// A digest of the model's proof without its comments and layout. What it leaves open reads as `true`.
pub fn digest(model: &mut Model) -> Result<String, Box<dyn std::error::Error>> {
    let open = model.terms.and([])?;
    let mut proof = model.proof.clone();
    for sketch in &model.sketches {
        let method = match &sketch.plan {
            Plan::Chain(links) => Method::Chain(links.clone()),
            Plan::Ranked { pending, helpful, rank } => {
                let mut ranking = Vec::new();
                let mut stack = if rank.is_empty() { Vec::new() } else { vec![rank] };
                while let Some(rank) = stack.pop() {
                    match rank {
                        Rank::Hole => ranking.push(Constructor::Bin { formula: open }),
                        Rank::Node(constructor, parts) => {
                            ranking.push(constructor.clone());
                            stack.extend(parts.iter().rev());
                        }
                    }
                }
                Method::Ranked {
                    pending: pending.clone(),
                    helpful: helpful.clone().unwrap_or_default(),
                    ranking,
                }
            }
        };
        proof.arguments.push(Argument {
            phase: sketch.phase.clone(),
            property: sketch.property.clone(),
            uses: sketch.uses.clone(),
            method,
        });
    }
    let mut digest = Sha256::new();
    match Printer::new(&model.terms, &model.statement, &proof, &model.definitions).statement_and_proof(true) {
        Ok((_, text)) => digest.update(without_operator_quotes(&text)),
        // What is too large as text is small as a table.
        Err(_) => {
            let table: Vec<_> =
                (0..model.terms.count() as u32).map(|index| model.terms.node(Term(index))).collect();
            let mut out = std::io::BufWriter::new(&mut digest);
            serde_json::to_writer(&mut out, &(table, proof))?;
            for sketch in model.sketches.iter().filter(|sketch| sketch.has_phases()) {
                serde_json::to_writer(&mut out, &(&sketch.property.name, &sketch.phase))?;
            }
            out.flush()?;
        }
    }
    Ok(hex(&digest.finalize()[..8]))
}

/// Earlier releases printed these names without backquotes, and their digests are to stay right.
fn without_operator_quotes(text: &str) -> String {
    let mut plain = String::new();
    for (index, part) in text.split('`').enumerate() {
        let is_name = index % 2 == 1;
        let is_operator = OPERATORS.iter().any(|word| word.eq_ignore_ascii_case(part));
        if is_name && !is_operator {
            plain += &format!("`{part}`");
        } else {
            plain += part;
        }
    }
    plain
}
