//! Compiles the C files of src/, and tells the linker about them and about the board.

use std::process::Command;
use std::{env, fs};

const CHIP_FLAGS: &str = "-mcpu=leon3";
const FLAGS: &str = "-m32 -ffreestanding -fno-pie -O2 -g -Wall -Wextra -Werror";
const RTOS_FLAGS: &str = "-Ileonid/c/include -DLEONID_TABLE_IS_IN_RUST";

fn main() {
    println!("cargo::rustc-link-arg=-Tboard.ld");
    println!("cargo::rerun-if-changed=board.ld");
    println!("cargo::rerun-if-changed=src");

    let paths = fs::read_dir("src").unwrap().map(|entry| entry.unwrap().path());
    let mut sources: Vec<_> = paths.filter(|it| it.extension() == Some("c".as_ref())).collect();
    sources.sort();
    for source in sources {
        let name = source.file_name().unwrap().display();
        let object = format!("{}/{name}.o", env::var("OUT_DIR").unwrap());
        let mut gcc = Command::new("sparc64-linux-gnu-gcc");
        gcc.args([CHIP_FLAGS, FLAGS, RTOS_FLAGS].iter().flat_map(|flags| flags.split(' ')));
        let status = gcc.arg("-c").arg(&source).args(["-o", &object]).status();
        assert!(status.expect("install gcc-sparc64-linux-gnu").success(), "{name} has errors");
        println!("cargo::rustc-link-arg={object}");
    }
}
