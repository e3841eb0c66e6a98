/* A first application: one task samples a sensor, and another reports the samples. */
#include <leonid.h>

enum { SENSOR, REPORTER };

LEONID_SEMAPHORE(temperature_lock, SENSOR);
LEONID_MAILBOX(samples, 4);

static uint32_t temperature = 20;

/* Runs once every 100 ticks of 1 ms. */
static void sensor(void)
{
    leonid_lock(&temperature_lock);
    uint32_t sample = --temperature;
    leonid_unlock(&temperature_lock);
    leonid_try_send(&samples, sample);
}

static void reporter(void)
{
    for (int count = 0; count < 4; count++) {
        uint32_t sample;
        leonid_receive(&samples, &sample, LEONID_FOREVER);
        leonid_printf("%3u ms: %u degrees\n", leonid_ticks(), sample);
        /* The board resets unless the next sample comes within a second. */
        leonid_feed_watchdog(1000000);
    }
    leonid_exit(0);
}

static const struct leonid_task tasks[] = {
    [SENSOR] = LEONID_TASK(sensor, .priority = 10, .period = 100),
    [REPORTER] = LEONID_TASK(reporter, .priority = 20, .autostart = true),
};

LEONID_SYSTEM(tasks, .tick_us = 1000);
