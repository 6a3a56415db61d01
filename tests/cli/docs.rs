//! Runs the commands in the manual.
//!
//! A block opened with `text file=NAME` is written to that file. In a `console` block, each line
//! that starts with `$ ` must succeed, and the lines after it must appear in its output in that
//! order; `…` stands for the rest of a line, or for any lines. In an `sh` block, each line that
//! starts with `rankcert` must succeed. `tests/install.sh` runs the README's other lines.

use std::path::Path;

use crate::{Folder, files_in, in_project, project_text};

fn shell(folder: &Folder, command: &str) -> String {
    let run = folder.shell(command);
    assert_eq!(run.exit, 0, "{command}\n{}{}", run.out, run.errors);
    run.out
}

/// Returns how many commands the page has.
fn run_page(page: &Path) -> usize {
    let folder = Folder::new();
    let mut commands = 0;
    std::os::unix::fs::symlink(in_project("certs"), folder.path("certs")).unwrap();
    for block in project_text(page).split("```").skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        if let Some(name) = kind.strip_prefix("text file=") {
            folder.write(name, body);
        }
        for command in body.lines().filter(|line| kind == "sh" && line.starts_with("rankcert ")) {
            shell(&folder, command);
            commands += 1;
        }
        for exchange in format!("\n{body}").split("\n$ ").skip(1).filter(|_| kind == "console") {
            let mut lines = exchange.lines();
            let printed = shell(&folder, lines.next().unwrap());
            let mut rest = printed.lines();
            for expected in lines.filter(|line| *line != "…") {
                let matches = |line: &str| {
                    expected.strip_suffix('…').map_or(line == expected, |start| line.starts_with(start))
                };
                assert!(rest.any(matches), "no `{expected}` in\n{printed}");
            }
            commands += 1;
        }
    }
    commands
}

fn pages() -> impl Iterator<Item = std::path::PathBuf> {
    let docs = ["docs", "docs/contributing"]
        .into_iter()
        .flat_map(|folder| files_in(&in_project(folder)))
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    docs.chain([in_project("README.md")])
}

#[test]
fn the_commands_in_the_manual_do_what_it_says() {
    assert!(pages().map(|page| run_page(&page)).sum::<usize>() > 20);
}

#[test]
fn the_links_in_the_manual_lead_to_files() {
    for page in pages() {
        let text = project_text(&page);
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                link.is_empty() || page.with_file_name(link).exists(),
                "{} links to {link}",
                page.display()
            );
        }
    }
}
