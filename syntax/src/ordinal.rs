//! The height of a ranking over sorts that may be infinite.

use kernel::{Binder, Constructor, Founded, Sort, Terms};

use crate::model::Rank;

const OMEGA: &str = "ω";

/// The rank is below the product of the factors, times some finite number. `|s|` is the order type of a
/// well-founded sort, or the size of a finite one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ordinal {
    /// The least significant first.
    factors: Vec<String>,
    /// Whether the rank is a natural number in each state.
    is_number: bool,
}

impl Ordinal {
    /// Whether the sizes of the finite sorts bound it.
    pub fn is_bounded(&self) -> bool {
        self.factors.is_empty()
    }

    pub fn text(&self) -> String {
        if self.is_number { "finite".into() } else { format!("{}·k, for some finite k", self.product()) }
    }

    fn product(&self) -> String {
        let power = |alike: &[String]| {
            if alike.len() == 1 {
                alike[0].clone()
            } else {
                format!("{}^{}", enclosed(&alike[0]), alike.len())
            }
        };
        self.factors.chunk_by(|one, other| one == other).map(power).collect::<Vec<_>>().join("·")
    }

    fn of_factors(factors: Vec<String>) -> Ordinal {
        Ordinal { is_number: factors.is_empty(), factors }
    }

    /// A bound on any of the parts, and on their sum.
    fn largest(parts: Vec<Ordinal>) -> Ordinal {
        let is_number = parts.iter().all(|part| part.is_number);
        let largest = parts.into_iter().reduce(|one, other| match () {
            () if one.factors.starts_with(&other.factors) => one,
            () if other.factors.starts_with(&one.factors) => other,
            () => Ordinal::of_factors(vec![format!("({} ⊕ {})", one.product(), other.product())]),
        });
        Ordinal { is_number, ..largest.unwrap_or_default() }
    }

    /// The first part dominates.
    fn lexicographic(parts: Vec<Ordinal>) -> Ordinal {
        let is_number =
            parts.first().is_some_and(|first| first.is_number) && parts[1..].iter().all(Ordinal::is_bounded);
        Ordinal { is_number, factors: parts.into_iter().rev().flat_map(|part| part.factors).collect() }
    }

    pub fn of(terms: &Terms, rank: &Rank) -> Ordinal {
        let Rank::Node(constructor, parts) = rank else { return Ordinal::default() };
        let mut parts: Vec<Ordinal> = parts.iter().map(|part| Ordinal::of(terms, part)).collect();
        let places = |sorts: &mut dyn Iterator<Item = Sort>| {
            Ordinal::lexicographic(sorts.map(|sort| of_sort(terms, sort)).collect())
        };
        let tuples = |tuple: &[Binder]| places(&mut tuple.iter().map(|binder| binder.sort));
        let number = Ordinal { factors: vec![OMEGA.into()], is_number: true };
        match constructor {
            Constructor::Bin { .. } => Ordinal::of_factors(Vec::new()),
            Constructor::Pos { terms: tuple, .. } => places(&mut tuple.iter().map(|&term| terms.sort(term))),
            Constructor::Pw { .. } => Ordinal::largest(parts),
            Constructor::Lex { .. } => Ordinal::lexicographic(parts),
            Constructor::Lin { .. } => {
                let is_number = parts[..parts.len() - 1].iter().all(Ordinal::is_bounded);
                let all = Ordinal::largest(parts);
                Ordinal { is_number: is_number && all.is_number, ..all }
            }
            Constructor::DomPw { tuple, .. } | Constructor::DomPerm { tuple, .. } => {
                parts.extend((!tuples(tuple).is_bounded()).then_some(number));
                Ordinal::largest(parts)
            }
            Constructor::DomLin { tuple, .. } => {
                Ordinal::lexicographic([vec![tuples(tuple)], parts].concat())
            }
            Constructor::DomLex { tuple, .. } if parts[0].is_bounded() && tuples(tuple).is_bounded() => {
                parts.remove(0)
            }
            Constructor::DomLex { tuple, .. } => {
                let sizes = tuple.iter().map(|binder| {
                    Some(of_sort(terms, binder.sort).product())
                        .filter(|text| !text.is_empty())
                        .unwrap_or_else(|| size(terms, binder.sort))
                });
                let base = Ordinal::largest(vec![parts.remove(0), number]);
                let exponent = sizes.collect::<Vec<_>>().join("·");
                Ordinal::of_factors(vec![format!("{}^{}", enclosed(&base.product()), enclosed(&exponent))])
            }
        }
    }
}

fn enclosed(text: &str) -> String {
    let mut outside = text.chars().scan(0, |depth, letter| {
        *depth += i32::from(letter == '(') - i32::from(letter == ')');
        Some(*depth == 0 && matches!(letter, '·' | '^'))
    });
    if outside.any(|is_operator| is_operator) { format!("({text})") } else { text.into() }
}

fn size(terms: &Terms, sort: Sort) -> String {
    format!("|{}|", terms.sorts()[sort.0 as usize].name)
}

fn of_sort(terms: &Terms, sort: Sort) -> Ordinal {
    let is_its = |symbol: &kernel::Symbol| terms.symbols()[symbol.0 as usize].args[0] == sort;
    match terms
        .founded()
        .iter()
        .filter(|(symbol, _)| is_its(symbol))
        .map(|(_, founded)| *founded)
        .collect::<Vec<_>>()[..]
    {
        _ if terms.sorts()[sort.0 as usize].kind.is_finite() => Ordinal::of_factors(Vec::new()),
        _ if terms.int() == Some(sort) => Ordinal { factors: vec![OMEGA.into()], is_number: true },
        [Founded::Natural] => Ordinal { factors: vec![OMEGA.into()], is_number: true },
        _ => Ordinal::of_factors(vec![size(terms, sort)]),
    }
}
