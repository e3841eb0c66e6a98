/* Four address spaces take turns. Each has a hash table in its own pages. */
#include "spaces.h"

SEPARATE static uint32_t update(uint32_t *table, uint32_t key)
{
    uint32_t *bucket = table + key % (WORDS / 8) * 8, sum = 0;
    for (int i = 7; i > 0; i--) {
        sum += bucket[i];
        bucket[i] = bucket[i - 1];
    }
    bucket[0] = key;
    return sum;
}

int main(void)
{
    uint32_t seed = 1, sum = 0;
    start_mmu();
    for (uint32_t slice = 0; slice < SCALED(4000); slice++) {
        uint32_t *table = switch_to(slice % CONTEXTS);
        for (int i = 0; i < 1000; i++)
            sum = mix(sum, update(table, next_random(&seed)));
    }
    return report("mmu", sum);
}
