//! What each constructor is made of, for code that treats them all alike.

use kernel::{Binder, Constructor, Hint, Site, Term};
use syntax::Rank;

pub(crate) struct Anatomy<'a> {
    pub keyword: &'static str,
    /// The variables that it aggregates.
    pub tuple: &'a [Binder],
    /// Its own terms, apart from its order and its hints.
    pub measured: &'a [Term],
    /// Whether it has an order.
    pub ordered: bool,
    /// Its existentials, each with the number of tuples in its shortest hint.
    pub sites: &'static [(Site, usize)],
}

pub(crate) fn anatomy(constructor: &Constructor) -> Anatomy<'_> {
    use std::slice::from_ref;
    let plain = |keyword, measured| Anatomy { keyword, tuple: &[], measured, ordered: false, sites: &[] };
    let over = |keyword, tuple, sites| Anatomy { keyword, tuple, measured: &[], ordered: false, sites };
    match constructor {
        Constructor::Bin { formula } => plain("bin", from_ref(formula)),
        Constructor::Pos { terms, .. } => Anatomy { ordered: true, ..plain("pos", terms) },
        Constructor::Pw { .. } => plain("pw", &[]),
        Constructor::Lex { .. } => plain("lex", &[]),
        Constructor::Lin { guards } => plain("lin", guards),
        Constructor::DomPw { tuple, .. } => over("dompw", tuple, &[(Site::Shrinks, 1)]),
        Constructor::DomPerm { tuple, .. } => over("domperm", tuple, &[(Site::Swaps, 0), (Site::Shrinks, 1)]),
        Constructor::DomLex { tuple, .. } => {
            Anatomy { ordered: true, ..over("domlex", tuple, &[(Site::Outweighs, 1), (Site::Shrinks, 1)]) }
        }
        Constructor::DomLin { tuple, guard, .. } => Anatomy {
            measured: from_ref(guard),
            ordered: true,
            ..over("domlin", tuple, &[(Site::Stays, 1), (Site::Moves, 2)])
        },
    }
}

/// The terms that a whole ranking measures, from left to right.
pub(crate) fn measured_terms(rank: &Rank) -> Vec<Term> {
    let Rank::Node(constructor, parts) = rank else { return Vec::new() };
    anatomy(constructor).measured.iter().copied().chain(parts.iter().flat_map(measured_terms)).collect()
}

pub(crate) fn hints_mut(constructor: &mut Constructor) -> Option<&mut Vec<Hint>> {
    match constructor {
        Constructor::DomPw { hints, .. }
        | Constructor::DomPerm { hints, .. }
        | Constructor::DomLex { hints, .. }
        | Constructor::DomLin { hints, .. } => Some(hints),
        _ => None,
    }
}
