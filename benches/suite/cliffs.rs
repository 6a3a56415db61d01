//! How time, memory and the certificate grow along each dimension of a model.

use crate::growing::{self, Choices};
use crate::run::Workplace;
use crate::{kilobytes, table};

/// The time after which a run is stopped. Larger sizes are then left out.
const SECONDS: &str = "20";

/// What grows, the model at a size, and the sizes.
type Dimension = (&'static str, fn(usize) -> String, &'static [usize]);

const DIMENSIONS: [Dimension; 13] = [
    ("labels, with one assumption", growing::labels, &[25, 50, 100, 200]),
    ("labels, with a `helpful` line each", growing::helpful_lines, &[25, 50, 100, 200]),
    ("transitions, with one assumption", growing::transitions, &[15, 30, 60, 120]),
    ("flags, with an assumption each", growing::flags, &[15, 30, 60, 120]),
    ("`:= *`", |count| growing::choices(count, Choices::Values), &[10, 20, 40, 80]),
    ("`if *` in sequence", |count| growing::choices(count, Choices::Sequence), &[10, 20, 40, 80]),
    ("`else if *`", |count| growing::choices(count, Choices::Chain), &[10, 20, 40, 80]),
    (
        "`if *` on the cells of one relation",
        |count| growing::choices(count, Choices::Cells),
        &[10, 20, 40, 80],
    ),
    ("nested `if`", growing::nested_ifs, &[25, 50, 100, 200]),
    ("`if` in sequence", growing::sequential_ifs, &[100, 200, 400, 800]),
    ("arity", growing::arity, &[2, 4, 6, 8]),
    ("workers over enums, with a temporal claim", growing::workers, &[2, 3, 4, 5]),
    ("temporal depth", growing::temporal_depth, &[2, 4, 8, 16]),
];

pub fn all(place: &Workplace) {
    table("Models of growing size.", &["Dimension", "Size", "Prove, s", "Prove, MB", "Certificate, kB"]);
    for (name, model, sizes) in DIMENSIONS {
        for &size in sizes {
            let file = place.write("cliff", &model(size));
            let (proof, certificate) = place.prove(&file, "cliff", &["--timeout", SECONDS]);
            let written =
                if proof.succeeded { format!("{:.0}", kilobytes(&certificate)) } else { String::new() };
            println!("| {name} | {size} | {} | {:.0} | {written} |", proof.outcome(), proof.megabytes);
            if !proof.succeeded {
                break;
            }
        }
    }
}
