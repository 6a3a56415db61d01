//! The sizes of an instance, from `--size`.

use kernel::{Sort, SortKind};
use syntax::Model;

use super::output::{Failure, Result};

pub fn of(model: &Model, asked: &[(Option<String>, u32)]) -> Result<Vec<(Sort, u32)>> {
    let sorts = (1..).map(Sort).zip(&model.statement.sorts);
    let open: Vec<_> = sorts.filter(|(_, decl)| !matches!(decl.kind, SortKind::Enum(_))).collect();
    for name in asked.iter().filter_map(|(name, _)| name.as_ref()) {
        if open.iter().all(|(_, decl)| decl.name != *name) {
            let names: Vec<&str> = open.iter().take(30).map(|(_, decl)| decl.name.as_str()).collect();
            let known = if names.is_empty() {
                "it has none".into()
            } else {
                format!("those are {}", names.join(", "))
            };
            let name = syntax::printable(name);
            return Err(Failure::usage(format!(
                "--size: `{name}` is no sort of the model whose size is open; {known}"
            )));
        }
    }
    let last = |wanted: Option<&String>| asked.iter().rev().find(|(name, _)| name.as_ref() == wanted);
    Ok(open
        .iter()
        .filter_map(|(sort, decl)| Some((*sort, last(Some(&decl.name)).or(last(None))?.1)))
        .collect())
}
