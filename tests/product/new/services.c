/* Uses each service from C, and prints what is not as it should be. */
#include <leonid.h>

enum { MAIN, URGENT, EQUAL, PERIODIC, DEFERRED, FAULTY, FLOATS, BACKGROUND };

struct command {
    uint8_t code;
    uint64_t time;
    char text[5];
};

LEONID_SEMAPHORE(outer, MAIN, EQUAL);
LEONID_SEMAPHORE_WITH_CEILING(inner, 15, MAIN, FAULTY);
LEONID_SEMAPHORE(foreign, EQUAL);
LEONID_MUTEX(mutex);
LEONID_COUNTING_SEMAPHORE(units, 1);
LEONID_MAILBOX(words, 2);
LEONID_MAILBOX_OF(commands, 1, struct command);
LEONID_POOL(frames, 2, 13);

static unsigned checks;
#define CHECK(truth) (checks++, (truth) ? (void)0 : leonid_printf("line %d fails\n", __LINE__))
#define OK(call)     CHECK((call) == LEONID_OK)

/* What the helper tasks do at their next start, and what they and the handlers leave behind. */
static void (*volatile errand)(void);
static volatile unsigned mark, releases, idles;
static struct leonid_report last_report;

static void helper(void) { errand(); }
static void count(void) { mark++; }
static void periodic(void) { releases++; }
static void run(leonid_task_id task, void (*function)(void))
{
    errand = function;
    OK(leonid_start_task(task));
}

static void wait_for_flags(void)
{
    uint32_t flags;
    OK(leonid_wait_all(3, LEONID_FOREVER, &flags));
    mark = flags;
}

static void tasks_and_flags(void)
{
    CHECK(leonid_running() == MAIN && leonid_state(MAIN) == LEONID_STATE_RUNNING);
    CHECK(leonid_suspend_task(URGENT) == LEONID_DORMANT);
    run(URGENT, wait_for_flags);
    CHECK(leonid_state(URGENT) == LEONID_STATE_WAITING && !leonid_awaits_tick(URGENT));
    CHECK(leonid_start_task(URGENT) == LEONID_NOT_DORMANT);
    CHECK(leonid_resume_task(URGENT) == LEONID_NOT_SUSPENDED);
    OK(leonid_suspend_task(URGENT));
    CHECK(leonid_suspend_task(URGENT) == LEONID_ALREADY_SUSPENDED);
    OK(leonid_set_flags(7));
    CHECK(mark == 0 && leonid_state(URGENT) == LEONID_STATE_SUSPENDED);
    OK(leonid_resume_task(URGENT));
    CHECK(mark == 7 && leonid_state(URGENT) == LEONID_STATE_DORMANT);
    OK(leonid_clear_flags(5));
    CHECK(leonid_flags() == 2 && leonid_wait_any(1, 2, NULL) == LEONID_TIMED_OUT);
    OK(leonid_wait_any(3, LEONID_NOW, NULL));

    run(EQUAL, count);
    CHECK(mark == 7 && leonid_state(EQUAL) == LEONID_STATE_READY);
    OK(leonid_set_priority(MAIN, 21));
    CHECK(mark == 8 && leonid_priority(MAIN) == 21 && leonid_table_priority(MAIN) == 20);
    OK(leonid_set_priority(MAIN, 20));
    OK(leonid_give_way());
    OK(leonid_set_table_priority(FAULTY, 31));
    CHECK(leonid_table_priority(FAULTY) == 31);
    CHECK(leonid_set_priority(MAIN, 19) == LEONID_ABOVE_CEILING);
    CHECK(leonid_set_priority(MAIN, 256 + 20) == LEONID_RESERVED_PRIORITY);
}

static void time(void)
{
    OK(leonid_delay_until(20));
    CHECK(leonid_ticks() == 20 && releases == 2 && idles > 0 && leonid_awaits_tick(PERIODIC));
    OK(leonid_delay(5));
    struct leonid_statistics statistics;
    leonid_statistics(PERIODIC, &statistics);
    CHECK(leonid_ticks() == 25 && statistics.runs == 3 && statistics.missed_deadlines == 0);
    CHECK(leonid_stack_high_water(MAIN) > 200 && leonid_stack_high_water(MAIN) < 4096);
}

static void note_priority(void *place) { *(unsigned *)place = leonid_priority(MAIN); }
static void raise_unseen(void *seen)
{
    leonid_raise(4);
    for (volatile int turn = 0; turn < 20; turn++)
        ;
    *(unsigned *)seen = mark;
}

static void wait_for_mutex(void)
{
    CHECK(leonid_lock_mutex(&mutex, LEONID_NOW) == LEONID_TIMED_OUT);
    CHECK(leonid_unlock_mutex(&mutex) == LEONID_NOT_HELD);
    OK(leonid_lock_mutex(&mutex, LEONID_FOREVER));
    mark = leonid_holder(&mutex);
    OK(leonid_unlock_mutex(&mutex));
}

