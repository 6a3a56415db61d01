//! How a certificate's statement differs from a model's.

use kernel::Matched;
use syntax::{Difference, Model};

use crate::cli::output::indented;

/// Differences that are spelt out.
const DIFFERENCES: usize = 5;

pub fn difference(matched: &Matched, model: &Model) -> String {
    let found = syntax::differences(
        (matched.terms(), &matched.certificate().statement),
        (&model.terms, &model.statement),
    );
    let found = match found {
        Ok(found) if found.is_empty() => {
            return "the declarations read the same, but differ in their order or form".into();
        }
        Ok(found) => found,
        Err(why) => return format!("the difference cannot be shown: {why}"),
    };
    let title = |Difference { kind, name, left, right, .. }: &Difference| {
        let how = match (left, right) {
            (None, _) => "is only in the model",
            (_, None) => "is only in the certificate",
            _ => "differs",
        };
        name.as_ref()
            .map_or(format!("one {} {how}", kind.word()), |name| format!("{} {name} {how}", kind.word()))
    };
    let shown = &found[..found.len().min(DIFFERENCES)];
    let mut text = shown.iter().map(title).collect::<Vec<_>>().join("; ");
    text.extend((found.len() > shown.len()).then(|| format!("; and {} more", found.len() - shown.len())));
    for difference in shown {
        for (side, declaration) in [("certificate", &difference.left), ("model", &difference.right)] {
            text.extend(
                declaration
                    .as_ref()
                    .map(|declaration| format!("\nIn the {side}:\n{}", indented(declaration))),
            );
        }
    }
    text
}
