/* A small preemptive scheduler. The file that includes this keeps its tasks in the structures of
   RTEMS or of Zephyr, and defines the functions that are only declared here. */
#include <leon.h>
#include <stdlib.h>

#define OWN_FRAME __attribute__((noipa, optimize("no-optimize-sibling-calls")))

enum { IDLE, BOSS, LOCKER, READER, PAUSED, UNBORN, CRUNCHER, LATE, SPINNER, TASKS };
enum state { ABSENT, DORMANT, READY, SLEEPING, ON_MUTEX, ON_SEMAPHORE, SUSPENDED };
enum { STACK_BYTES = 4096 };

static struct plan {
    enum state state;
    int priority, ticks_left;
    unsigned cpu;
    void (*body)(void);
} plans[TASKS];
static int running[CPUS];
uint64_t interrupt_stack[INTERRUPT_STACK_BYTES / 8];

static void publish_kernel(void);
static void publish_task(int task, const char *name);
static void publish_state(int task);
static void publish_running(int task);
static void publish_nesting(int depth);
static void damage_the_list(int how);
static char *stack_of(int task);
/* The address of %l0 in its context. */
static uint32_t *context_of(int task);
static void dispatch(void);
static void FIRST_FUNCTION(void);

void switch_context(uint32_t *former, uint32_t *next);

static inline void set_level(unsigned level)
{
    uint32_t psr;
    __asm__ volatile("rd %%psr, %0" : "=r"(psr));
    __asm__ volatile("wr %0, %%psr; nop; nop; nop" ::"r"((psr & ~0xf00) | level << 8) : "memory");
}

static inline unsigned own_cpu(void)
{
    return CPUS > 1 ? leon_cpu_index() : 0;
}

static void set_state(int task, enum state state)
{
    plans[task].state = state;
    publish_state(task);
}

/* Names the most urgent task of this processor as the running one. */
static inline __attribute__((always_inline)) int choose(void)
{
    int best = own_cpu() ? SPINNER : IDLE;
    for (int task = 0; task < TASKS; task++) {
        struct plan *plan = &plans[task];
        if (plan->state == READY && plan->cpu == own_cpu() && plan->priority < plans[best].priority)
            best = task;
    }
    publish_running(running[own_cpu()] = best);
    return best;
}

static OWN_FRAME void block(enum state state)
{
    set_level(15);
    set_state(running[own_cpu()], state);
    dispatch();
    set_level(0);
}

static OWN_FRAME void FIRST_FUNCTION(void)
{
    set_level(0);
    plans[running[own_cpu()]].body();
    block(ABSENT);
}

static void create(int task, const char *name, int priority, void (*body)(void))
{
    plans[task] = (struct plan){ DORMANT, priority, 0, task == SPINNER, body };
    uint32_t *context = context_of(task);
    context[14] = context[15] = 0;
    context[SAVED_SP / 4] = (uint32_t)stack_of(task) + STACK_BYTES - 96;
    context[SAVED_SP / 4 + 1] = (uint32_t)FIRST_FUNCTION - 8;
    publish_task(task, name);
    if (task != UNBORN) {
        ANNOUNCE(task);
        set_state(task, READY);
    }
}

static void run_first_task(void)
{
    uint64_t abandoned[16];
    set_level(15);
    switch_context((uint32_t *)abandoned, context_of(choose()));
}

void tick(void)
{
    publish_nesting(1);
    for (int task = 0; task < TASKS; task++) {
        if (plans[task].state == SLEEPING && --plans[task].ticks_left == 0)
            set_state(task, READY);
    }
    publish_nesting(0);
}
