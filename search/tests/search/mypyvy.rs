//! Liveness added to mypyvy's untouched models through `include`. The models are not part of this
//! repository, so the test is opt-in:
//!
//! `RANKCERT_MYPYVY=path/to/mypyvy/examples cargo test -p rankcert-search -- --ignored mypyvy`

use std::path::Path;

use crate::{in_crate, proved};

#[test]
#[ignore = "needs RANKCERT_MYPYVY, the folder of mypyvy's models"]
fn liveness_is_added_through_include() {
    let models =
        std::env::var_os("RANKCERT_MYPYVY").expect("set RANKCERT_MYPYVY to the folder of mypyvy's models");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("mypyvy-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    for name in ["lockserv", "ticket", "ring_leader_election"] {
        let model = format!("{name}.pyv");
        let wrapper = format!("{name}.live");
        std::fs::copy(Path::new(&models).join(&model), folder.join(&model))
            .unwrap_or_else(|error| panic!("{model}: {error}"));
        std::fs::copy(in_crate("tests/mypyvy").join(&wrapper), folder.join(&wrapper)).unwrap();
        let model = syntax::load(folder.join(wrapper)).unwrap_or_else(|error| panic!("{error}"));
        assert!(!model.statement.properties.is_empty());
        proved(&model);
    }
    std::fs::remove_dir_all(folder).unwrap();
}
