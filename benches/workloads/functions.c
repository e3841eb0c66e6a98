/* A flat profile: a thousand small functions, no two alike, called in turn. Half of the rounds
   call them directly, and half through a table. -DTEN_TIMES_THE_CODE makes ten thousand. */
#include "repeat.h"
#include "workload.h"

static uint32_t parameters[256], alarms;

SEPARATE static uint32_t clamp(uint32_t value, uint32_t limit)
{
    return value > limit ? limit : value;
}

/* `n` is a constant, so each monitor keeps one shape, with constants of its own. */
__attribute__((always_inline)) static inline uint32_t monitor(uint32_t n, uint32_t x)
{
    uint32_t *own = &parameters[n % 256], other = parameters[n * 7 % 251];
    switch (n % 5) {
    case 0:
        *own += (x >> (n % 13 + 1)) - other;
        return x + *own + n;
    case 1:
        if ((x & 0xfff) < n % 256)
            alarms++;
        return (x ^ other) + n;
    case 2:
        *own = (*own * 3 + (x & 0xffff)) / 4;
        return mix(x, *own ^ n);
    case 3:
        *own = clamp(x >> 16, 30000 + n);
        return x * (2 * n + 1) + other;
    default:
        for (uint32_t i = 0; i < 2 + n % 3; i++)
            x = mix(x, parameters[(n + i) % 256]);
        return x - n;
    }
}

#ifdef TEN_TIMES_THE_CODE
#define GROUPS(f) TEN_GROUPS(f, 10) TEN_GROUPS(f, 11) TEN_GROUPS(f, 12) TEN_GROUPS(f, 13) \
    TEN_GROUPS(f, 14) TEN_GROUPS(f, 15) TEN_GROUPS(f, 16) TEN_GROUPS(f, 17) TEN_GROUPS(f, 18) \
    TEN_GROUPS(f, 19)
#else
#define GROUPS(f) TEN_GROUPS(f, 10)
#endif

#define DEFINE(n) SEPARATE static uint32_t monitor_##n(uint32_t x) { return monitor(n - 10000, x); }
#define CALL(n) x = monitor_##n(x);
#define ENTRY(n) monitor_##n,
#define DEFINE_GROUP(g) \
    HUNDRED(DEFINE, g) \
    SEPARATE static uint32_t group_##g(uint32_t x) { HUNDRED(CALL, g) return x; }
#define CALL_GROUP(g) x = group_##g(x);
#define GROUP_ENTRIES(g) HUNDRED(ENTRY, g)

GROUPS(DEFINE_GROUP)

static uint32_t (*const monitors[])(uint32_t) = {GROUPS(GROUP_ENTRIES)};

int main(void)
{
    uint32_t x = 1;
    for (uint32_t round = 0; round < SCALED(7000); round++) {
        GROUPS(CALL_GROUP)
        for (uint32_t i = 0; i < COUNT(monitors); i++)
            x = monitors[i](x);
    }
    return report("functions", mix(x, alarms));
}
