/* How a system is declared in C. The kernel checks the table at boot. Include leonid.h. */
#ifndef LEONID_TABLE_H
#define LEONID_TABLE_H

#include <stdbool.h>
#include <stdint.h>

/* A task's place in the table, from 0. The background task comes after the last. */
typedef int leonid_task_id;
#define LEONID_NO_TASK (-1)

/* A task's row. A field that is left out is 0, which means "none" or the default. */
struct leonid_task {
    const char *name;
    void (*run)(void); /* Each start runs it once */
    unsigned priority; /* 0 to 254; the smaller is the more urgent. 0 to 7 need .system */
    bool system;
    bool autostart;        /* Started at boot */
    bool fpu;              /* Without it, floating point is a fault */
    unsigned on_interrupt; /* This line only starts the task, and is masked until it ends */
    uint32_t stack;        /* In bytes; 4096 by default */
    uint32_t period;       /* In ticks, as are the next two */
    uint32_t offset;       /* Of the first periodic start */
    uint32_t deadline;     /* From each start; by default the period */
    uint32_t budget;       /* Processor time for one run, in the units of .accounting */
    uint32_t quantum;      /* For LEONID_QUANTA_BY_TASK */
    unsigned group_priority;                   /* For LEONID_RANK_BY_GROUP */
    uint32_t owner_class, memory_kib, devices; /* For LEONID_RANK_BY_CHARACTERISTICS */
};

/* A row that is named after its function: LEONID_TASK(sensor, .priority = 10, .period = 100) */
#define LEONID_TASK(function, ...) { .name = #function, .run = function, __VA_ARGS__ }

enum leonid_event {
    LEONID_MISSED_DEADLINE, /* After these three the task goes on */
    LEONID_SKIPPED_RELEASE,
    LEONID_OVERRAN,
    LEONID_ENDED_HOLDING, /* After these it is dormant, and its locks are given back */
    LEONID_TRAPPED,
    LEONID_PANICKED, /* It gave the kernel a task or an object that does not exist */
    LEONID_OVERFLOWED_STACK,
    LEONID_TRESPASSED,
    LEONID_OTHER_EVENT
};

struct leonid_report {
    leonid_task_id task; /* LEONID_NO_TASK for a fault after which the system halts */
    enum leonid_event event;
    unsigned trap_type; /* LEONID_TRAPPED */
    uintptr_t pc;       /* LEONID_TRAPPED and LEONID_TRESPASSED */
    uintptr_t address;  /* LEONID_TRESPASSED */
    const void *kernel_;
};

enum leonid_accounting { LEONID_NO_ACCOUNTING, LEONID_MICROSECONDS, LEONID_CYCLES };
enum leonid_order { LEONID_FLIGHT_ORDER, LEONID_FIRST_COME, LEONID_LAST_COME, LEONID_CYCLIC };
enum leonid_ranking {
    LEONID_RANK_BY_TASK,
    LEONID_RANK_EQUALLY,
    LEONID_RANK_BY_GROUP,
    LEONID_RANK_BY_QUEUE,
    LEONID_RANK_BY_CHARACTERISTICS
};
enum leonid_quanta {
    LEONID_NO_QUANTA,
    LEONID_EQUAL_QUANTA,
    LEONID_QUANTA_BY_TASK,
    LEONID_QUANTA_BY_PRIORITY
};

/* All zeros is the flight policy. */
struct leonid_policy {
    bool non_preemptive;
    enum leonid_order order;
    enum leonid_ranking ranking;
    uint8_t queue_step, last_queue; /* For LEONID_RANK_BY_QUEUE */
    enum leonid_quanta quanta;
    uint32_t quantum;                          /* For LEONID_EQUAL_QUANTA, in ticks */
    uint32_t (*quantum_of)(unsigned priority); /* For LEONID_QUANTA_BY_PRIORITY */
    uint8_t penalty;
};

struct leonid_system {
    const struct leonid_task *tasks;
    unsigned task_count;
    uint32_t tick_us;         /* 1000 by default */
    uint32_t clock_mhz;       /* By default the boot loader's, else 50 */
    void (*on_start)(void);   /* Runs as a handler before the first task, with interrupts masked */
    void (*background)(void); /* Runs over and over at priority 255. The default powers down */
    void (*on_report)(const struct leonid_report *); /* Runs inside the kernel. The default prints */
    /* The rest needs the library with options, whose calls take longer. */
    enum leonid_accounting accounting;
    unsigned kernel_level; /* Lines above it preempt the kernel itself. 15 by default */
    bool protect_memory;   /* Guards each task's stack with the MMU */
    struct leonid_policy policy;
};

