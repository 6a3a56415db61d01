//! The plugins, in their editors.

use crate::rewriting::WORK;
use crate::{Folder, in_project};

#[test]
#[ignore = "needs Neovim"]
fn neovim_highlights_navigates_and_proves() {
    let folder = Folder::new();
    let plugin = in_project("editors/neovim");
    let script = in_project("tests/neovim.lua");
    let (system, claim) = WORK.split_at(WORK.find("liveness").unwrap());
    folder.write("system.live", system);
    folder.write("m.live", format!("include \"system.live\"\nsafety ∀ w. ¬done(w) ∨ asked(w)\n{claim}"));
    let quoted = |text: String| shlex::try_quote(&text).unwrap().into_owned();
    let plugin = quoted(format!("set runtimepath^={}", plugin.display()));
    let script = quoted(format!("luafile {}", script.display()));
    folder
        .shell(&format!("HOME=$PWD nvim --headless --clean -n --cmd {plugin} m.live -c {script} < /dev/null"))
        .exits(0)
        .says("all seen");
    assert!(folder.run("prove m.live --json").exits(0).json()["proof"].is_null());
}
