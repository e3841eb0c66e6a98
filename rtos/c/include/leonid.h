/* The C interface of Leonid's RTOS. Leonid's manual describes it in rtos-c.md. */
#ifndef LEONID_H
#define LEONID_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "leonid_table.h"

#ifdef __cplusplus
extern "C" {
#endif

/* How a call ended. One that is refused has no effect. */
typedef enum {
    LEONID_OK,
    LEONID_TIMED_OUT,         /* The time ran out, or there was no room and the call does not wait */
    LEONID_HOLDING,           /* A task that holds a semaphore cannot wait or be suspended */
    LEONID_ABOVE_CEILING,     /* The priority is more urgent than a semaphore that the task uses */
    LEONID_RESERVED_PRIORITY, /* It belongs to system tasks or to the background task */
    LEONID_NOT_HELD,          /* The caller does not hold it, or has taken another since */
    LEONID_ALREADY_HELD,
    LEONID_NOT_DORMANT,
    LEONID_DORMANT,
    LEONID_ALREADY_SUSPENDED,
    LEONID_NOT_SUSPENDED,
    LEONID_NOT_A_USER,   /* The semaphore does not list the task */
    LEONID_WRONG_CALLER, /* A handler called a service for tasks, or on_report called the kernel */
    LEONID_WRONG_SIZE,   /* The mailbox has messages of another size */
    LEONID_NO_LINK,      /* These six are SpaceWire's */
    LEONID_ALREADY_OPEN,
    LEONID_NOT_OPEN,
    LEONID_RESERVED_ADDRESS,
    LEONID_TOO_LONG,
    LEONID_DAMAGED,
    LEONID_REFUSED /* For a cause that this header does not know */
} leonid_status;

/* The status in words, such as "timed out". */
const char *leonid_status_text(leonid_status status);

/* A timeout is a number of ticks, or one of these. */
#define LEONID_NOW     0u
#define LEONID_FOREVER 0xffffffffu

/* Services for tasks and handlers. What a handler wakes runs when the outermost handler has ended. */

leonid_status leonid_start_task(leonid_task_id task);
leonid_status leonid_suspend_task(leonid_task_id task); /* A wait goes on meanwhile, and may end */
leonid_status leonid_resume_task(leonid_task_id task);
leonid_status leonid_set_priority(leonid_task_id task, unsigned priority);       /* Until it ends */
leonid_status leonid_set_table_priority(leonid_task_id task, unsigned priority); /* From its next start */
leonid_status leonid_set_flags(uint32_t mask);
leonid_status leonid_clear_flags(uint32_t mask);
leonid_status leonid_try_send(leonid_mailbox *mailbox, uint32_t message);
leonid_status leonid_try_send_message(leonid_mailbox *mailbox, const void *message, size_t size);
leonid_status leonid_try_take_buffer(leonid_pool *pool, void **buffer);
leonid_status leonid_give_buffer(leonid_pool *pool, void *buffer); /* Whoever has taken it */
leonid_status leonid_release(leonid_counting_semaphore *semaphore);
void leonid_raise(unsigned line); /* From 1 to 14, as a device would */

/* Runs a short function with every interrupt masked, to share data with a handler. It must not
   call the kernel. */
void leonid_atomically(void (*section)(void *), void *argument);

/* Services for tasks. A pointer for flags or for a word of mail may be NULL. */

/* Raises the task to the ceiling, and never waits. Semaphores are given back in reverse order. */
leonid_status leonid_lock(leonid_semaphore *semaphore);
leonid_status leonid_unlock(leonid_semaphore *semaphore);
leonid_status leonid_lock_mutex(leonid_mutex *mutex, uint32_t timeout);
leonid_status leonid_unlock_mutex(leonid_mutex *mutex);
leonid_status leonid_acquire(leonid_counting_semaphore *semaphore, uint32_t timeout);
/* Both give all 32 flags as they were when the wait ended, and clear none. */
leonid_status leonid_wait_any(uint32_t mask, uint32_t timeout, uint32_t *flags);
leonid_status leonid_wait_all(uint32_t mask, uint32_t timeout, uint32_t *flags);
leonid_status leonid_send(leonid_mailbox *mailbox, uint32_t message, uint32_t timeout);
leonid_status leonid_receive(leonid_mailbox *mailbox, uint32_t *message, uint32_t timeout);
/* The same for messages of any type, which are copied. */
leonid_status leonid_send_message(leonid_mailbox *mailbox, const void *message, size_t size,
                                  uint32_t timeout);
leonid_status leonid_receive_message(leonid_mailbox *mailbox, void *message, size_t size,
                                     uint32_t timeout);
leonid_status leonid_take_buffer(leonid_pool *pool, void **buffer, uint32_t timeout);
leonid_status leonid_delay(uint32_t ticks);
leonid_status leonid_delay_until(uint32_t tick); /* A loop on it does not drift */
leonid_status leonid_give_way(void);             /* To the ready tasks of the same priority */
/* Runs a function at priority 0. That counts as holding a semaphore. */
leonid_status leonid_without_interrupts(void (*section)(void *), void *argument);
leonid_status leonid_power_down(void); /* Until the next interrupt. For the background task */

/* The data of a lock that Rust has declared, for its holder to use. NULL for a lock from C. */
void *leonid_semaphore_data(leonid_semaphore *semaphore);
void *leonid_mutex_data(leonid_mutex *mutex);

/* What the kernel knows. Any code may ask. */

typedef enum {
    LEONID_STATE_DORMANT,
    LEONID_STATE_READY,       /* Started, and has not run since */
    LEONID_STATE_INTERRUPTED, /* Has run, and can continue */
    LEONID_STATE_RUNNING,
    LEONID_STATE_WAITING,
    LEONID_STATE_SUSPENDED
} leonid_task_state;

/* Since boot. Times and dispatches need .accounting, and times are in its units. */
struct leonid_statistics {
    uint32_t runs, missed_deadlines, skipped_releases, overruns, faults, dispatches;
    uint64_t processor_time, worst_response, total_response;
};

struct leonid_totals {
    uint64_t elapsed, interrupt_time;
    uint32_t switches;
};

uint32_t leonid_ticks(void); /* Since boot. The count wraps */
uint32_t leonid_flags(void);
leonid_task_id leonid_running(void); /* In a handler, the task that was interrupted */
leonid_task_state leonid_state(leonid_task_id task);
unsigned leonid_priority(leonid_task_id task); /* With the ceilings that it holds */
unsigned leonid_table_priority(leonid_task_id task);
bool leonid_awaits_tick(leonid_task_id task);      /* Whether time alone will let it run */
leonid_task_id leonid_holder(leonid_mutex *mutex); /* Or LEONID_NO_TASK */
void leonid_statistics(leonid_task_id task, struct leonid_statistics *statistics);
void leonid_totals(struct leonid_totals *totals);
size_t leonid_stack_high_water(leonid_task_id task);

/* The console is the first UART. It is polled, so printing takes the caller's time. */

void leonid_write(const void *bytes, size_t length);
int leonid_read(void); /* The next byte that has arrived, or -1 */
void leonid_flush(void);
void leonid_print_report(const struct leonid_report *report); /* As a line, with the cure */
void leonid_vprintf(const char *format, va_list arguments);

/* Knows the conversions c, d, f, i, o, p, s, u, x and X, with flags, width, precision and length.
   From any other conversion on, it prints the format as it is. %f takes up to 3 KiB of stack. */
__attribute__((format(printf, 1, 2))) static inline void leonid_printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    leonid_vprintf(format, arguments);
    va_end(arguments);
}

/* The board. */

struct leonid_device {
    uintptr_t address;
    unsigned line;
};

/* Finds the first APB device with this identity in plug and play. */
bool leonid_find_device(unsigned vendor, unsigned device, struct leonid_device *found);
/* The board resets unless the next call comes in time. False if it has no timer for that. */
bool leonid_feed_watchdog(uint32_t microseconds);
/* Halts the processor. Under Leonid, the code becomes the exit status. */
__attribute__((noreturn)) void leonid_exit(uint8_t code);

/* The first SpaceWire link. A packet begins with the address of its destination. */

#define LEONID_LONGEST_PACKET 1024

leonid_status leonid_spacewire_open(uint8_t address, uint8_t divisor);
bool leonid_spacewire_is_running(void);
leonid_status leonid_spacewire_send(const void *packet, size_t length, uint32_t timeout);
leonid_status leonid_spacewire_receive(void *buffer, size_t size, size_t *length, uint32_t timeout);

#ifdef __cplusplus
}
#endif
#endif
