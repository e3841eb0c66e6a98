/* CORES processors route packets through shared tables, as the cores of an SMP system do: a counter
   of jobs under compare-and-swap, a ticket lock for each route, and buffers that pass between cores.
   The sum does not depend on who took which packet. */
#include "workload.h"

#if !defined CORES || !defined __sparc__
#undef CORES
#define CORES 1
#endif

#ifdef __sparc__
#include <leon.h>
#endif

enum { ROUTES = 16, PACKET_WORDS = 24, RING_WORDS = 512, TABLE_WORDS = 2048 };

static struct route {
    uint32_t next_ticket, now_served, packets, checksum, end;
    uint32_t ring[RING_WORDS];
} routes[ROUTES];

static uint32_t table[TABLE_WORDS], next_job, finished;

static uint32_t take_number(uint32_t *counter) { return __atomic_fetch_add(counter, 1, __ATOMIC_ACQ_REL); }

SEPARATE static void deliver(struct route *route, const uint32_t *packet, uint32_t checksum)
{
    uint32_t ticket = take_number(&route->next_ticket);
    while (__atomic_load_n(&route->now_served, __ATOMIC_ACQUIRE) != ticket) {}
    for (int i = 0; i < PACKET_WORDS; i++)
        route->ring[route->end++ % RING_WORDS] = packet[i];
    route->packets++;
    route->checksum += checksum;
    __atomic_store_n(&route->now_served, ticket + 1, __ATOMIC_RELEASE);
}

SEPARATE static uint32_t encode(uint32_t *packet, uint32_t seed)
{
    uint32_t checksum = 0;
    for (int i = 0; i < PACKET_WORDS; i++) {
        packet[i] = table[next_random(&seed) % TABLE_WORDS] ^ seed;
        checksum = mix(checksum, packet[i]);
    }
    return checksum;
}

static void work(void)
{
    for (uint32_t job; (job = take_number(&next_job)) < SCALED(60000);) {
        uint32_t packet[PACKET_WORDS], checksum = encode(packet, job * 2654435761u | 1);
        deliver(&routes[checksum % ROUTES], packet, checksum);
    }
    take_number(&finished);
}

int main(void)
{
    uint32_t seed = 1, sum = 0;
    for (int i = 0; i < TABLE_WORDS; i++)
        table[i] = next_random(&seed);
#ifdef __sparc__
    for (unsigned cpu = 1; cpu < CORES; cpu++)
        leon_start_cpu(cpu, work);
#endif
    work();
    while (__atomic_load_n(&finished, __ATOMIC_ACQUIRE) < CORES) {}
    for (int i = 0; i < ROUTES; i++)
        sum = mix(sum, routes[i].checksum + routes[i].packets);
    return report("sharing", sum);
}
