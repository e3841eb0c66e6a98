/* The members of RTEMS's structures that tell of its tasks, by the names that each version uses.
   Their order is not RTEMS's, so that only the debug information can lead to them. */
#include "port.h"
#define FIRST_FUNCTION _Thread_Handler
#define ANNOUNCE(task) _Thread_Start(&threads[task])
#include <stdint.h>

#define IS_OLDER (KERNEL > 100)
typedef struct Thread Thread_Control;
typedef struct { uint64_t words[17]; } Floats;
typedef struct { void *links[2]; uint32_t id; union { const char *text; uint32_t letters; } name; } Object;
typedef struct { void *heads; Thread_Control *owner; const char *name; } Thread_queue_Queue;

typedef struct {
    int filler;
    struct { struct { struct { uint64_t priority; } Node; } Priority; } Wait;
    struct { void *Wait_node[2]; } Thread;
} Scheduler_Node;

struct Thread {
    Object Object;
    struct { struct { uint32_t size; void *area; } Initial_stack; } Start;
    struct {
        uint64_t l0_and_l1;
        uint32_t l2, others[13];
#if KERNEL == 410
        uint32_t outs[6];
#endif
        uint32_t o6_sp, o7, psr, isr_dispatch_disable;
#if CPUS > 1
        uint32_t is_executing;
#elif !IS_OLDER
        Floats *fp_context;
#endif
    } Registers;
    volatile uint32_t current_state;
#if CPUS == 1
    Floats *fp_context;
#endif
#if IS_OLDER
    uint32_t current_priority;
    struct { uint32_t id; } Wait;
#else
    struct { uint64_t priority; } Real_priority;
    struct { Thread_queue_Queue *queue; } Wait;
#if CPUS > 1
    struct { void *Wait_nodes; } Scheduler;
#else
    struct { Scheduler_Node *nodes; } Scheduler;
#endif
#endif
};

typedef struct {
    Object Object;
#if IS_OLDER
    struct { struct { Thread_Control *holder; } mutex; } Core_control;
#else
    Thread_queue_Queue Queue;
#endif
} Semaphore_Control;

typedef struct {
#if IS_OLDER
    uint32_t minimum_id;
    _Bool is_string;
#endif
    uint16_t name_length;
    void **local_table;
    uint32_t maximum_id;
} Objects_Information;

static Thread_Control threads[9];
__attribute__((noipa)) void _Thread_Start(Thread_Control *thread) {}
#include "scheduler.h"

#if KERNEL == 410
Thread_Control *volatile _Thread_Executing;
volatile uint32_t _ISR_Nest_level;
#define EXECUTING(cpu) _Thread_Executing
#define NESTING _ISR_Nest_level
#else
typedef struct {
    struct {
#if !IS_OLDER && CPUS == 1
        struct { Thread_Control *fp_owner; } cpu_per_cpu;
#endif
        volatile uint32_t isr_nest_level;
        Thread_Control *volatile executing;
    } per_cpu;
    char padding[20];
} Per_CPU_Control_envelope;
Per_CPU_Control_envelope _Per_CPU_Information[CPUS];
#define EXECUTING(cpu) _Per_CPU_Information[cpu].per_cpu.executing
#define NESTING _Per_CPU_Information[0].per_cpu.isr_nest_level
#endif

#if IS_OLDER
Thread_Control *_Thread_Allocated_fp;
#define FPU_OWNER _Thread_Allocated_fp
#else
const char _Thread_queue_Object_name[] = "";
#define FPU_OWNER _Per_CPU_Information[0].per_cpu.cpu_per_cpu.fp_owner
#endif

/* The tables of older versions begin with an unused entry. */
#define ENTRY(table, index) table[(index) - 1 + IS_OLDER]
static void *idle_table[2], *task_table[TASKS], *semaphore_table[3];
static Objects_Information idle_class = { .local_table = idle_table, .maximum_id = 0x09010001 },
    task_class = { .local_table = task_table, .maximum_id = 0x0a010000 + TASKS - 1 },
    semaphore_class = { .local_table = semaphore_table, .maximum_id = 0x1a010002 };
static Objects_Information *internal_api[] = { 0, &idle_class },
    *classic_api[] = { 0, &task_class, 0, &semaphore_class };
Objects_Information **volatile _Objects_Information_table[4];

static Semaphore_Control mutex, semaphore;
static Scheduler_Node nodes[TASKS];
static Floats floats[TASKS];
static uint64_t stacks[TASKS][STACK_BYTES / 8];

