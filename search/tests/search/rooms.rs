//! Imports run downwards only.

use std::path::Path;

use crate::in_crate;

/// From the top. Rooms on one floor do not import each other.
const FLOORS: [&[&str]; 8] = [
    &["run"],
    &["engines"],
    &["synthesis"],
    &["knowledge"],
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
