//! Imports run downwards only, and in no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::in_crate;

/// From the top. Rooms on one floor do not import each other.
const FLOORS: [&[&str]; 9] = [
    &["run"],
    &["engines"],
    &["synthesis"],
    &["knowledge"],
    &["explicit"],
    &["premises", "traces"],
    &["prover"],
    &["instance"],
    &["base"],
];

fn floor(room: &str) -> Option<usize> {
    FLOORS.iter().position(|rooms| rooms.contains(&room))
}

fn sources(folder: &Path) -> Vec<std::path::PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

#[test]
fn a_room_imports_only_from_those_below_it() {
    let source = in_crate("src");
    let mut imports = 0;
    for path in sources(&source).into_iter().filter(|path| !path.ends_with("src/lib.rs")) {
        let room = path.strip_prefix(&source).unwrap().iter().next().unwrap().to_str().unwrap();
        let own = floor(room).unwrap_or_else(|| panic!("{} is in no room", path.display()));
        for rest in std::fs::read_to_string(&path).unwrap().split("crate::").skip(1) {
            let used = rest.split(|letter: char| !letter.is_ascii_alphabetic()).next().unwrap();
            assert!(used == room || floor(used) > Some(own), "{} imports crate::{used}", path.display());
            imports += 1;
        }
    }
    assert!(imports > 100);
}

#[test]
fn no_engine_imports_another() {
    let engines = in_crate("src/engines");
    let folders = engines.read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
    let names: Vec<String> = folders.map(|path| path.file_name().unwrap().to_str().unwrap().into()).collect();
    assert!(names.len() >= 4, "{names:?}");
    for own in &names {
        for path in sources(&engines.join(own)) {
            let text = std::fs::read_to_string(&path).unwrap();
            let is_top = path == engines.join(own).join("mod.rs");
            for other in names.iter().filter(|other| *other != own) {
                let imports = |from: &str| text.contains(&format!("{from}::{other}::"));
                assert!(
                    !(imports("engines") || is_top && imports("super")),
                    "{} imports {other}",
                    path.display()
                );
            }
        }
    }
}

/// The names that lead from the root of a crate to a module.
type Module = Vec<String>;

/// The code of each module that has a file, without its comments and its inline tests.
fn modules(source: &Path) -> BTreeMap<Module, String> {
    let mut modules = BTreeMap::<Module, String>::new();
    for path in sources(source).iter().filter(|path| path.extension().is_some_and(|it| it == "rs")) {
        let stem = path.strip_prefix(source).unwrap().with_extension("");
        let mut module: Module = stem.iter().map(|name| name.to_str().unwrap().into()).collect();
        module.pop_if(|name| ["mod", "lib", "main"].contains(&name.as_str()));
        let text = std::fs::read_to_string(path).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        modules.entry(module).or_default().extend(lines.filter(|line| !line.trim().starts_with("//")));
    }
    modules
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|letter: char| !(letter.is_alphanumeric() || "_:".contains(letter)))
        .filter(|word| !word.is_empty() && !word.ends_with("::"))
}

/// The paths in this code. `use a::{b, c};` has `a::b` and `a::c`.
fn paths(code: &str) -> Vec<String> {
    let mut paths: Vec<String> = words(code).map(String::from).collect();
    for (at, _) in code.match_indices("::{") {
        let prefix = words(&code[..at]).last().unwrap();
        let group = code[at + 2..].split(';').next().unwrap();
        paths.extend(words(group).map(|rest| format!("{prefix}::{rest}")));
    }
    paths
}

/// The module that a path leads to. What a parent imports from its child by name counts as the child's.
fn resolve(modules: &BTreeMap<Module, String>, from: &Module, path: &str) -> Module {
    let mut module = from.clone();
    for name in path.split("::") {
        match name {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            _ if modules.contains_key(&[&module[..], &[name.into()]].concat()) => module.push(name.into()),
            _ => {
                let imports = modules[&module].split("use ").skip(1);
                let mut imports = imports.flat_map(|rest| paths(rest.split(';').next().unwrap()));
                let import = imports.find(|import| import.ends_with(&format!("::{name}")));
                module.extend(import.map(|import| import.split("::").next().unwrap().into()));
                break;
            }
        }
    }
    module
}

/// The imports between sibling modules that lie on a circle, or between two circles.
fn circular_imports(source: &Path) -> BTreeSet<(String, String)> {
    let modules = modules(source);
    let mut imports = BTreeSet::new();
    for (from, code) in &modules {
        for path in
            paths(code).iter().filter(|path| path.starts_with("crate::") || path.starts_with("super::"))
        {
            let to = resolve(&modules, from, path);
            if let Some(depth) = from.iter().zip(&to).position(|(one, other)| one != other) {
                imports.insert((from[..=depth].join("::"), to[..=depth].join("::")));
            }
        }
    }
    assert!(imports.len() > 100);
    loop {
        let (importers, imported): (BTreeSet<String>, BTreeSet<String>) = imports.iter().cloned().unzip();
        if importers == imported {
            return imports;
        }
        imports.retain(|(from, to)| imported.contains(from) && importers.contains(to));
    }
}

#[test]
fn sibling_modules_import_each_other_in_no_circle() {
    assert_eq!(circular_imports(&in_crate("../src")), BTreeSet::new());
    assert_eq!(circular_imports(&in_crate("src")), BTreeSet::new());
}
