//! Settles given premises.

mod evidence;
pub mod hints;
mod least;
pub mod ledger;
pub mod narrowing;
mod portfolio;
pub mod reuse;
