//! The kernel's rules, on the host. A test plays the processor: it makes the running task's calls.

mod backlog;
mod guarantee;
mod model;
mod rules;
mod system;

use proptest::test_runner::{Config, RngAlgorithm, RngSeed};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_algorithm: RngAlgorithm::XorShift,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