/* Once in the program, with the array of tasks: LEONID_SYSTEM(tasks, .tick_us = 500); */
#define LEONID_SYSTEM(table, ...)                \
    const struct leonid_system leonid_system = { \
        .tasks = table, .task_count = sizeof(table) / sizeof((table)[0]), __VA_ARGS__ }

/* Each of these macros defines a global object, in any file. Other files declare it, as in
   `extern leonid_mailbox samples;`. */

/* A ceiling semaphore, with the tasks that use it. Its ceiling is its most urgent user's priority. */
#define LEONID_SEMAPHORE(name, ...) LEONID_SEMAPHORE_(name, LEONID_SEMAPHORE_KIND_, 0, __VA_ARGS__)
#define LEONID_SEMAPHORE_WITH_CEILING(name, ceiling, ...) \
    LEONID_SEMAPHORE_(name, LEONID_CEILING_KIND_, ceiling, __VA_ARGS__)
/* A plain mutex, which allows inversion and deadlock. */
#define LEONID_MUTEX(name) LEONID_OBJECT_(leonid_mutex, name, #name, LEONID_MUTEX_KIND_, 0, 0, 0, 0)
#define LEONID_COUNTING_SEMAPHORE(name, units) \
    LEONID_OBJECT_(leonid_counting_semaphore, name, #name, LEONID_COUNTING_KIND_, units, 0, 0, 0)
/* Its messages are words. With no capacity, sender and receiver meet. */
#define LEONID_MAILBOX(name, capacity) LEONID_MAILBOX_OF(name, capacity, uint32_t)
#define LEONID_MAILBOX_OF(name, capacity, type) \
    LEONID_OBJECT_(leonid_mailbox, name, #name, LEONID_MAILBOX_KIND_, capacity, sizeof(type), 0, 0)
/* So many buffers of so many bytes, aligned to 8. They are not cleared. */
#define LEONID_POOL(name, count, bytes) \
    LEONID_OBJECT_(leonid_pool, name, #name, LEONID_POOL_KIND_, count, bytes, 0, 0)
/* A `void function(void)` for a line from 1 to 14, or 16 to 31. A line is a plain number or a name. */
#define LEONID_HANDLER(line, function)                                                             \
    LEONID_OBJECT_(static leonid_handler_, function##_on_##line, #function, LEONID_HANDLER_KIND_, \
                   line, 0, 0, function)

/* What follows is the kernel's own. */

enum leonid_kind_ {
    LEONID_SEMAPHORE_KIND_ = 0x4c4f0001,
    LEONID_CEILING_KIND_,
    LEONID_MUTEX_KIND_,
    LEONID_COUNTING_KIND_,
    LEONID_MAILBOX_KIND_,
    LEONID_POOL_KIND_,
    LEONID_HANDLER_KIND_
};

struct leonid_object_ {
    enum leonid_kind_ kind;
    const char *name;
    void *kernel;
    uint32_t value, size;
    const leonid_task_id *users;
    void (*function)(void);
};

typedef struct { struct leonid_object_ object_; } leonid_semaphore;
typedef struct { struct leonid_object_ object_; } leonid_mutex;
typedef struct { struct leonid_object_ object_; } leonid_counting_semaphore;
typedef struct { struct leonid_object_ object_; } leonid_mailbox;
typedef struct { struct leonid_object_ object_; } leonid_pool;
typedef struct { struct leonid_object_ object_; } leonid_handler_;

/* The linker gathers a pointer to each object, so none can be left out of the table. */
#define LEONID_OBJECT_(type, name, text, kind, ...)        \
    type name = { { kind, text, 0, __VA_ARGS__ } };        \
    __attribute__((used, section(".leonid_objects"))) static struct leonid_object_ *const \
        leonid_listed_##name = &name.object_

#define LEONID_SEMAPHORE_(name, kind, ceiling, ...)                       \
    static const leonid_task_id leonid_users_of_##name[] = { __VA_ARGS__ }; \
    LEONID_OBJECT_(leonid_semaphore, name, #name, kind, ceiling,          \
                   sizeof leonid_users_of_##name / sizeof(leonid_task_id), leonid_users_of_##name, 0)

/* The build of an application in both languages defines this, since such a declaration would have no effect. */
#ifdef LEONID_TABLE_IS_IN_RUST
#undef LEONID_OBJECT_
#undef LEONID_SYSTEM
#define LEONID_OBJECT_(...) _Static_assert(0, "the table is in Rust: declare this in `system!`")
#define LEONID_SYSTEM(...)  LEONID_OBJECT_()
#endif

#endif
