//! Facts: formulas that hold in every state of every trace, once the trace is expanded with a
//! meaning for the proof's symbols. Expanding changes no symbol of the statement, so what is
//! proved of all expanded traces is true of all traces.

use crate::error::{Error, Result, lookup, require};
use crate::finite::check_finite_now;
use crate::format::Format;
use crate::order::{Direction, Order};
use crate::proof::Fact;
use crate::statement::{Binder, sorts_of};
use crate::tense::Tense;
use crate::term::{Op, Symbol, Term, Terms};
use crate::theory::FiniteSet;

/// The formula that a fact states. A lemma's is sound only with the premise that the caller adds.
/// Symbols below `undefined` have a meaning already.
pub(crate) fn formula(
    terms: &mut Terms,
    finite: &[FiniteSet],
    fact: &Fact,
    undefined: &mut usize,
) -> Result<Term> {
    match fact {
        Fact::Lemma(lemma) => terms.admit_formula(lemma.term, &[], Tense::Step),
        Fact::Least { params, tuple, order, member } => {
            least_element(terms, finite, params, tuple, *order, *member)
        }
        Fact::Pigeonhole { params, element, image } => pigeonhole(terms, params, element, *image),
        Fact::Witness { symbol, such_that } => {
            let new = introduce(terms, *symbol, *such_that, undefined)?;
            witness(terms, &new, *such_that)
        }
        Fact::Define { symbol, body } => {
            let new = introduce(terms, *symbol, *body, undefined)?;
            define(terms, &new, *body)
        }
    }
}

/// Whether a fact rests on the proof's finite sets, and so is known only once they are. Were it known
/// before, it could help to prove the very finiteness that it assumes.
pub(crate) fn needs_finite_sets(terms: &mut Terms, format: Format, fact: &Fact) -> Result<bool> {
    let Fact::Least { params, tuple, order, .. } = fact else { return Ok(false) };
    let params = terms.params(0, &sorts_of(params))?;
    let sorts = sorts_of(tuple);
    let is_unbounded = terms.is_unbounded(format, &sorts)?;
    Ok(is_unbounded && !Order::new(terms, *order, &params, sorts)?.ends(Direction::Down))
}

/// The formula of a [`Fact::Least`]. Sound because there is no infinite descending chain in a
/// well-founded order, nor in a strict order on a finite set.
pub fn least_element(
    terms: &mut Terms,
    finite: &[FiniteSet],
    params: &[Binder],
    tuple: &[Binder],
    order: Term,
    member: Term,
) -> Result<Term> {
    let params = terms.params(0, &sorts_of(params))?;
    let order = Order::new(terms, order, &params, sorts_of(tuple))?;
    let x = terms.params(params.len(), &sorts_of(tuple))?;
    let y = terms.params(params.len() + x.len(), &sorts_of(tuple))?;
    let x_member = terms.admit_formula(member, &[&params[..], &x].concat(), Tense::State)?;
    if terms.is_unbounded(Format::NEWEST, &sorts_of(tuple))? && !order.ends(Direction::Down) {
        check_finite_now(terms, finite, x_member, &x)?;
    }
    let y_member = terms.replace(x_member, &x, &y)?;
    let y_below = order.less(terms, &y, &x)?;
    let y_outside = terms.not(y_member)?;
    let excluded = terms.implies(y_below, y_outside)?;
    let none_below = terms.forall(&y, excluded)?;
    let x_minimal = terms.and([x_member, none_below])?;
    let some_minimal = terms.exists(&x, x_minimal)?;
    let conditions = [order.strict(terms)?, terms.exists(&x, x_member)?];
    let condition = terms.and(conditions)?;
    let body = terms.implies(condition, some_minimal)?;
    terms.forall(&params, body)
}

/// Sound because a one-to-one map from a finite set to itself is onto.
fn pigeonhole(terms: &mut Terms, params: &[Binder], element: &Binder, image: Term) -> Result<Term> {
    terms.check_finite(&[element.sort])?;
    let params = terms.params(0, &sorts_of(params))?;
    let pair = terms.params(params.len(), &[element.sort; 2])?;
    let x = pair[0];
    let y = pair[1];
    let x_image = terms.admit(image, &[&params[..], &[x]].concat(), Tense::State)?;
    let y_image = terms.replace(x_image, &[x], &[y])?;
    let collide = terms.equal(x_image, y_image)?;
    let same = terms.equal(x, y)?;
    let apart = terms.implies(collide, same)?;
    let one_to_one = terms.forall(&pair, apart)?;
    // This equation also checks that the image has the element's sort.
    let hits = terms.equal(x_image, y)?;
    let is_hit = terms.exists(&[x], hits)?;
    let onto = terms.forall(&[y], is_hit)?;
    let body = terms.implies(one_to_one, onto)?;
    terms.forall(&params, body)
}

/// A symbol that is getting its meaning.
struct NewSymbol {
    args: Vec<Term>,
    /// The symbol applied to `args`.
    value: Term,
    /// What its meaning may depend on.
    tense: Tense,
}

/// Checks that the symbol has no meaning yet and that `meaning` uses only earlier symbols. So
/// symbols can be interpreted one after another, each without disturbing the facts before it.
fn introduce(terms: &mut Terms, symbol: Symbol, meaning: Term, undefined: &mut usize) -> Result<NewSymbol> {
    let decl = lookup("symbol", terms.symbols(), symbol.0)?.clone();
    let is_new = symbol.0 as usize >= *undefined && !terms.meanings().contains_key(&symbol);
    require(is_new, Error::Redefined(decl.name))?;
    *undefined = symbol.0 as usize + 1;
    terms.check_stored(meaning)?;
    require(terms.summary(meaning).symbols <= symbol.0, Error::Vocabulary)?;
    let args = terms.params(0, &decl.args)?;
    let value = terms.add(Op::Now(symbol), args.clone())?;
    Ok(NewSymbol { args, value, tense: if decl.mutable { Tense::State } else { Tense::Rigid } })
}

/// Sound because in each state and for each argument a value can be chosen: one that satisfies
/// the formula if there is one, and any other if not. A rigid formula allows one choice for all
/// states.
fn witness(terms: &mut Terms, new: &NewSymbol, such_that: Term) -> Result<Term> {
    let any = terms.params(new.args.len(), &[terms.sort(new.value)])?;
    let of_any = terms.admit_formula(such_that, &[&new.args[..], &any].concat(), new.tense)?;
    let possible = terms.exists(&any, of_any)?;
    let of_value = terms.replace(of_any, &any, &[new.value])?;
    let body = terms.implies(possible, of_value)?;
    terms.forall(&new.args, body)
}

/// Sound because the symbol can be interpreted as the body.
fn define(terms: &mut Terms, new: &NewSymbol, body: Term) -> Result<Term> {
    let body = terms.admit(body, &new.args, new.tense)?;
    let same = terms.equal(new.value, body)?;
    terms.forall(&new.args, same)
}
