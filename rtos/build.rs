//! Lets the linker find `leonid.ld` from any application, and checks the flags for errata.

use std::env;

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
    let folder = if has_feature("prom") { "/prom" } else { "" };
    println!("cargo::rustc-link-search={}{folder}", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rerun-if-changed=.{folder}/leonid.ld");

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
