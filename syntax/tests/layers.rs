//! Imports run one way: each module uses only those that are listed for it, which come before it.

use std::path::{Path, PathBuf};

const LAYERS: &[(&str, &[&str])] = &[
    ("source", &[]),
    ("walk", &[]),
    ("typed", &["source"]),
    ("model", &["source"]),
    ("logic", &["walk"]),
    ("live/parse", &["source", "typed"]),
    ("live", &["source", "walk", "typed", "live/parse"]),
    ("lower", &["source", "walk", "typed", "model", "logic"]),
    ("load", &["source", "model", "live", "lower"]),
    ("claim", &["walk"]),
    ("smtlib", &["walk"]),
    ("ordinal", &["model"]),
    ("height", &["model", "ordinal"]),
    ("print", &["source", "model", "logic", "load"]),
    ("editor", &["source", "model", "live/parse", "live", "lower", "load", "print"]),
];

/// The layer of a file, or of what a path such as `live/parse/ast` names.
fn layer(path: &Path) -> Option<usize> {
    LAYERS.iter().position(|(name, _)| path.with_extension("").starts_with(name))
}

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// What a file names from the crate's root, outside comments.
fn imports(file: &Path, text: &str) -> Vec<PathBuf> {
    // From a file's module, so many `super`s would leave its layer.
    let is_root_of_layer = |(name, _): &(&str, _)| {
        file == Path::new(name).join("mod.rs") || file.with_extension("") == Path::new(name)
    };
    let escape = if LAYERS.iter().any(is_root_of_layer) { "super::" } else { "super::super::" };
    let mut found = Vec::new();
    for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
        assert!(!line.contains(escape), "{} must write `crate::` in: {line}", file.display());
        for rest in line.split("crate::").skip(1) {
            let path = rest.split(|letter: char| !letter.is_ascii_alphanumeric() && !"_:".contains(letter));
            found.extend(path.take(1).map(|path| path.split("::").collect()));
        }
    }
    found
}

#[test]
fn a_module_imports_only_what_is_listed_for_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut count = 0;
    for path in sources(&root).into_iter().filter(|path| !path.ends_with("src/lib.rs")) {
        let file = path.strip_prefix(&root).unwrap();
        let (own, allowed) =
            LAYERS[layer(file).unwrap_or_else(|| panic!("{} is in no layer", file.display()))];
        for import in imports(file, &std::fs::read_to_string(&path).unwrap()) {
            let is_allowed =
                layer(&import).is_some_and(|used| LAYERS[used].0 == own || allowed.contains(&LAYERS[used].0));
            assert!(is_allowed, "{} imports {}", file.display(), import.display());
            count += 1;
        }
    }
    assert!(count > 100);
}

#[test]
fn the_list_has_no_circle() {
    for (position, (name, allowed)) in LAYERS.iter().enumerate() {
        let earlier: Vec<&str> = LAYERS[..position].iter().map(|(name, _)| *name).collect();
        assert!(allowed.iter().all(|used| earlier.contains(used)), "{name} may use a later module");
    }
}
