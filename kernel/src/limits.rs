//! Limits that keep checking quick and small on any input. They are part of the format.

/// Bytes in a certificate.
pub const BYTES: usize = 64 << 20;
/// Nesting of a term. All recursion over terms is bounded by this.
pub(crate) const TERM_DEPTH: u32 = 500;
/// Terms alive at once: the certificate's, the derived ones, and those of one refutation.
pub(crate) const TERMS: usize = 1 << 20;
/// Arguments, quantified sorts and loose variables in all those terms together.
pub(crate) const TERM_PARTS: usize = 1 << 24;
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
/// A unit is about one term or literal visited. An honest certificate needs about 4 for each byte.
/// A file can be padded, so beyond the first megabyte a byte buys little more than that.
pub(crate) fn work(certificate_bytes: usize) -> u64 {
    let bytes = certificate_bytes as u64;
    10_000_000 + 6 * bytes + 44 * bytes.min(1_000_000)
}
