//! The entry point of `scenario`, for each of its links.

use leonid_images::scenario;

leonid_rtos::entry! {
    config = &scenario::FLIGHT;
    memory = scenario::MEMORY;
    boot = scenario::boot;
}
