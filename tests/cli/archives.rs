use crate::{Folder, LOCK, edited};

#[test]
fn a_tree_is_checked_past_a_bad_file() {
    let folder = Folder::proved(LOCK);
    folder.write("tree/deep/good.cert", folder.read("m.cert"));
    folder.write("tree/notes.txt", "not a certificate");
    folder.run("check tree").exits(0).says("1 of 1 accepted");
    folder.run("prove m.live --solver-checked -o tree/weak.cert").exits(0);
    folder.run("check tree").exits(3);
    folder.write("tree/bad.cert", "junk");
    folder.run("check tree").exits(1).says("1 of 3 accepted").says("gets_served");
    let json = folder.run("check tree --json").exits(1).json();
    let results: Vec<_> = json["certificates"].as_array().unwrap().iter().map(|row| &row["result"]).collect();
    assert_eq!(results, ["rejected", "accepted", "undecided"]);
    folder.write("empty/notes.txt", "");
    folder.run("check empty m.cert").exits(2).says("no certificate");
}

#[test]
fn a_stale_archive_is_noticed_and_regenerated() {
    let folder = Folder::new();
    let (check, regenerate) = ("archive models certs --check", "archive models certs");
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
