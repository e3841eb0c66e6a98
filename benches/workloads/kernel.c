/* The shape of a large kernel: a thousand services that call one another and are many times the
   instruction cache, lists of objects, system calls, four address spaces and a 1 kHz tick. */
#include <string.h>

#include "repeat.h"
#include "spaces.h"

enum { OBJECTS = 4096, BUCKETS = 1024, SERVICES = 1000, NAME_BYTES = 12 };

struct object {
    struct object *next;
    uint32_t key, flags, users, fields[8];
    char name[NAME_BYTES];
};

static struct object objects[OBJECTS], *buckets[BUCKETS];
static uint32_t *user_memory, counters[256];

typedef uint32_t service(uint32_t x, uint32_t depth);
static service *const services[SERVICES];

#ifdef __sparc__
enum { SYSTEM_CALL_TRAP = 0x90, INTERRUPT_LEVEL = 0xf00 };

static volatile uint32_t ticks;

static void tick(struct leon_trap *) { ticks++; }

static inline void write_psr(uint32_t psr)
{
    __asm__ volatile("wr %0, %%psr; nop; nop; nop" ::"r"(psr) : "memory", "cc");
}

static inline uint32_t mask_interrupts(void)
{
    uint32_t psr;
    __asm__ volatile("rd %%psr, %0" : "=r"(psr));
    write_psr(psr | INTERRUPT_LEVEL);
    return psr;
}

static void on_system_call(struct leon_trap *trap)
{
    trap->o[0] = services[trap->o[0]](trap->o[1], 4);
    leon_skip(trap);
}

static uint32_t system_call(uint32_t number, uint32_t argument)
{
    register uint32_t result __asm__("o0") = number, second __asm__("o1") = argument;
    __asm__ volatile("ta %2" : "+r"(result) : "r"(second), "i"(SYSTEM_CALL_TRAP - 0x80) : "memory");
    return result;
}

static void start_traps(void)
{
    leon_on_trap(SYSTEM_CALL_TRAP, on_system_call);
    leon_start_tick(1000, tick);
}
#else
static void write_psr(uint32_t psr) { (void)psr; }
static uint32_t mask_interrupts(void) { return 0; }
static uint32_t system_call(uint32_t number, uint32_t argument) { return services[number](argument, 4); }
static void start_traps(void) {}
#endif

SEPARATE static struct object *find(uint32_t key)
{
    struct object *object = buckets[key % BUCKETS];
    while (object->key != key)
        object = object->next;
    return object;
}

SEPARATE static uint32_t hash_name(const char *name)
{
    uint32_t hash = 0;
    while (*name)
        hash = hash * 31 + *name++;
    return hash;
}

/* `n` is a constant, so each service keeps one shape, with constants of its own. */
__attribute__((always_inline)) static inline uint32_t serve(uint32_t n, uint32_t x, uint32_t depth)
{
    struct object *object = find((x >> 7) % (n % 4 ? OBJECTS / 16 : OBJECTS));
    uint32_t *user = user_memory + (x >> 9) % (WORDS / 8) * 8;
    switch (n % 5) {
    case 0: {
        uint32_t psr = mask_interrupts();
        object->users++;
        object->flags ^= 1u << n % 32;
        write_psr(psr);
        break;
    }
    case 1:
        x += hash_name(object->name);
        break;
    case 2:
        memcpy(user, object->fields, 8 + n % 7 * 4);
        break;
    case 3:
        for (uint32_t i = 0; i < 2 + n % 3; i++)
            object->fields[(n + i) % 8] += user[i] ^ x;
        break;
    default:
        x += object->users > n ? object->fields[n % 8] : counters[n * 7 % 251];
    }
    if (object->flags & 1u << n % 29)
        counters[n % 256] += x >> 20;
    else if ((x & 0xff) < n % 16)
        object->fields[n % 7] = x;
    x = mix(x, object->fields[n % 3] + n) * (2 * n + 1);
    /* Most calls go to one callee, and the rest through the table. */
    if (depth)
        x = n % 4 ? services[(n * 37 + 11) % SERVICES](x, depth - 1)
                  : services[(n + (x >> 30) * 101) % SERVICES](x, depth - 1);
    object->fields[n % 5 + 3] ^= x;
    return x + object->flags;
}

#define DEFINE(n) \
    SEPARATE static uint32_t service_##n(uint32_t x, uint32_t depth) { return serve(n - 1000, x, depth); }
#define ENTRY(n) service_##n,
#define DEFINE_GROUP(g) HUNDRED(DEFINE, g)
#define GROUP_ENTRIES(g) HUNDRED(ENTRY, g)

TEN_GROUPS(DEFINE_GROUP, 1)

static service *const services[SERVICES] = {TEN_GROUPS(GROUP_ENTRIES, 1)};

int main(void)
{
    uint32_t seed = 1, sum = 0;
    for (uint32_t key = OBJECTS; key-- > 0;) {
        struct object *object = &objects[key * 61 % OBJECTS];
        *object = (struct object){buckets[key % BUCKETS], key, next_random(&seed)};
        for (uint32_t i = 0; i < 3 + key % (NAME_BYTES - 3); i++)
            object->name[i] = 'a' + next_random(&seed) % 26;
        buckets[key % BUCKETS] = object;
    }
    start_mmu();
    start_traps();
    for (uint32_t slice = 0; slice < SCALED(2000); slice++) {
        user_memory = switch_to(slice % CONTEXTS);
        memset(user_memory + next_random(&seed) % PAGES * (PAGE_BYTES / 4), 0, PAGE_BYTES);
        for (int i = 0; i < 16; i++) {
            uint32_t x = next_random(&seed);
            /* A few services take half of the calls. */
            sum = mix(sum, system_call(x % (i % 2 ? SERVICES : 16), x));
            sum = mix(sum, services[x / SERVICES % (i % 2 ? 16 : SERVICES)](~x, 6));
        }
    }
    return report("kernel", sum);
}
