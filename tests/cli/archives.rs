//! `archive` loses no file and skips none, and its listings are true however a run ends.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::os::unix::net::UnixStream;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::{Folder, LOCK, edited, project_text};

const ARCHIVE: &str = "archive models certs";
const CHECK: &str = "archive models certs --check";

const TRUE: &str = "mutable p, q  init p  transition t { q := !q }  safety p";
const ALSO_TRUE: &str = "mutable p, q  init p  transition t { q := !q }  safety [other] p";
const FALSE: &str = "mutable p, q  init p  transition t { p := !p }  safety p";
const LFS_POINTER: &str = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n";

fn with_models(models: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in models {
        folder.write(&format!("models/{name}"), text);
    }
    folder
}

fn archived(models: &[(&str, &str)]) -> Folder {
    let folder = with_models(models);
    folder.run(ARCHIVE).exits(0);
    folder
}

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

/// Both listings have just these names, and the checksums are right.
#[track_caller]
fn assert_lists(folder: &Folder, archive: &str, names: &[&str]) {
    let checked = folder.shell(&format!("cd {archive} && sha256sum --strict -c SHA256SUMS")).exits(0).out;
    assert_eq!(checked.lines().map(|line| line.trim_end_matches(": OK")).collect::<Vec<_>>(), names);
    let index = text(folder, &format!("{archive}/INDEX.md"));
    let rows = index.lines().skip(7).map(|row| row.split(' ').nth(1).unwrap());
    assert_eq!(rows.collect::<Vec<_>>(), names);
}

#[test]
fn a_stale_archive_is_noticed_and_regenerated() {
    let folder = Folder::new();
    let check = "archive models certs --check";
    let regenerate = "archive models certs";
    folder.write("models/lock.live", LOCK);
    folder.write("models/included/part.live", "sort s");
    folder.run(regenerate).exits(0);
    assert_eq!(folder.names("certs"), ["INDEX.md", "SHA256SUMS", "lock.cert"]);
    let checksum = &folder.run("show certs/lock.cert --json").json()["sha256"];
    assert_eq!(
        folder.read("certs/SHA256SUMS"),
        format!("{}  lock.cert\n", checksum.as_str().unwrap()).as_bytes()
    );
    folder.write("models/lock.live", format!("# A comment.\n{LOCK}"));
    folder.run(check).exits(0);
    for (changed, cause) in [
        (edited(LOCK, "  pending", "  invariant true\n  pending"), "INDEX.md is out of date"),
        (format!("{LOCK} safety pc(N) = pc(N)"), "its statement is not the model's"),
    ] {
        folder.write("models/lock.live", changed);
        folder.run(check).exits(1).says(cause);
        folder.run(regenerate).exits(0);
        folder.run(check).exits(0);
    }
    folder.write("certs/old.cert", folder.read("certs/lock.cert"));
    folder.run(regenerate).exits(1).says("old.cert has no model");
    assert!(folder.path("certs/old.cert").exists());
}

#[test]
fn a_users_own_file_is_refused_before_any_search() {
    let other = Folder::proved(ALSO_TRUE).read("m.cert");
    let own_checksum = format!("{}  a.cert\n", "0".repeat(64));
    for (name, contents) in [
        ("INDEX.md", &b"# Certificates\n\nMy notes.\n"[..]),
        ("INDEX.md", b""),
        ("SHA256SUMS", own_checksum.as_bytes()),
        ("SHA256SUMS", b"notes"),
        ("a.cert", b"-----BEGIN CERTIFICATE-----\n"),
        ("a.cert", &other),
        ("a.cert", &other[..100]),
    ] {
        let folder = with_models(&[("a.live", TRUE)]);
        let path = format!("certs/{name}");
        folder.write(&path, contents);
        assert_eq!(folder.run(ARCHIVE).exits(2).tells(&path).tells("move the file away").out, "");
        assert_eq!((folder.read(&path), folder.names("certs").len()), (contents.to_vec(), 1));
        folder.run(CHECK).exits(1).says("move the file away");
    }
}

