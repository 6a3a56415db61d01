//! Finds a linear form to branch on, when the rational solution is not one in integers.
//!
//! Branching on single unknowns never ends for `2x = 2y + 1`. So the constraints that the solution lies on are brought
//! into echelon form by a change of basis that keeps the integers (Dillig, Dillig and Aiken, CAV 2009). If they force a
//! fraction on a member of the new basis, both branches on that member leave the whole face.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::simplex::Unknown;
use crate::base::linear::Form;

/// One member of the basis: a form over the original unknowns, and its coefficient in each constraint.
struct Member {
    form: Form<Unknown>,
    coefficients: Form<usize>,
}

/// `tight` has the constraints, equations first. `None` if they allow a solution in integers, or on overflow.
pub fn forced_fraction(
    tight: &[&Form<Unknown>],
    value: impl Fn(&Form<Unknown>) -> RBig,
) -> Option<Form<Unknown>> {
    let mut columns: BTreeMap<Unknown, Form<usize>> = BTreeMap::new();
    for (row, form) in tight.iter().enumerate() {
        for (unknown, coefficient) in form.parts() {
            columns.entry(unknown).or_default().add_part(row, coefficient)?;
        }
    }
    let member = |(unknown, coefficients)| Member { form: Form::of(unknown), coefficients };
    let mut open: Vec<Member> = columns.into_iter().map(member).collect();
    for row in 0..tight.len() {
        let (mut involved, others): (Vec<_>, _) =
            open.into_iter().partition(|member| member.coefficients.coefficient(row) != 0);
        open = others;
        let Some(mut pivot) = involved.pop() else { continue };
        for mut other in involved {
            // Euclid's algorithm, which leaves the greatest common divisor with the pivot.
            while other.coefficients.coefficient(row) != 0 {
                let quotient = pivot.coefficients.coefficient(row) / other.coefficients.coefficient(row);
                pivot.coefficients.add_multiple(&other.coefficients, -quotient)?;
                other.form.add_multiple(&pivot.form, quotient)?;
                std::mem::swap(&mut pivot, &mut other);
            }
            open.push(other);
        }
        if !value(&pivot.form).denominator().is_one() {
            return Some(pivot.form);
        }
    }
    None
}
