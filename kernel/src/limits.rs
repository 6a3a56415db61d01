//! Limits that keep checking quick and small on any input. Those on the totals of terms, premises,
//! literals and work belong to this checker. The others are part of the format.

/// Bytes in a certificate.
pub const BYTES: usize = 64 << 20;
/// Nesting of a term. All recursion over terms is bounded by this.
pub(crate) const TERM_DEPTH: u32 = 500;
/// Terms alive at once: the certificate's, the derived ones, and those of one refutation.
pub(crate) const TERMS: usize = 1 << 20;
/// Arguments, quantified sorts and loose variables in all those terms together. A loose variable
/// takes twice the memory, and counts twice.
pub(crate) const TERM_PARTS: usize = 1 << 24;
/// Premises that one proof requires.
pub(crate) const PREMISES: usize = 1 << 22;
/// Literals in all the clauses of one refutation.
pub const LITERALS: usize = 1 << 24;
/// Variables in scope at one place, and arguments of one symbol.
pub const VARIABLES: usize = 256;
/// Nesting of a ranking.
pub const RANKING_DEPTH: usize = 64;
/// Transpositions in one `domperm`.
pub const SWAPS: u32 = 32;
/// Bytes in a name.
pub const NAME: usize = 200;

/// Units of work that the kernel, and then `replay`, may spend together on a certificate.
/// A unit is about one term or literal visited. An honest certificate needs 3 to 5 for each byte,
/// and gets at least 6. A large one gets little more, because a file can be padded.
pub(crate) fn work(certificate_bytes: usize) -> u64 {
    let bytes = certificate_bytes as u64;
    10_000_000 + 50 * bytes.min(1_000_000) + 10 * bytes.saturating_sub(9_000_000)
}

/// About so many terms fit in a processor's nearest caches.
pub(crate) const WARM_TERMS: usize = 1 << 11;
/// The most further work for visiting a term that is not among them.
pub(crate) const COLD_VISIT: usize = 16;