#[test]
fn a_line_that_a_user_has_added_is_not_lost() {
    for (name, line) in [("INDEX.md", "Mine.".into()), ("SHA256SUMS", format!("{}  x.tar", "0".repeat(64)))] {
        let folder = archived(&[("a.live", TRUE)]);
        let path = format!("certs/{name}");
        let longer = format!("{}{line}\n", text(&folder, &path));
        folder.write(&path, &longer);
        folder.run(ARCHIVE).exits(2).tells(&format!("did not write its line {}", longer.lines().count()));
        assert_eq!(text(&folder, &path), longer);
    }
}

#[test]
fn a_file_that_appears_during_the_run_is_not_overwritten() {
    for path in ["certs/INDEX.md", "certs/a.cert"] {
        let folder = with_models(&[("a.live", TRUE)]);
        // With its standard output full, the run waits between the proof and the writing.
        let (mut reader, mut writer) = UnixStream::pair().unwrap();
        writer.set_nonblocking(true).unwrap();
        while writer.write(&[0; 1024]).is_ok() {}
        writer.set_nonblocking(false).unwrap();
        let mut run =
            folder.command(ARCHIVE).stdout(OwnedFd::from(writer)).stderr(Stdio::piped()).spawn().unwrap();
        let mut errors = BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(errors.next().unwrap().starts_with("Model 1 of 1"));
        folder.write(path, "mine");
        std::io::copy(&mut reader, &mut std::io::sink()).unwrap();
        assert!(errors.any(|line| line.contains(&format!("{path} changed during the run"))));
        assert_eq!((run.wait().unwrap().code(), text(&folder, path)), (Some(2), "mine".into()));
    }
}

#[test]
fn a_users_certificate_of_the_same_statement_is_listed_but_never_replaced() {
    let folder = with_models(&[("a.live", &format!("{TRUE}  proof {{ invariant p | q }}"))]);
    folder.run("prove models/a.live").exits(0);
    let own = folder.read("models/a.cert");
    folder.write("models/a.live", TRUE);
    for _ in 0..2 {
        folder.run("archive models models").exits(0).says("kept models/a.cert");
        folder.run("archive models models --check").exits(0);
    }
    assert_lists(&folder, "models", &["a.cert"]);
    folder.write("models/a.live", ALSO_TRUE);
    folder.run("archive models models").exits(2).tells("did not write it");
    assert_eq!(folder.read("models/a.cert"), own);
}

#[test]
fn what_is_missing_or_damaged_is_made_again() {
    for harm in
        ["rm INDEX.md", "rm SHA256SUMS", "rm INDEX.md SHA256SUMS", "rm a.cert", "truncate -s 50 a.cert"]
    {
        let folder = archived(&[("a.live", TRUE)]);
        let index = folder.read("certs/INDEX.md");
        folder.shell(&format!("cd certs && {harm}")).exits(0);
        folder.run(CHECK).exits(1).says("`rankcert archive models certs` regenerates it");
        folder.run(ARCHIVE).exits(0);
        assert_eq!(folder.read("certs/INDEX.md"), index, "{harm}");
        assert_lists(&folder, "certs", &["a.cert"]);
    }
}

#[test]
fn subfolders_are_mirrored_wherever_the_archive_is() {
    for archive in ["certs", "models", "models/certs", "."] {
        let folder = with_models(&[("a.live", TRUE), ("deep/er/a.LIVE", ALSO_TRUE)]);
        let check = format!("archive models {archive} --check");
        for _ in 0..2 {
            folder.run(&format!("archive models {archive}")).exits(0).says("with 2 certificates");
        }
        assert_lists(&folder, archive, &["a.cert", "deep/er/a.cert"]);
        folder.run(&check).exits(0);
        folder.write(&format!("{archive}/else/old.cert"), folder.read(&format!("{archive}/a.cert")));
        folder.run(&check).exits(1).says("else/old.cert has no model");
        folder.write("models/deep/er/a.LIVE", TRUE);
        folder.run(&check).exits(1).says("deep/er/a.cert: its statement is not the model's");
    }
}

