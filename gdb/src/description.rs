//! The target description: GDB's own registers for SPARC, and LEON's after them.

use std::fmt::Write;
use std::sync::LazyLock;

use crate::arch::Special;

pub static XML: LazyLock<String> = LazyLock::new(|| {
    let integer =
        ["g", "o", "l", "i"].map(|bank| (0..8).map(move |number| format!("{bank}{number}")));
    let integer = integer.into_iter().flatten().map(|name| match name.as_str() {
        "o6" => register("sp", "data_ptr", ""),
        "i6" => register("fp", "data_ptr", ""),
        name => register(name, "int32", ""),
    });
    let float = (0..32).map(|number| register(&format!("f{number}"), "ieee_single", ""));
    let state = STATE.map(|(name, kind)| register(name, kind, ""));
    // GDB must not put a counter or a cache's state back after it has called a function.
    let apart = r#" group="system" save-restore="no""#;
    let special = Special::all().map(|(name, _)| register(&name, "uint32", apart));
    let features = [
        feature("org.gnu.gdb.sparc.cpu", integer),
        feature("org.gnu.gdb.sparc.fpu", float),
        feature(
            "org.gnu.gdb.sparc.cp0",
            [flags("psr", PSR), flags("fsr", FSR)].into_iter().chain(state),
        ),
        feature("org.leonid.leon", special),
    ];
    format!(
        r#"<target version="1.0"><architecture>sparc</architecture>{}</target>"#,
        features.concat()
    )
});

const STATE: [(&str, &str); 8] = [
    ("y", "int32"),
    ("psr", "psr_flags"),
    ("wim", "int32"),
    ("tbr", "int32"),
    ("pc", "code_ptr"),
    ("npc", "code_ptr"),
    ("fsr", "fsr_flags"),
    ("csr", "int32"),
];

/// Runs of flags, each with the bit of its first.
type Flags = &'static [(usize, &'static str)];
const PSR: Flags = &[(5, "ET PS S"), (12, "EF EC")];
const FSR: Flags =
    &[(0, "NXC DZC UFC OFC NVC NXA DZA UFA OFA NVA"), (22, "NS NXM DZM UFM OFM NVM")];

fn register(name: &str, kind: &str, attributes: &str) -> String {
    format!(r#"<reg name="{name}" bitsize="32" type="{kind}"{attributes}/>"#)
}

fn feature(name: &str, parts: impl Iterator<Item = String>) -> String {
    format!(r#"<feature name="{name}">{}</feature>"#, parts.collect::<String>())
}

fn flags(register: &str, runs: Flags) -> String {
    let mut xml = format!(r#"<flags id="{register}_flags" size="4">"#);
    for (bit, name) in runs.iter().flat_map(|&(first, names)| (first..).zip(names.split(' '))) {
        let _ = write!(xml, r#"<field name="{name}" start="{bit}" end="{bit}"/>"#);
    }
    xml + "</flags>"
}