static void locks(void)
{
    CHECK(leonid_lock(&foreign) == LEONID_NOT_A_USER && leonid_unlock(&foreign) == LEONID_NOT_A_USER);
    CHECK(leonid_unlock(&outer) == LEONID_NOT_HELD && leonid_semaphore_data(&outer) == NULL);
    OK(leonid_lock(&outer));
    CHECK(leonid_lock(&outer) == LEONID_ALREADY_HELD && leonid_delay(1) == LEONID_HOLDING);
    OK(leonid_lock(&inner));
    CHECK(leonid_priority(MAIN) == 15 && leonid_unlock(&outer) == LEONID_NOT_HELD);
    OK(leonid_unlock(&inner));
    OK(leonid_unlock(&outer));
    CHECK(leonid_priority(MAIN) == 20 && leonid_unlock(&outer) == LEONID_NOT_HELD);

    unsigned seen = 99;
    OK(leonid_without_interrupts(note_priority, &seen));
    CHECK(seen == 0);
    errand = count, mark = 1;
    leonid_atomically(raise_unseen, &seen);
    OK(leonid_delay(1));
    CHECK(seen == 1 && mark == 2);

    OK(leonid_lock_mutex(&mutex, LEONID_NOW));
    run(URGENT, wait_for_mutex);
    CHECK(leonid_holder(&mutex) == MAIN && leonid_mutex_data(&mutex) == NULL);
    OK(leonid_unlock_mutex(&mutex));
    CHECK(mark == URGENT && leonid_holder(&mutex) == LEONID_NO_TASK);

    OK(leonid_acquire(&units, LEONID_NOW));
    CHECK(leonid_acquire(&units, 1) == LEONID_TIMED_OUT);
}

static void mail(void)
{
    uint32_t word;
    OK(leonid_send(&words, 0xfffffffe, LEONID_NOW));
    OK(leonid_try_send(&words, 2));
    CHECK(leonid_try_send(&words, 3) == LEONID_TIMED_OUT && leonid_send(&words, 3, 1) == LEONID_TIMED_OUT);
    CHECK(leonid_receive(&words, &word, LEONID_NOW) == LEONID_OK && word == 0xfffffffe);
    OK(leonid_receive(&words, NULL, LEONID_NOW));
    CHECK(leonid_receive(&words, &word, 1) == LEONID_TIMED_OUT && word == 0xfffffffe);

    struct command sent = { 7, 1ull << 40, "slew" }, got;
    OK(leonid_send_message(&commands, &sent, sizeof sent, LEONID_NOW));
    CHECK(leonid_try_send_message(&commands, &sent, sizeof sent) == LEONID_TIMED_OUT);
    sent.code = 0;
    CHECK(leonid_receive(&commands, &word, LEONID_NOW) == LEONID_WRONG_SIZE);
    CHECK(leonid_send_message(&words, &sent, sizeof sent, LEONID_NOW) == LEONID_WRONG_SIZE);
    OK(leonid_receive_message(&commands, &got, sizeof got, LEONID_NOW));
    CHECK(got.code == 7 && got.time == 1ull << 40 && got.text[3] == 'w');

    void *first, *second, *third;
    OK(leonid_take_buffer(&frames, &first, LEONID_NOW));
    OK(leonid_try_take_buffer(&frames, &second));
    CHECK((uintptr_t)first % 8 == 0 && (char *)second - (char *)first >= 13);
    CHECK(leonid_take_buffer(&frames, &third, 1) == LEONID_TIMED_OUT);
    CHECK(leonid_give_buffer(&frames, (char *)first + 1) == LEONID_NOT_HELD);
    OK(leonid_give_buffer(&frames, first));
    CHECK(leonid_give_buffer(&frames, first) == LEONID_NOT_HELD);
    CHECK(leonid_take_buffer(&frames, &third, 1) == LEONID_OK && third == first);
}

static void on_line(void)
{
    CHECK(leonid_delay(1) == LEONID_WRONG_CALLER && leonid_lock(&outer) == LEONID_WRONG_CALLER);
    CHECK(leonid_send(&words, 1, LEONID_NOW) == LEONID_WRONG_CALLER);
    run(URGENT, count);
    OK(leonid_try_send(&words, mark));
    OK(leonid_release(&units));
}

LEONID_HANDLER(5, on_line);

static void interrupts(void)
{
    uint32_t word;
    mark = 30;
    leonid_raise(5);
    OK(leonid_acquire(&units, 1));
    CHECK(leonid_receive(&words, &word, LEONID_NOW) == LEONID_OK && word == 30 && mark == 31);
}