#[test]
fn whatever_is_passed_over_is_named() {
    let folder = with_models(&[
        ("a.live", "include \"a.pyv\"  include \"parts/step.live\"  safety p"),
        ("a.pyv", "mutable p, q  init p"),
        ("parts/step.live", "transition t { q := !q }"),
        ("._a.live", "\0\u{5}\u{16}\u{7}"),
    ]);
    folder.write("certs/._a.cert", "\0\u{5}\u{16}\u{7}");
    symlink(".", folder.path("models/circle")).unwrap();
    symlink("nowhere", folder.path("models/dangling")).unwrap();
    for command in [ARCHIVE, CHECK] {
        let run = folder.run(command).exits(0).says("2 metadata files of macOS");
        let run = run.says("models/a.pyv: it claims nothing").says("step.live: it is part of a model");
        run.says("models/circle: it is a link to a folder").says("models/dangling: it is a link to nothing");
    }
    symlink("nowhere", folder.path("models/lost.live")).unwrap();
    for command in [ARCHIVE, CHECK] {
        folder.run(command).exits(2).tells("models/lost.live: it is a link to nothing");
    }
    assert_lists(&folder, "certs", &["a.cert"]);
}

#[test]
fn an_included_statement_is_left_to_the_model_that_has_its_proof() {
    let (statement, proof) = LOCK.split_once("\nproof ").unwrap();
    let proved = format!("include \"statement.live\"\nproof {proof}");
    let again = "include \"proved.live\"";
    let folder = archived(&[("statement.live", statement), ("proved.live", &proved), ("again.live", again)]);
    folder.run(CHECK).exits(0).says("skipped models/statement.live: it leaves its proof to a model");
    assert_lists(&folder, "certs", &["again.cert", "proved.cert"]);
}

#[test]
fn an_archive_within_an_archive_keeps_its_listings() {
    let folder = archived(&[("a.live", TRUE), ("sub/b.live", TRUE)]);
    folder.write("models/sub/b.live", ALSO_TRUE);
    folder.run("archive models/sub certs/sub").exits(0);
    folder.run(CHECK).exits(1).says("certs/SHA256SUMS is out of date");
    folder.write("others/c.live", TRUE);
    folder.run("archive others certs/others").exits(0);
    folder.write("models/sub/b.live", TRUE);
    folder.run(ARCHIVE).exits(0).says("skipped certs/others: it is an archive of other models");
    assert_lists(&folder, "certs", &["a.cert", "sub/b.cert"]);
    assert_lists(&folder, "certs/sub", &["b.cert"]);
    folder.run("archive models/sub certs/sub --check").exits(0);
}

/// The listings of a released certificate, as its release wrote them.
fn released_listings(folder: &Folder, archive: &str, row: &str) {
    let heading = "# Certificates\n\n\
        Written by `rankcert archive`. `rankcert check .` re-checks them all, and `sha256sum -c SHA256SUMS` detects damage.\n\
        The last column is a digest of the proof as the model had it, by which a stale certificate is noticed.\n\n\
        | Certificate | Claims | Statement hash | Written proof |\n| --- | --- | --- | --- |\n";
    folder.write(&format!("{archive}/INDEX.md"), format!("{heading}{row}\n"));
    folder.shell(&format!("cd {archive} && sha256sum *.cert > SHA256SUMS")).exits(0);
}

