//! Small pieces of reports.

use std::collections::BTreeMap;
use std::path::Path;
pub use syntax::counted;

pub fn file_name(path: &Path) -> String {
    syntax::printable(&path.to_string_lossy())
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn indented(text: &str) -> String {
    let line = |line: &str| if line.is_empty() { String::new() } else { format!("  {line}") };
    text.lines().map(line).collect::<Vec<_>>().join("\n")
}

/// Lines with their cells in columns.
pub fn table(rows: &[Vec<String>]) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        // A row's last cell pushes nothing to the right, so it may be as long as it likes.
        for (width, cell) in widths.iter_mut().zip(&row[..row.len().saturating_sub(1)]) {
            *width = cell.chars().count().max(*width);
        }
    }
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        cells.trim_end().to_string()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

pub fn named_sizes(terms: &kernel::Terms, sizes: &[(kernel::Sort, u32)]) -> BTreeMap<String, u32> {
    sizes.iter().map(|&(sort, size)| (terms.sorts()[sort.0 as usize].name.clone(), size)).collect()
}

/// As `--size` takes them: `node=3,value=2`.
pub fn sizes_in_words(sizes: &BTreeMap<String, u32>) -> String {
    Vec::from_iter(sizes.iter().map(|(sort, size)| format!("{sort}={size}"))).join(",")
}
