//! Checks a certificate from Rust:
//!
//!     cargo run --no-default-features --example check -- certs/toy_stabilization.cert

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: check CERT")?;
    let theorem = rankcert::check(&std::fs::read(path)?)?;
    println!("{}\nstatement hash {}", theorem.statement()?, theorem.statement_hash());
    if !theorem.non_vacuous() || !theorem.claims_without_fair_trace().is_empty() {
        println!("non-vacuity not shown");
    }
    Ok(())
}
