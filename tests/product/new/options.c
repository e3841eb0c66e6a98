/* Needs the library with options. SETTINGS comes from the test. */
#include <leonid.h>

enum { FIRST, SECOND, THIRD };

static volatile uint32_t *volatile first_stack;

/* Each says its number once in each tick in which it runs, for three such ticks. */
static void work(void)
{
    volatile uint32_t own = 0;
    if (leonid_running() == FIRST)
        first_stack = &own;
    for (uint32_t seen = -1; own < 3;)
        if (seen != leonid_ticks()) {
            seen = leonid_ticks(), own++;
            leonid_printf("%d", leonid_running());
        }
    if (leonid_running() == THIRD && first_stack)
        *first_stack = *first_stack;
}

static void on_report(const struct leonid_report *report)
{
    leonid_printf(report->event == LEONID_TRESPASSED ? "(trespass)" : "(other)");
}

static void end(void)
{
    struct leonid_totals totals;
    struct leonid_statistics statistics;
    leonid_totals(&totals);
    leonid_statistics(SECOND, &statistics);
    if (statistics.dispatches == 1 && totals.switches == 4 && totals.elapsed / statistics.processor_time < 4) {
        unsigned digit = totals.elapsed / leonid_ticks(), exponent = 0;
        for (; digit > 9; digit /= 10)
            exponent++;
        leonid_printf(" %ue%u a tick", digit, exponent);
    }
    leonid_exit(0);
}

uint32_t two_ticks(unsigned priority) { return priority / 64; }

static const struct leonid_task tasks[] = {
    LEONID_TASK(work, .priority = 30, .autostart = true, .quantum = 1, .group_priority = 9, .owner_class = 1),
    LEONID_TASK(work, .priority = 10, .autostart = true, .quantum = 3, .owner_class = 1, .devices = 1),
    LEONID_TASK(work, .priority = 20, .autostart = true, .quantum = 2, .memory_kib = 64),
};

LEONID_SYSTEM(tasks, .background = end, .on_report = on_report, SETTINGS);
