/* The members of Zephyr's structures that tell of its threads. Version 2.5 is built as Zephyr is by
   default, with no list, names or stack bounds. Version 4.0 has all three. */
#include "port.h"
#define FIRST_FUNCTION z_thread_entry_wrapper
#define ANNOUNCE(task) arch_new_thread(thread_of(task))
#include <stdint.h>
#include <string.h>

#define HAS_LIST (KERNEL == 40)
typedef struct { void *head, *tail; } WaitQueue;

struct k_thread {
    struct {
        WaitQueue *pended_on;
        union { struct { uint8_t sched_locked; int8_t prio; }; uint16_t preempt; };
        volatile uint8_t thread_state;
        struct { struct { union { void *head, *next; }; } node; } timeout;
    } base;
    struct {
        uint32_t y, psr;
        uint64_t l0_and_l1;
        uint32_t l2, others[13], o6, o7;
    } callee_saved;
#if HAS_LIST
    struct k_thread *next_thread;
    char name[8];
    struct { uintptr_t start; size_t size; } stack_info;
#endif
};

struct z_thread_stack_element { char data; };
struct k_mutex { WaitQueue wait_q; struct k_thread *owner; };
struct k_sem { WaitQueue wait_q; unsigned count; };
struct _cpu { volatile uint32_t nested; struct k_thread *volatile current, *idle_thread; };

struct z_kernel {
    struct _cpu cpus[1];
#if HAS_LIST
    struct k_thread *threads;
#endif
} _kernel;

static struct k_thread *thread_of(int task);
__attribute__((noipa)) void arch_new_thread(struct k_thread *thread) {}
#include "scheduler.h"

struct k_thread z_main_thread, z_idle_threads[1], _k_thread_obj_LOCK, workers[TASKS];
struct z_thread_stack_element stacks[TASKS][STACK_BYTES] __attribute__((aligned(8)));
struct k_mutex BUS;
struct { int number; struct k_sem DATA; } ports[2];

static struct k_thread *thread_of(int task)
{
    struct k_thread *own[] = { z_idle_threads, &z_main_thread, &_k_thread_obj_LOCK };
    return task <= LOCKER ? own[task] : &workers[task];
}

static char *stack_of(int task) { return &stacks[task][0].data; }
static uint32_t *context_of(int task) { return (uint32_t *)&thread_of(task)->callee_saved.l0_and_l1; }
static void publish_running(int task) { _kernel.cpus[0].current = thread_of(task); }
static void publish_nesting(int depth) { _kernel.cpus[0].nested = depth; }
static void publish_idle(void) { _kernel.cpus[0].idle_thread = thread_of(IDLE); }
static void publish_kernel(void) { BUS.owner = thread_of(BOSS); }
static void take_fpu(void) {}

static void publish_task(int task, const char *name)
{
    struct k_thread *thread = thread_of(task);
    thread->base.prio = plans[task].priority - (task == BOSS ? 2 : 0);
    publish_state(task);
#if HAS_LIST
    strcpy(thread->name, name);
    thread->stack_info.start = (uintptr_t)stack_of(task);
    thread->stack_info.size = STACK_BYTES;
    thread->next_thread = _kernel.threads;
    _kernel.threads = thread;
#endif
}

static void publish_state(int task)
{
    static const uint8_t bits[] = { 8, 4, 0x80, KERNEL == 25 ? 16 : 4, 2, 2, 16 };
    struct k_thread *thread = thread_of(task);
    enum state state = plans[task].state;
    thread->base.timeout.node.next = state == SLEEPING ? thread : 0;
    thread->base.thread_state = bits[state];
    /* As in Zephyr, the queue is written after the state. */
    __asm__ volatile("" ::: "memory");
    thread->base.pended_on = state == ON_MUTEX ? &BUS.wait_q : &ports[1].DATA.wait_q;
}

static void damage_the_list(int how)
{
#if HAS_LIST
    if (how)
        thread_of(PAUSED)->next_thread = how == 1 ? thread_of(CRUNCHER) : (void *)0x71000000;
#endif
}

static OWN_FRAME void dispatch(void)
{
    int former = running[0], next = choose();
    if (next != former)
        switch_context(context_of(former), context_of(next));
}

/* For the interrupt handler, in %o0 and %o1. */
uint64_t choose_contexts(void)
{
    int former = running[0], next = choose();
    return (uint64_t)(uint32_t)context_of(former) << 32 | (uint32_t)context_of(next);
}

#include "application.h"
