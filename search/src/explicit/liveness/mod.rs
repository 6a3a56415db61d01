//! Decides a question on a graph: whether a fair trace waits for ever.
//!
//! A module imports only from the rows below its own.
//!
//! | Module | Job |
//! | --- | --- |
//! | `lasso` | A short fair lasso. |
//! | `components` | The strongly connected components, and what each starves. |
//! | `product` | The runs that wait, as a graph. |
//! | `tableau` | What temporal formulas ask of the rest of a trace. |

mod components;
mod lasso;
mod product;
mod tableau;

pub(crate) use components::{Component, Fate, visit_components};
pub(super) use lasso::{Lasso, fair_lasso, has_fair_trace};
pub(crate) use product::{Demand, Node, Product, Seen};
