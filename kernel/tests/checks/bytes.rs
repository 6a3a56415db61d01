//! Damaged files, other encodings, and forged lists of premises.

use kernel::*;

use crate::support::*;
use crate::{verdict, wrong_count};

fn sealed(body: &[u8]) -> Vec<u8> {
    with_checksum(&[b"RANKCERT\x01\0\0\0", body].concat())
}

fn refusal(bytes: &[u8]) -> Error {
    match_premises(bytes).map(|_| ()).unwrap_err()
}

#[test]
fn every_truncation_is_refused() {
    let bytes = frozen("small");
    for length in 0..bytes.len() {
        let expected = if length < 8 { Error::NotACertificate } else { Error::Checksum };
        assert_eq!(refusal(&bytes[..length]), expected);
    }
    assert_eq!(refusal(&[&bytes[..], &[0]].concat()), Error::Checksum);
}

#[test]
fn every_change_of_one_byte_is_refused() {
    let good = frozen("small");
    for (place, change) in (0..good.len()).flat_map(|place| (1..=255).map(move |change| (place, change))) {
        let mut bytes = good.clone();
        bytes[place] ^= change;
        let expected = match place {
            0..8 => Error::NotACertificate,
            8 if matches!(bytes[8], 2 | 3) => Error::Checksum,
            8..12 => Error::Version(u32::from_le_bytes(bytes[8..12].try_into().unwrap())),
            _ => Error::Checksum,
        };
        assert_eq!(refusal(&bytes), expected);
    }
}

#[test]
fn a_value_has_one_encoding() {
    let good = frozen("small");
    let body = &good[12..good.len() - 32];
    assert_eq!(sealed(body), good);
    assert_eq!(refusal(&sealed(&[body, &[0]].concat())), Error::NotCanonical("the body"));
    let padded = [&[251, body[0], 0], &body[1..]].concat();
    assert_eq!(refusal(&sealed(&padded)), Error::NotCanonical("the body"));
    for length in 0..body.len() {
        assert!(matches!(refusal(&sealed(&body[..length])), Error::Encoding(_)));
    }
}

#[test]
fn a_forged_length_is_not_believed() {
    let huge = [&[253][..], &(1u64 << 60).to_le_bytes()].concat();
    assert!(matches!(refusal(&sealed(&huge)), Error::Encoding(_)));
    let name_of = |length: u32| refusal(&sealed(&[&[0, 1, 252][..], &length.to_le_bytes()].concat()));
    assert_eq!(name_of(256 << 20), Error::Encoding("LimitExceeded".into()));
    assert!(matches!(name_of(255 << 20), Error::Encoding(why) if why.starts_with("UnexpectedEnd")));
}

#[test]
fn premises_must_be_exactly_the_derived_ones() {
    let good = Certificate::from_bytes(&frozen("toy_stabilization")).unwrap();
    let all = good.premises.len();
    let forged = |change: &dyn Fn(&mut Vec<Premise>)| {
        let mut certificate = good.clone();
        change(&mut certificate.premises);
        verdict(&certificate)
    };
    assert_eq!(forged(&|list| list.clear()), wrong_count("premises", all, 0));
    assert_eq!(forged(&|list| _ = list.pop()), wrong_count("premises", all, all - 1));
    assert_eq!(forged(&|list| list.push(list[0])), wrong_count("premises", all, all + 1));
    for at in 0..all - 1 {
        let expected = Err(Error::Premise(at + 1, good.premises[at].label));
        assert_eq!(forged(&|list| _ = list.remove(at)), expected);
        assert_eq!(forged(&|list| list.swap(at, at + 1)), expected);
        assert_eq!(forged(&|list| list[at].goal = list[at].given), expected);
        assert_eq!(forged(&|list| list[at].given = list[at].goal), expected);
        assert_eq!(forged(&|list| list[at].label = Label::Lemma { fact: 9 }), expected);
    }
}

#[test]
fn a_changed_statement_does_not_keep_its_premises() {
    let good = Certificate::from_bytes(&frozen("toy_stabilization")).unwrap();
    let mut infinite = good.clone();
    infinite.statement.sorts[0].kind = SortKind::Any;
    assert_eq!(verdict(&infinite), Err(Error::NotFinite(good.statement.sorts[0].name.clone())));

    let mut other = good.clone();
    other.statement.properties[0].eventually = good.statement.axioms[0].term;
    assert_eq!(verdict(&other), Err(Error::Unproved("bot_is_scheduled".into())));
    other.proof.arguments[0].property = other.statement.properties[0].clone();
    assert!(matches!(verdict(&other), Err(Error::Premise(..))));

    let mut weaker = good.clone();
    weaker.statement.axioms.pop();
    assert!(matches!(verdict(&weaker), Err(Error::Premise(1, _))));
}

#[test]
fn ids_point_into_the_stored_table() {
    let mut draft = Draft::new();
    draft.statement.safety[0].term = draft.term("flag");
    let stored = draft.terms.count() as u32;
    let guessed = Certificate { premises: draft.clone().premises().unwrap(), ..draft.bare() };
    assert!(matches!(verdict(&guessed), Err(Error::Unknown("term", id)) if id >= stored));

    // By the time this invariant is read, the kernel has made a term with its id.
    draft.statement.inits = vec![draft.statement.safety[0].clone(); 2];
    draft.proof.invariants.push(unnamed(Term(stored)));
    assert_eq!(verdict(&draft.bare()), Err(Error::Unknown("term", stored)));
}

#[test]
fn the_table_points_backwards_and_repeats_nothing() {
    let with = |nodes: &[(Op, &[u32])]| {
        let mut certificate = Draft::new().bare();
        let node = |(op, args): &(Op, &[u32])| Node {
            op: op.clone(),
            args: args.iter().map(|&id| Term(id)).collect(),
        };
        certificate.terms.extend(nodes.iter().map(node));
        verdict(&certificate)
    };
    assert_eq!(with(&[(Op::Not, &[1])]), Err(Error::Unknown("term", 1)));
    assert_eq!(with(&[(Op::Not, &[2]), (Op::Not, &[1])]), Err(Error::Unknown("term", 2)));
    assert_eq!(with(&[(Op::And, &[])]), Err(Error::NotCanonical("the table of terms")));
    assert_eq!(with(&[(Op::Not, &[0]), (Op::Not, &[1])]), Err(Error::NotCanonical("the table of terms")));
    assert_eq!(verdict(&Certificate::default()), Err(Error::Empty("the list of claims")));
}
