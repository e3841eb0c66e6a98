/* Waits a guest second, a millisecond at a time, in the ways in which drivers do. One of POLL_TIMER,
   POLL_UART, POLL_TIME_TAG and POLL_UP_COUNTER says what it reads. */
#include <leon.h>

#include "workload.h"

enum { WAITS = 1000, MICROSECONDS = 1000 };

static volatile uint32_t passes;

#if defined POLL_TIMER
/* A delay that adds up the differences of a free-running timer, which it reads through a call. */
enum { TIMER_ENABLE_RESTART_LOAD = 7 };

static void start(void)
{
    LEON_TIMER->unit[1].reload = ~0u;
    LEON_TIMER->unit[1].control = TIMER_ENABLE_RESTART_LOAD;
}

SEPARATE static uint32_t read_counter(void) { return -LEON_TIMER->unit[1].counter; }

static void wait(void)
{
    uint32_t left = MICROSECONDS, passed = 0, before = read_counter();
    while (left > passed) {
        left -= passed;
        uint32_t now = read_counter();
        passed = now - before;
        before = now;
    }
}
#elif defined POLL_UART
/* Counts its looks at a receiver that stays empty, until a tick ends the wait. */
enum { UART_DATA_READY = 1 };

static volatile uint32_t ticks;

static void tick(struct leon_trap *) { ticks++; }

static void start(void) { leon_start_tick(MICROSECONDS, tick); }

static void wait(void)
{
    uint32_t looks = 0;
    for (uint32_t before = ticks; !(LEON_UART->status & UART_DATA_READY) && ticks == before;)
        looks++;
    passes += looks;
}
#else
/* Compares a count of cycles with the one at the start. */
enum { ASI_BYPASS = 0x1c, TIME_TAG = 0x90000008, TIME_TAG_MASK = (1 << 30) - 1 };

static inline uint32_t cycles(void)
{
#ifdef POLL_TIME_TAG
    return leon_load_asi(ASI_BYPASS, TIME_TAG);
#else
    uint32_t low;
    __asm__ volatile("rd %%asr23, %0" : "=r"(low));
    return low;
#endif
}

static void start(void) {}

static void wait(void)
{
    uint32_t length = MICROSECONDS * (LEON_TIMER->scaler_reload + 1), looks = 0;
    for (uint32_t before = cycles(); ((cycles() - before) & TIME_TAG_MASK) < length;)
        looks++;
    passes += looks;
}
#endif

int main(void)
{
    uint32_t waits = 0;
    start();
    for (; waits < SCALED(WAITS); waits++)
        wait();
    return report("polling", waits);
}
