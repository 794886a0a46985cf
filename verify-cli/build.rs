//! Tells the binary where the fixtures to embed are.

use std::path::PathBuf;

fn main() {
    let manifest = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").expect("cargo sets it"));
    // A package holds a copy, through a symbolic link; a checkout on Windows may lack that link.
    let own = manifest.join("fixtures");
    let fixtures = if own.is_dir() { own } else { manifest.join("../fixtures") };
    println!("cargo:rerun-if-changed={}", fixtures.display());
    println!("cargo:rustc-env=SLOTPROOF_FIXTURES={}", fixtures.display());
}
