//! Tells the linker about the board.

fn main() {
    println!("cargo::rustc-link-arg=-Tboard.ld");
    println!("cargo::rerun-if-changed=board.ld");
}
