//! The height of a ranking: how often it can fall, in terms of the sizes of the sorts.

use std::collections::BTreeMap;

use kernel::{Constructor, Sort, Terms};

use crate::model::Rank;
use crate::ordinal::Ordinal;

/// A bound on the number of helpful steps before the goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Height(Sum, Ordinal);

/// Products with their coefficients, and a constant.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Sum {
    products: BTreeMap<Product, i128>,
    constant: i128,
}

/// Factors with their exponents.
type Product = BTreeMap<Factor, u32>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    Size(Sort),
    Group(Sum),
    Power(Sum, Sum),
}

/// Larger numbers stay factors, so no sum of coefficients can overflow.
const LARGEST: i128 = 1 << 40;

impl Height {
    /// `None` if the ranking lacks a part.
    pub fn of(terms: &Terms, ranking: &[Constructor]) -> Option<Height> {
        if ranking.is_empty() {
            return None;
        }
        let rank = Rank::from_flat(ranking);
        Some(Height(height(terms, &rank)?, Ordinal::of(terms, &rank)))
    }

    /// The bound where sort number `i` has `sizes[i]` elements; `None` if it overflows.
    pub fn at(&self, sizes: &[u32]) -> Option<u128> {
        self.0.at(sizes)?.try_into().ok()
    }

    /// Such as `|node|·2^|node| − 1`. Over a sort that may be infinite, "finite" or an ordinal.
    pub fn text(&self, terms: &Terms) -> String {
        if self.1.is_bounded() { self.0.text(terms) } else { self.1.text() }
    }
}

fn height(terms: &Terms, rank: &Rank) -> Option<Sum> {
    let Rank::Node(constructor, parts) = rank else { return None };
    let parts = parts.iter().map(|part| height(terms, part)).collect::<Option<Vec<Sum>>>()?;
    let size = |sort: Sort| match (sort, terms.values(sort).len()) {
        (Sort::BOOL, _) => Sum::number(2),
        (_, 0) => Sum::factor(Factor::Size(sort)),
        (_, values) => Sum::number(values as i128),
    };
    let tuples = |tuple: &[kernel::Binder]| product(tuple.iter().map(|binder| size(binder.sort)));
    // A rank of height h has h + 1 levels.
    let heights = parts.iter().cloned();
    let levels = parts.iter().map(|part| part.clone().plus(1));
    Some(match constructor {
        Constructor::Bin { .. } => Sum::number(1),
        Constructor::Pos { terms: tuple, .. } => {
            product(tuple.iter().map(|&term| size(terms.sort(term)))).plus(-1)
        }
        Constructor::Pw { .. } => sum(heights),
        Constructor::Lex { .. } => product(levels).plus(-1),
        Constructor::Lin { .. } => sum(levels).plus(-1),
        Constructor::DomPw { tuple, .. } | Constructor::DomPerm { tuple, .. } => {
            product(heights.chain([tuples(tuple)]))
        }
        Constructor::DomLex { tuple, .. } => Sum::factor(Factor::Power(sum(levels), tuples(tuple))).plus(-1),
        Constructor::DomLin { tuple, .. } => product(levels.chain([tuples(tuple)])).plus(-1),
    })
}

fn sum(parts: impl Iterator<Item = Sum>) -> Sum {
    let mut total = Sum::number(0);
    for part in parts {
        total.constant += part.constant;
        for (product, coefficient) in part.products {
            *total.products.entry(product).or_default() += coefficient;
        }
    }
    total
}

fn product(parts: impl Iterator<Item = Sum>) -> Sum {
    let mut parts: Vec<Sum> = parts.collect();
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let mut coefficient = 1;
    let mut factors = Product::new();
    for part in parts {
        let (number, own) = match part.products.first_key_value() {
            None => (part.constant, Product::new()),
            Some((own, &number)) if part.products.len() == 1 && part.constant == 0 => (number, own.clone()),
            Some(_) => (LARGEST, Product::new()),
        };
        if number * coefficient < LARGEST {
            coefficient *= number;
            own.into_iter().for_each(|(factor, exponent)| *factors.entry(factor).or_default() += exponent);
        } else {
            *factors.entry(Factor::Group(part)).or_default() += 1;
        }
    }
    if factors.is_empty() || coefficient == 0 {
        return Sum::number(coefficient);
    }
    Sum { products: [(factors, coefficient)].into(), constant: 0 }
}

impl Sum {
    fn number(constant: i128) -> Sum {
        Sum { products: BTreeMap::new(), constant }
    }

    fn factor(factor: Factor) -> Sum {
        Sum { products: [([(factor, 1)].into(), 1)].into(), constant: 0 }
    }

    fn plus(self, number: i128) -> Sum {
        Sum { constant: self.constant + number, ..self }
    }

    fn at(&self, sizes: &[u32]) -> Option<i128> {
        self.products.iter().try_fold(self.constant, |total, (product, &coefficient)| {
            let times = |value: i128, (factor, &exponent): (&Factor, &u32)| {
                let base = match factor {
                    Factor::Size(sort) => i128::from(*sizes.get(sort.0 as usize)?),
                    Factor::Group(inner) => inner.at(sizes)?,
                    Factor::Power(base, exponent) => {
                        base.at(sizes)?.checked_pow(exponent.at(sizes)?.try_into().ok()?)?
                    }
                };
                value.checked_mul(base.checked_pow(exponent)?)
            };
            total.checked_add(product.iter().try_fold(coefficient, times)?)
        })
    }

    fn text(&self, terms: &Terms) -> String {
        let product = |(product, &coefficient): (&Product, &i128)| {
            let factors = product.iter().map(|(factor, &exponent)| factor.text(exponent, terms));
            (coefficient != 1)
                .then(|| coefficient.to_string())
                .into_iter()
                .chain(factors)
                .collect::<Vec<_>>()
                .join("·")
        };
        let products = self.products.iter().map(product).collect::<Vec<_>>().join(" + ");
        match self.constant {
            constant if products.is_empty() => constant.to_string(),
            0 => products,
            constant => format!("{products} {} {}", if constant < 0 { '−' } else { '+' }, constant.abs()),
        }
    }

    fn enclosed(&self, terms: &Terms) -> String {
        let text = self.text(terms);
        if text.contains([' ', '·', '^']) { format!("({text})") } else { text }
    }
}

impl Factor {
    fn text(&self, exponent: u32, terms: &Terms) -> String {
        let base = match self {
            Factor::Size(sort) => format!("|{}|", terms.sorts()[sort.0 as usize].name),
            Factor::Group(inner) => inner.enclosed(terms),
            Factor::Power(base, power) => {
                let text = format!("{}^{}", base.enclosed(terms), power.enclosed(terms));
                if exponent == 1 { text } else { format!("({text})") }
            }
        };
        if exponent == 1 { base } else { format!("{base}^{exponent}") }
    }
}
