//! The front end for `.live` and `.pyv` files: text to a typed model. It makes no kernel terms.
//!
//! | Module | Job |
//! | --- | --- |
//! | `parse` | Text to a syntax tree, in which no name is resolved. |
//! | `resolve` | A syntax tree to a typed model: names, sorts, dialects, and what may be a slip. |

pub(crate) mod parse;
mod resolve;

pub(crate) use resolve::resolve;
