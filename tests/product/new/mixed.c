/* The other half of mixed.rs. */
#undef LEONID_TABLE_IS_IN_RUST /* As in a build of the user's own, so that `stray` compiles */
#include <leonid.h>

struct order {
    uint8_t code;
    uint64_t time;
};

extern const leonid_task_id InRust;
extern leonid_semaphore VALUE;
extern leonid_mutex LOG;
extern leonid_mailbox WORDS, ORDERS;
extern leonid_pool FRAMES;
extern leonid_counting_semaphore DONE;
LEONID_MAILBOX(stray, 1);

void on_line(void)
{
    leonid_printf("the handler: %s\n", leonid_status_text(leonid_delay(1)));
    leonid_release(&DONE);
}

void in_c(void)
{
    uint32_t *value = leonid_semaphore_data(&VALUE);
    leonid_lock(&VALUE);
    /* The Rust task is ready from here, but the ceiling keeps it out. */
    leonid_set_flags(1);
    if (leonid_state(InRust) == LEONID_STATE_INTERRUPTED)
        leonid_printf("C has %u at priority %u\n", (*value)++, leonid_priority(leonid_running()));
    leonid_unlock(&VALUE);

    struct order order;
    leonid_receive_message(&ORDERS, &order, sizeof order, LEONID_FOREVER);
    leonid_printf("C got order %u for %llu\n", order.code, order.time);
    leonid_send(&WORDS, 9, LEONID_FOREVER);

    void *frame;
    if (leonid_take_buffer(&FRAMES, &frame, LEONID_NOW) == LEONID_OK)
        leonid_printf("the second buffer: %s\n", leonid_status_text(leonid_try_take_buffer(&FRAMES, &frame)));

    leonid_lock_mutex(&LOG, LEONID_FOREVER);
    leonid_raise(5);
    while (leonid_state(InRust) == LEONID_STATE_WAITING && !leonid_ticks())
        ;
    *(uint32_t *)leonid_mutex_data(&LOG) = 5;
    leonid_unlock_mutex(&LOG);
    leonid_try_send(&stray, 0);
}
