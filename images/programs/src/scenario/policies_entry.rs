//! The entry point of `scenario-policies`, for each of its links.

use leonid_images::scenario;
use leonid_rtos::Config;
use leonid_rtos::raw::SetOnce;

static CONFIG: SetOnce<Config> = SetOnce::new(scenario::FLIGHT);

leonid_rtos::entry! {
    config = CONFIG.get();
    memory = scenario::MEMORY;
    boot = |arena| {
        CONFIG.set(scenario::requested_config());
        scenario::boot(arena)
    };
}
