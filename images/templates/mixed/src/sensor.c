/* A task in C. The table in main.rs declares it, and the objects that it uses. */
#include <leonid.h>

extern leonid_semaphore TEMPERATURE;
extern leonid_mailbox SAMPLES;

/* Runs once every 100 ticks of 1 ms. */
void sensor(void)
{
    uint32_t sample = 19 - leonid_ticks() / 100;
    uint32_t *temperature = leonid_semaphore_data(&TEMPERATURE);
    leonid_lock(&TEMPERATURE);
    *temperature = sample;
    leonid_unlock(&TEMPERATURE);
    leonid_try_send(&SAMPLES, sample);
}
