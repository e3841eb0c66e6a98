/* A variable of each kind. `report` prints some as the guest sees them. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef enum { SAFE, STANDBY = 5, LOST = -2 } mode;

struct state {
    mode mode;
    int16_t rates[2][3];
    struct { double x; float y; } points[2];
    unsigned low : 3;
    int middle : 9;
    bool flag : 1;
    union { uint32_t word; uint8_t bytes[4]; struct { unsigned top : 4; }; };
    char name[6];
    int8_t trims[2];
};

volatile struct state state = {
    LOST, {{1, 2, 3}, {-4, -5, -6}}, {{1.5, 2.5f}, {-1e100, 0.25f}}, 5, -100, true, {0xa1020304}, "abc", {-1, 1},
};
int32_t negative = -7;
uint64_t large = 0xfedcba9876543210;
const float constant = 0.5f;
int32_t *pointer = &negative;
static volatile int twin = 1;
int other_twin(void);

void report(void)
{
    static volatile short calls = 41;
    calls++;
    printf("%d %d %d %d %s %d\n", state.mode, state.rates[1][2], state.low, state.middle, state.name, negative);
}

int main(void)
{
    report();
    return twin + other_twin() - 3;
}
