//! GR740 has its RAM at address 0, so it gets links of its own.

fn main() {
    for program in ["demo", "bench", "pus", "scenario", "scenario-policies"] {
        println!("cargo::rustc-link-arg-bin={program}-gr740=--defsym=leonid_ram=0");
    }
}
