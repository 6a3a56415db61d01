//! Lets the binary and its tests find, at run time, the Z3 library that `search` linked.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Ok(folder) = std::env::var("DEP_RANKCERT_Z3_FOLDER") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
        println!("cargo::rustc-env=RANKCERT_Z3_FOLDER={folder}");
    }
}