void save_floats(Floats *), restore_floats(Floats *);

static char *stack_of(int task) { return (char *)stacks[task]; }
static uint32_t *context_of(int task) { return (uint32_t *)&threads[task].Registers; }
static void publish_running(int task) { EXECUTING(own_cpu()) = &threads[task]; }
static void publish_nesting(int depth) { NESTING = depth; }

/* As in RTEMS, the idle task is named long before it runs. */
static void publish_idle(void) { publish_running(IDLE); }

static void open_object(Object *object, uint32_t id, const char *name)
{
    object->id = id;
    object->name.letters = name[0] << 24 | name[1] << 16 | name[2] << 8 | name[3];
}

static void publish_kernel(void)
{
    _Objects_Information_table[1] = internal_api;
    _Objects_Information_table[2] = classic_api;
    open_object(&mutex.Object, 0x1a010001, "BUS ");
    open_object(&semaphore.Object, 0x1a010002, "DATA");
    ENTRY(semaphore_table, 1) = &mutex;
    ENTRY(semaphore_table, 2) = &semaphore;
#if IS_OLDER
    mutex.Core_control.mutex.holder = &threads[BOSS];
#else
    mutex.Queue = (Thread_queue_Queue){ 0, &threads[BOSS], _Thread_queue_Object_name };
    semaphore.Queue.name = _Thread_queue_Object_name;
#endif
}

static void publish_task(int task, const char *name)
{
    Thread_Control *thread = &threads[task];
    open_object(&thread->Object, task == IDLE ? 0x09010001 : 0x0a010000 + task, name);
    thread->Start.Initial_stack.area = stack_of(task);
    thread->Start.Initial_stack.size = STACK_BYTES;
#if IS_OLDER
    thread->current_priority = plans[task].priority;
#else
    thread->Real_priority.priority = 99 << 1;
    nodes[task].Wait.Priority.Node.priority = plans[task].priority << 1 | 1;
#if CPUS > 1
    thread->Scheduler.Wait_nodes = &nodes[task].Thread;
#else
    thread->Scheduler.nodes = &nodes[task];
#endif
#endif
#if CPUS == 1
    thread->fp_context = task == BOSS || task == CRUNCHER ? &floats[task] : 0;
#endif
    publish_state(task);
    *(task == IDLE ? &ENTRY(idle_table, 1) : &ENTRY(task_table, task)) = thread;
}

static void publish_state(int task)
{
#if IS_OLDER
    static const uint32_t bits[] = { 1, 1, 0, 8, 0x400, 0x200, 2 };
#else
    static const uint32_t bits[] = { 0x40000000, 0x80000000, 0, 0x100, 1, 2, 0x8000 };
#endif
    enum state state = plans[task].state;
    Semaphore_Control *awaited = state == ON_MUTEX ? &mutex : &semaphore;
#if IS_OLDER
    threads[task].Wait.id = awaited->Object.id;
#else
    threads[task].Wait.queue = &awaited->Queue;
#endif
    threads[task].current_state = bits[state];
    if (state == ABSENT)
        ENTRY(task_table, task) = 0;
}

static void damage_the_list(int how)
{
    if (how == 1) {
        ENTRY(task_table, LOCKER) = (void *)0x71000001;
        ENTRY(task_table, PAUSED) = &threads[READER];
    } else if (how == 2) {
        task_class.maximum_id |= 0xffff;
    }
}

/* On one processor, values stay in the FPU until another task needs it. */
static void give_fpu(Thread_Control *next)
{
#if CPUS == 1
    if (FPU_OWNER && FPU_OWNER != next) {
        save_floats(FPU_OWNER->fp_context);
#if !IS_OLDER
        FPU_OWNER->Registers.fp_context = FPU_OWNER->fp_context;
#endif
    }
    FPU_OWNER = next;
#endif
}

static void take_fpu(void) { give_fpu(&threads[BOSS]); }

static OWN_FRAME void dispatch(void)
{
    int former = running[own_cpu()], next = choose();
    if (next == CRUNCHER && former != CRUNCHER)
        give_fpu(&threads[next]);
    if (next != former)
        switch_context(context_of(former), context_of(next));
}

OWN_FRAME void preempt(void)
{
    Thread_Control *thread = &threads[running[0]];
    thread->Registers.isr_dispatch_disable = 1;
    dispatch();
    thread->Registers.isr_dispatch_disable = 0;
}

#include "application.h"
