//! With a chip's option, an image has none of the sequences that the chip gets wrong.

use std::collections::BTreeSet;

use leonid_testkit::Tool;

use super::scanner::Erratum::{self, *};
use super::scanner::scan;
use super::*;

/// Each board, its errata, and those of them that the kernel has without the option.
const CHIPS: [(&str, &[Erratum], &[Erratum]); 4] = [
    ("gr712rc", &[Tn0009, Tn0011, Tn0012, Tn0013, Tn0018, PowerDown], &[Tn0009, Tn0018, PowerDown]),
    ("ut699", &[Tn0009, Tn0011, Tn0013, Tn0018, Ut699Load], &[Tn0009, Tn0018, Ut699Load]),
    ("ut700", &[Tn0009, Tn0010, Tn0011, Tn0013, Tn0018], &[Tn0009, Tn0018]),
    ("at697", &[At697f], &[]),
];

/// Both sections start at a multiple of 32, so an offset serves as an address.
fn errata_in(image: &Path, errata: &[Erratum]) -> Vec<(Erratum, u32)> {
    let mut found = Vec::new();
    for section in [".text", ".leonid_prom"] {
        let code = tempfile::NamedTempFile::new().unwrap();
        let mut copy = Tool::OBJCOPY.command();
        assert!(
            copy.args(["-O", "binary", "-j", section])
                .args([image, code.path()])
                .status()
                .unwrap()
                .success()
        );
        let code = fs::read(code).unwrap();
        assert!(section != ".text" || !code.is_empty());
        found.extend(scan(0, &code).into_iter().filter(|it| errata.contains(&it.0)));
    }
    found
}

fn kinds(found: Vec<(Erratum, u32)>) -> Vec<Erratum> {
    found.into_iter().map(|it| it.0).collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
fn the_scanner_finds_each_sequence_and_accepts_its_cure() {
    const UNCACHED: &str =
        "sta %l4, [%g0] 2; nop; nop; nop; sta %l3, [%g0] 2; nop; jmp %l1; rett %l2";
    let cases: &[(Erratum, &str, &str)] = &[
        (
            Tn0009,
            "stb %g1, [%g2]; nop; std %g2, [%g3]",
            "st %g1, [%g2]; ld [%g2], %g1; st %g1, [%g3]",
        ),
        (Tn0009, "std %f0, [%g2]; sta %g1, [%g3] 1", "std %f0, [%g2]; nop; st %g1, [%g3]"),
        (
            Tn0009,
            "st %g1, [%g2]; call 1f; st %g1, [%g3]; 1:",
            "st %g1, [%g2]; call 1f; nop; 1: st %g1, [%g3]",
        ),
        (
            Tn0009,
            "be 1f; std %g2, [%g2]; nop; 1: st %g1, [%g3]",
            "ba 1f; std %g2, [%g2]; st %g1, [%g3]; 1:",
        ),
        (
            Tn0009,
            "st %g1, [%g2]; ba,a 1f; nop; 1: st %g1, [%g3]",
            "st %g1, [%g2]; ba,a 1f; st %g1, [%g3]; 1:",
        ),
        (Tn0009, "retl; st %g1, [%g2]", "st %g1, [%g2]; retl; nop"),
        (Tn0010, "ld [%g1], %g2; swap [%g1], %g3", "ld [%g1], %g2; nop; swap [%g1], %g3"),
        (Tn0011, "nop; ldstub [%g1], %g2", "nop; nop; nop; nop; ldstub [%g1], %g2"),
        (Tn0012, "be 1f; nop; 1: fadds %f0, %f1, %f2", "be 1f; nop; 1: nop; fadds %f0, %f1, %f2"),
        (
            Tn0013,
            "fdivs %f0, %f1, %f2; fmovs %f3, %f4; ld [%g1], %f5; fsqrts %f6, %f7",
            "fdivs %f0, %f1, %f2; nop; nop; fmovs %f3, %f4; ld [%g1], %f5; fsqrts %f6, %f7",
        ),
        (Tn0018, "jmp %l1; rett %l2", UNCACHED),
        (PowerDown, "wr %g0, %asr19; nop", "wr %g0, %asr19; lda [%g1] 0x1c, %g0"),
        (Ut699Load, "ldub [%g1], %g2; ld [%g3], %g4", "ldub [%g1], %g2; ld [%g2], %g4"),
        (At697f, "ld [%g1], %f3; faddd %f2, %f4, %f2", "ld [%g1], %f3; nop; faddd %f2, %f4, %f2"),
    ];
    let folder = TempDir::new().unwrap();
    let find = |erratum, code: &str| {
        fs::write(folder.path().join("case.s"), format!("{code}; nop; nop; nop; nop\n")).unwrap();
        shell(folder.path(), "sparc64-linux-gnu-as -32 -Aleon case.s -o case.o").expect(0);
        errata_in(&folder.path().join("case.o"), &[erratum]).len()
    };
    for &(erratum, wrong, cured) in cases {
        assert_eq!([find(erratum, wrong), find(erratum, cured)], [1, 0], "{wrong}");
    }
}

#[test]
fn each_library_for_c_is_clear_with_the_option_and_not_without() {
    // Nothing is discarded, so that all of the library is scanned.
    const WHOLE: &str = "make -s -B prom LINK='-Wl,--nmagic,--build-id=none -T board.ld'";
    for (board, errata, without_option) in CHIPS {
        let app = App::new(&format!("app --c --board {board}"));
        for options in ["no", "yes"] {
            let find = |variables: &str| {
                app.run(&format!("{WHOLE} OPTIONS={options} {variables}")).expect(0);
                errata_in(&app.folder.join("app-prom.elf"), errata)
            };
            assert_eq!(find(""), [], "{board}, options: {options}");
            assert_eq!(kinds(find("ERRATA=")), without_option, "{board}, options: {options}");
        }
    }
}

#[test]
fn an_application_in_rust_is_clear_with_the_option_and_not_without() {
    let (board, errata, without_option) = CHIPS[0];
    let image = cargo_target().join("sparc-unknown-none-elf/debug/careful");
    let app = App::new(&format!("careful --mixed --board {board}"));
    assert_eq!(app.run("cargo run --features prom").expect(0), READINGS);
    assert_eq!(errata_in(&image, errata), []);

    app.edit(".cargo/config.toml", "\"-Ctarget-feature", "# ");
    app.run("cargo build").fails_with("`errata-gr712rc` needs the compiler's help");

    let app = App::new(&format!("careful --board {board} --errata none"));
    app.run("cargo build").expect(0);
    assert_eq!(kinds(errata_in(&image, errata)), without_option);
}