static void on_report(const struct leonid_report *report)
{
    last_report = *report;
    CHECK(leonid_start_task(FAULTY) == LEONID_WRONG_CALLER);
    if (report->event == LEONID_OVERFLOWED_STACK)
        leonid_print_report(report);
}

static void trap_while_holding(void) { leonid_lock(&inner), __builtin_trap(); }
static void end_while_holding(void) { OK(leonid_lock(&inner)); }
static void name_no_task(void) { leonid_start_task(99); }
static void pass_no_mailbox(void) { leonid_try_send((leonid_mailbox *)&mutex, 1); }
static void overflow(void)
{
    volatile char frame[100];
    frame[0] = 1;
    if (mark)
        overflow();
    mark += frame[0];
}

static bool is_reported(void (*fault)(void), enum leonid_event event)
{
    last_report.task = LEONID_NO_TASK;
    run(FAULTY, fault);
    OK(leonid_delay(10));
    return last_report.task == FAULTY && last_report.event == event;
}

static void faults(void)
{
    CHECK(is_reported(trap_while_holding, LEONID_TRAPPED) && last_report.trap_type == 0x85);
    CHECK(last_report.pc - (uintptr_t)trap_while_holding < 64);
    CHECK(leonid_unlock(&inner) == LEONID_NOT_HELD);
    CHECK(is_reported(end_while_holding, LEONID_ENDED_HOLDING));
    CHECK(is_reported(name_no_task, LEONID_PANICKED) && is_reported(pass_no_mailbox, LEONID_PANICKED));
    CHECK(is_reported(overflow, LEONID_OVERFLOWED_STACK));
    struct leonid_statistics statistics;
    leonid_statistics(FAULTY, &statistics);
    CHECK(statistics.faults == 5 && leonid_lock(&inner) == LEONID_OK && leonid_unlock(&inner) == LEONID_OK);
}

static void board(void)
{
    struct leonid_device uart;
    CHECK(leonid_find_device(1, 0x00c, &uart) && uart.address % 0x100 == 0 && uart.line != 0);
    CHECK(!leonid_find_device(1, 0x1000c, &uart) && leonid_feed_watchdog(10000000));
    CHECK(leonid_read() == -1);

    uint8_t packet[8] = { 0xfe, 1, 2 }, echo[8];
    size_t length;
    CHECK(leonid_spacewire_send(packet, 3, LEONID_NOW) == LEONID_NOT_OPEN);
    CHECK(leonid_spacewire_open(1, 0) == LEONID_RESERVED_ADDRESS && !leonid_spacewire_is_running());
    OK(leonid_spacewire_open(0xfe, 3));
    CHECK(leonid_spacewire_open(0xfe, 3) == LEONID_ALREADY_OPEN);
    OK(leonid_spacewire_send(packet, 3, LEONID_NOW));
    OK(leonid_spacewire_receive(echo, sizeof echo, &length, 100));
    CHECK(length == 3 && echo[2] == 2 && leonid_spacewire_is_running());
    OK(leonid_spacewire_send(packet, 8, LEONID_NOW));
    CHECK(leonid_spacewire_receive(echo, 4, &length, 100) == LEONID_TOO_LONG);
}

/* The conversions are the library's. */
static void floats(void)
{
    volatile int64_t large = -5000000000;
    volatile double real = large / 7;
    volatile float single = (uint64_t)-large;
    mark = (int64_t)(real * 7) == -4999999998 && (uint64_t)single == 5000000000 && large % 7 == -2;
}

static void main_task(void)
{
    CHECK(mark == 77);
    mark = 0;
    tasks_and_flags(), time(), locks(), mail(), interrupts(), faults(), board();
    run(FLOATS, floats);
    CHECK(mark == 1);
    leonid_printf("%s", checks > 100 ? "all" : "some");
    leonid_write(" checked\n", 9);
    leonid_flush();
    leonid_exit(42);
}

static void on_start(void) { mark = leonid_delay(1) == LEONID_WRONG_CALLER ? 77 : 0; }
static void background(void) { idles += leonid_power_down() == LEONID_OK && leonid_running() == BACKGROUND; }

static const struct leonid_task tasks[] = {
    [MAIN] = LEONID_TASK(main_task, .priority = 20, .autostart = true),
    [URGENT] = LEONID_TASK(helper, .priority = 10),
    [EQUAL] = LEONID_TASK(helper, .priority = 20),
    [PERIODIC] = LEONID_TASK(periodic, .priority = 3, .system = true, .period = 10, .offset = 5),
    [DEFERRED] = LEONID_TASK(helper, .priority = 11, .on_interrupt = 4),
    [FAULTY] = { "faulty", helper, .priority = 30, .stack = 2000 },
    [FLOATS] = LEONID_TASK(helper, .priority = 12, .fpu = true),
};

LEONID_SYSTEM(tasks, .on_start = on_start, .background = background, .on_report = on_report);
