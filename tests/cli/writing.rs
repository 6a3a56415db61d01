//! Every command that writes treats each kind of target alike. The tests hold for root too.

use std::fs::Permissions;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};

use crate::{Folder, LOCK};

/// A command, the file that it writes, and how that file starts.
const WRITERS: &[(&str, &str, &str)] = &[
    ("prove m.live -o out/x", "out/x", "RANKCERT"),
    ("prove m.live --html out/x", "out/x", "<!"),
    ("show m.cert --html out/x", "out/x", "<!"),
    ("convert m.cert -o out/x", "out/x", "{"),
    ("export m.cert --smt2 out", "out/premise-0002.smt2", "; rankcert"),
    ("archive . out", "out/INDEX.md", "# Certificates"),
    ("new out/x", "out/x", "#"),
];

/// Runs `test` for each writer, with an empty folder `out`.
fn for_each_writer(test: impl Fn(&Folder, &str, &str, &str)) {
    let folder = Folder::proved("mutable relation p  init p  transition t modifies p new(p)  safety p");
    for (command, file, start) in WRITERS {
        std::fs::create_dir(folder.path("out")).unwrap();
        test(&folder, command, file, start);
        std::fs::remove_dir_all(folder.path("out")).unwrap();
    }
}

fn set_mode(folder: &Folder, file: &str, mode: u32) {
    std::fs::set_permissions(folder.path(file), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn an_appended_log_is_kept() {
    for_each_writer(|folder, command, file, start| {
        for (target, redirection) in [("/dev/stdout", ">>"), ("/dev/fd/7", "7>>")] {
            folder.write("log", "earlier\n");
            symlink(target, folder.path(file)).unwrap();
            folder.shell(&format!("rankcert {command} {redirection} log")).exits(0);
            assert!(folder.read("log").starts_with(format!("earlier\n{start}").as_bytes()), "{command}");
            std::fs::remove_file(folder.path(file)).unwrap();
        }
    });
}

#[test]
fn standard_output_gets_only_the_file_at_its_position() {
    let folder = Folder::proved(LOCK);
    folder.shell("rankcert prove m.live -o /dev/stdout > piped.cert").exits(0).tells("proved: ");
    folder.run("check piped.cert").exits(0);
    folder.run("convert m.cert -o m.json").exits(0);
    folder.shell("{ echo before; rankcert convert m.cert -o /dev/stdout; echo after; } > log").exits(0);
    assert_eq!(folder.read("log"), [b"before\n", &folder.read("m.json")[..], b"after\n"].concat());
}

#[test]
fn a_descriptor_must_be_open_for_writing() {
    let folder = Folder::proved(LOCK);
    folder.write("notes", "mine");
    folder.shell("rankcert convert m.cert -o /dev/stdin < notes").exits(2).tells("only for reading");
    folder.shell("rankcert prove m.live --html /dev/fd/3 3>&-").exits(2).tells("not open");
    folder.shell("rankcert convert m.cert -o /dev/stdout >> m.cert").exits(2).tells("it is the input");
    assert_eq!(folder.read("notes"), b"mine");
}

#[test]
fn a_named_pipe_is_written_in_place() {
    for_each_writer(|folder, command, file, start| {
        folder
            .shell(&format!("mkfifo {file}; timeout 60 cat {file} > got & rankcert {command} && wait $!"))
            .exits(0);
        assert!(folder.read("got").starts_with(start.as_bytes()), "{command}");
        assert!(folder.path(file).metadata().unwrap().file_type().is_fifo());
    });
}

#[test]
fn a_dangling_link_is_followed() {
    for_each_writer(|folder, command, file, start| {
        symlink("hop", folder.path(file)).unwrap();
        symlink("real", folder.path("out/hop")).unwrap();
        folder.run(command).exits(0);
        assert!(folder.path(file).is_symlink() && folder.path("out/hop").is_symlink(), "{command}");
        assert!(folder.read("out/real").starts_with(start.as_bytes()), "{command}");
    });
    let folder = Folder::proved(LOCK);
    symlink("real", folder.path("link")).unwrap();
    folder.run("export m.cert --smt2 link/").exits(0);
    assert_eq!(folder.names("real").len(), 17);
}

#[test]
fn a_link_to_itself_or_to_a_model_is_refused() {
    for_each_writer(|folder, command, file, _| {
        let model = folder.read("m.live");
        for target in [file, "m.live"] {
            symlink(folder.path(target), folder.path(file)).unwrap();
            folder.run(command).exits(2).tells(file);
            std::fs::remove_file(folder.path(file)).unwrap();
        }
        assert_eq!(folder.read("m.live"), model);
    });
}

#[test]
fn a_read_only_file_is_refused_before_anything_is_written() {
    for_each_writer(|folder, command, file, _| {
        folder.write(file, "precious");
        set_mode(folder, file, 0o444);
        folder.run(command).exits(2).tells(if command.starts_with("new") {
            "already exists"
        } else {
            "it is read-only"
        });
        assert_eq!((folder.read(file), folder.names("out").len()), (b"precious".to_vec(), 1), "{command}");
    });
}

#[test]
fn a_replaced_file_keeps_its_permissions() {
    for_each_writer(|folder, command, file, start| {
        if command.starts_with("new") {
            return;
        }
        if command.starts_with("archive") {
            // It replaces only an index of its own, as it does for a new model.
            folder.run(command).exits(0);
            folder.write("new.live", folder.read("m.live"));
        } else {
            folder.write(file, "old");
        }
        let old = folder.read(file);
        set_mode(folder, file, 0o640);
        folder.run(command).exits(0);
        let new = folder.read(file);
        assert!(new.starts_with(start.as_bytes()) && new != old, "{command}");
        assert_eq!(folder.path(file).metadata().unwrap().permissions().mode() & 0o7777, 0o640);
    });
}

/// Not even root can make a file in `/proc`. With no time for it, a search would exit with 3.
#[cfg(target_os = "linux")]
#[test]
fn an_unwritable_folder_is_noticed_before_the_search() {
    let folder = Folder::proved(LOCK);
    for command in [
        "prove m.live --fresh --timeout 0 -o /proc/x",
        "prove m.live --fresh --timeout 0 --html /proc/x",
        "archive . /proc --timeout 0",
        "show m.cert --html /proc/x",
        "convert m.cert -o /proc/x",
        "export m.cert --smt2 /proc",
        "new /proc/x",
    ] {
        assert_eq!(folder.run(command).exits(2).tells("no file can be made in its folder").out, "");
    }
}