#[test]
fn released_archives_are_current_and_can_be_updated() {
    let folder = Folder::new();
    for (place, name, row) in [
        (
            "",
            "format1/binary_counter",
            "| binary_counter.cert | reaches_zero | `040bb7b44eb060dcb7c10d19c53af86e6be40df9203523df63b63c8a4bbcb1ff` | `46c425fc0ff21e80` |",
        ),
        (
            "/sub",
            "format2/benchmarks/ackermann",
            "| ackermann.cert | terminates | `8a0667381efbc067e0107a03fe8bc6af5fe25f8f0d069ffa981f107e4967ce3c` | `92cfaa31d2ee52f2` |",
        ),
    ] {
        let source = crate::in_project(&format!("tests/released/{name}")).display().to_string();
        let copy = format!("cp '{source}.live' models{place} && cp '{source}.cert' certs{place}");
        folder.shell(&format!("mkdir -p models{place} certs{place} && {copy}")).exits(0);
        released_listings(&folder, &format!("certs{place}"), row);
    }
    folder.run(CHECK).exits(0);
    folder.write("models/binary_counter.live", TRUE);
    folder.write("models/sub/ackermann.live", TRUE);
    folder.run(ARCHIVE).exits(0);
    assert_lists(&folder, "certs", &["binary_counter.cert", "sub/ackermann.cert"]);
    assert_lists(&folder, "certs/sub", &["ackermann.cert"]);
}

#[test]
fn a_failed_run_leaves_true_listings_and_names_each_failure() {
    let names = ["a.live", "b.live", "c.live", "d.live", "e.live"];
    let folder = archived(&names.map(|name| (name, TRUE)));
    folder.write("models/a.live", FALSE);
    folder.write("models/b.live", "mutable p  init (");
    folder.write("models/c.live", TRUE.replace("safety p", ""));
    folder.write("models/d.live", ALSO_TRUE);
    let run = folder.run(ARCHIVE).exits(1);
    let last: Vec<&str> = run.out.lines().skip_while(|line| *line != "Not proved, 3 of 5 models:").collect();
    assert_eq!(last.len(), 4, "{}", run.out);
    assert!(last[1].starts_with("  models/a.live: refuted") && last[1].ends_with("is removed"));
    assert!(last[2].starts_with("  models/b.live: error") && last[2].ends_with("is kept"));
    assert!(last[3].contains("models/c.live claims nothing") && last[3].ends_with("is removed"));
    assert_eq!(folder.names("certs"), ["INDEX.md", "SHA256SUMS", "b.cert", "d.cert", "e.cert"]);
    assert_lists(&folder, "certs", &["b.cert", "d.cert", "e.cert"]);
    folder.run("check certs/d.cert --model models/d.live").exits(0);
}

#[test]
fn a_suspect_model_is_archived_only_on_request() {
    let folder = with_models(&[("a.live", &project_text("tests/cases/verdicts/capital_typo.live"))]);
    folder.run(ARCHIVE).exits(1).says("suspect; it has no certificate");
    assert!(folder.names("certs").is_empty());
    folder.run(&format!("{ARCHIVE} --lenient")).exits(0);
    folder.run(CHECK).exits(0);
}

#[test]
fn a_certificate_of_the_same_statement_outlives_a_time_out() {
    let folder = archived(&[("lock.live", LOCK)]);
    let hurried = format!("{ARCHIVE} --timeout 0");
    folder.run(&hurried).exits(3).says("models/lock.live: undecided; its earlier certificate is kept");
    folder.run(CHECK).exits(0);
    folder.write("models/lock.live", edited(LOCK, "  pending", "  invariant true\n  pending"));
    folder.run(&hurried).exits(3);
    assert_lists(&folder, "certs", &["lock.cert"]);
    folder.run(CHECK).exits(1).says("the model's proof has changed");
    folder.write("models/lock.live", format!("{LOCK} safety pc(N) = pc(N)"));
    folder.run(&hurried).exits(3).says("its earlier certificate is removed");
    assert!(folder.names("certs").is_empty());
}

