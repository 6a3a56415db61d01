//! The limits that take a large input to reach.

use kernel::*;

#[test]
fn a_certificate_has_at_most_64_mebibytes() {
    let mut bytes = vec![0; (64 << 20) + 1];
    bytes[..9].copy_from_slice(b"RANKCERT\x01");
    assert_eq!(Certificate::from_bytes(&bytes), Err(Error::Limit("the size of a certificate")));
    assert_eq!(Certificate::from_bytes(&bytes[..64 << 20]), Err(Error::Checksum));
}

#[test]
fn a_table_has_at_most_a_million_terms() {
    let mut terms = Terms::new(u64::MAX);
    let refusal = (0..=1 << 20).find_map(|index| terms.add(Op::Param(index, Sort::BOOL), vec![]).err());
    assert_eq!((refusal, terms.count()), (Some(Error::Limit("the number of terms")), 1 << 20));
}
