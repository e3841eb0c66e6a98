//! Lets the linker find `leonid.ld` from any application, and checks the flags for errata.

use std::{env, fs};

/// For each chip, the workarounds that the compiler must apply to its own instructions.
const ERRATA: [(&str, &str); 4] = [
    ("at697f", "+insertnopload"),
    ("gr712rc", "+fix-tn0009,+fix-tn0011,+fix-tn0012,+fix-tn0013"),
    ("ut699", "+fix-tn0009,+fix-tn0011,+fix-tn0013,+insertnopload"),
    ("ut700", "+fix-tn0009,+fix-tn0010,+fix-tn0011,+fix-tn0013"),
];

fn has_feature(name: &str) -> bool {
    env::var_os(format!("CARGO_FEATURE_{}", name.to_uppercase())).is_some()
}

fn main() {
    // Cargo follows its own folders when an application is moved, but not this one.
    let script = if has_feature("prom") { "prom/leonid.ld" } else { "leonid.ld" };
    let folder = env::var("OUT_DIR").expect("Cargo sets it");
    fs::copy(script, format!("{folder}/leonid.ld")).expect("the script comes with the crate");
    println!("cargo::rustc-link-search={folder}");
    println!("cargo::rerun-if-changed={script}");

    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
    for (chip, needed) in ERRATA {
        let is_complete = needed.split(',').all(|workaround| flags.contains(workaround));
        if has_feature(&format!("errata_{chip}")) && !is_complete {
            println!(
                "cargo::error=the feature `errata-{chip}` needs the compiler's help: add \
                 \"-Ctarget-feature={needed}\" to `rustflags` in .cargo/config.toml"
            );
        }
    }
}