#[test]
fn an_interrupted_run_leaves_true_listings() {
    // Search does not prove this, so the run is still at it when the signal comes.
    let endless = project_text("corpus/unseen/hygienic_philosophers.live");
    for signal in [Signal::INT, Signal::KILL] {
        let folder = archived(&[("a.live", TRUE), ("b.live", TRUE), ("c.live", TRUE), ("d.live", TRUE)]);
        for (name, text) in [("a", FALSE), ("b", ALSO_TRUE), ("c", &endless), ("d", FALSE)] {
            folder.write(&format!("models/{name}.live"), text);
        }
        let mut command =
            folder.shell_command(&format!("exec env --default-signal TMPDIR=. rankcert {ARCHIVE}"));
        let mut run = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(run.stderr.take().unwrap()).lines().map(Result::unwrap);
        let last = lines.find(|line| line.starts_with("Model 3 of 4")).unwrap();
        kill_process(Pid::from_child(&run), signal).unwrap();
        run.wait().unwrap();
        assert!(last.ends_with("(not proved so far: models/a.live)"), "{last}");
        assert_eq!(folder.names("certs"), ["INDEX.md", "SHA256SUMS", "b.cert"]);
        assert_lists(&folder, "certs", &["b.cert"]);
    }
}

#[test]
fn the_advice_for_a_renamed_model_works() {
    let folder = archived(&[("old.live", TRUE)]);
    std::fs::rename(folder.path("models/old.live"), folder.path("models/new.live")).unwrap();
    let advice = "certs/old.cert has no model; delete it or move it away";
    folder.run(CHECK).exits(1).says(advice).says("Once that is done, `rankcert archive models certs`");
    for command in [ARCHIVE, CHECK] {
        assert!(!folder.run(command).exits(1).says(advice).out.contains("rankcert archive"));
    }
    std::fs::remove_file(folder.path("certs/old.cert")).unwrap();
    folder.run(CHECK).exits(0);
}

#[test]
fn what_git_or_an_editor_does_to_the_files_is_understood() {
    let folder = archived(&[("a.live", TRUE)]);
    for name in ["certs/INDEX.md", "certs/SHA256SUMS"] {
        folder.write(name, format!("\u{feff}{}\r\n", text(&folder, name).replace('\n', "\r\n")));
    }
    folder.run(CHECK).exits(0);
    folder.write("models/a.live", ALSO_TRUE);
    folder.run(ARCHIVE).exits(0);
    assert_lists(&folder, "certs", &["a.cert"]);
    for name in ["certs/a.cert", "certs/INDEX.md", "certs/SHA256SUMS", "models/a.live"] {
        let contents = folder.read(name);
        folder.write(name, LFS_POINTER);
        folder.run(ARCHIVE).exits(2).tells(&format!("{name}: it is a Git LFS pointer"));
        folder.write(name, contents);
    }
    folder.run(CHECK).exits(0);
}

#[test]
fn any_file_name_stays_text() {
    let cases: [(&[u8], &str); 7] = [
        (b"a|b", "a&#124;b"),
        (b"<img src=x>", "&#60;img src=x&#62;"),
        (b"`a` [b](c) *d*", "&#96;a&#96; &#91;b&#93;(c) &#42;d&#42;"),
        (b"_a_ b_c", "&#95;a_ b_c"),
        (b"a\nb\r\x1b", r"a\nb\r\u{1b}"),
        (b"a\\nb", "a&#92;nb"),
        (b"caf\xe9", r"caf\xe9"),
    ];
    let folder = with_models(&[("é.live", TRUE)]);
    for (stem, _) in cases {
        std::fs::write(folder.path("models").join(OsStr::from_bytes(&[stem, b".live"].concat())), TRUE)
            .unwrap();
    }
    for command in [ARCHIVE, ARCHIVE, CHECK] {
        let run = folder.run(command).exits(0).says("with 8 certificates");
        assert!(!run.out.contains('\x1b') && !run.errors.contains('\x1b'));
    }
    folder
        .shell("cd certs && sha256sum --strict --quiet -c SHA256SUMS && test $(wc -l < SHA256SUMS) = 8")
        .exits(0);
    let index = text(&folder, "certs/INDEX.md");
    for cell in cases.map(|(_, cell)| cell).into_iter().chain(["é"]) {
        assert!(index.contains(&format!("\n| {cell}.cert | 1 invariant | `")), "no {cell} in\n{index}");
    }
}
