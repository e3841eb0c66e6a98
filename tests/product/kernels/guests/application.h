/* One task in each state. BOSS wakes on each of four ticks, and preempts CRUN on the first two. */
#ifndef DAMAGE
#define DAMAGE 0
#endif

volatile int rounds, crunching = 1, sink;

OWN_FRAME void checkpoint(void) {}

OWN_FRAME void idle(void)
{
    for (;;)
        leon_sleep();
}

OWN_FRAME void locker(void) { block(ON_MUTEX); }
OWN_FRAME void paused(void) { block(SUSPENDED); }

/* Deeper than there are register windows. */
OWN_FRAME void descend(int depth)
{
    depth ? descend(depth - 1) : block(ON_SEMAPHORE);
}

OWN_FRAME void reader(void) { descend(9); }

/* A leaf, which only an interrupt can leave while `crunching` is set. */
OWN_FRAME void crunch(void)
{
    static const float value = 1.5f;
    __asm__ volatile("ld %0, %%f10; mov 77, %%g3" ::"m"(value) : "f10", "g3");
    while (crunching) {}
}

OWN_FRAME void cruncher(void) { crunch(); }

OWN_FRAME void spinner(void)
{
    for (;;)
        leon_sleep();
}

/* It calls nothing, and touches only the top of its frame. */
OWN_FRAME void reserve(void)
{
    volatile char buffer[3000];
    buffer[sizeof buffer - 1] = 1;
}

OWN_FRAME void late(void) { reserve(); }

OWN_FRAME void overflow(int depth)
{
    volatile char buffer[400];
    buffer[0] = depth;
    depth ? overflow(depth - 1) : (void)(sink = *(volatile int *)0x71000000);
}

OWN_FRAME void boss(void)
{
    static const float value = 7.0f;
    for (rounds = 1; rounds <= 4; rounds++) {
        plans[BOSS].ticks_left = 1;
        block(SLEEPING);
        if (rounds == 2) {
            take_fpu();
            __asm__ volatile("ld %0, %%f10" ::"m"(value) : "f10");
            crunching = 0;
        }
        if (rounds == 3) {
            create(LATE, "LATE", 5, late);
            damage_the_list(DAMAGE);
        }
        checkpoint();
    }
#ifdef OVERFLOW
    overflow(10);
#endif
    exit(0);
}

int main(void)
{
    set_level(15);
    publish_kernel();
    create(IDLE, "IDLE", 15, idle);
    publish_idle();
    create(BOSS, "BOSS", 1, boss);
    create(LOCKER, "LOCK", 2, locker);
    create(READER, "READ", 3, reader);
    create(PAUSED, "PAUS", 4, paused);
    create(UNBORN, "UNBO", 6, paused);
    create(CRUNCHER, "CRUN", 9, cruncher);
    if (CPUS > 1) {
        create(SPINNER, "SPIN", 7, spinner);
        leon_start_cpu(1, run_first_task);
    }
    leon_start_tick(500, NULL);
    run_first_task();
}
