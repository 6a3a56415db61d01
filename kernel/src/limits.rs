//! Limits that keep checking quick and small on any input. They are part of the format.

/// Bytes in a certificate.
pub const BYTES: usize = 64 << 20;
/// Nesting of a term. All recursion over terms is bounded by this.
pub(crate) const TERM_DEPTH: u32 = 500;
/// Terms alive at once: the certificate's, the derived ones, and those of one refutation.
pub(crate) const TERMS: usize = 1 << 20;
/// Variables in scope at one place, and arguments of one symbol.
pub const VARIABLES: usize = 256;
/// Nesting of a ranking.
pub const RANKING_DEPTH: usize = 64;
/// Transpositions in one `domperm`.
pub const SWAPS: u32 = 32;
/// Bytes in a name.
pub const NAME: usize = 200;

/// Units of work that the kernel, and then `replay`, may spend together on a certificate.
/// A unit is about one term or literal visited.
pub(crate) fn work(certificate_bytes: usize) -> u64 {
    10_000_000 + 50 * certificate_bytes as u64
}
