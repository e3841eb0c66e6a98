#include "caches.h"

enum { TEST_BITS = 15 << 24, PARITY = 1 << 28 };

static volatile uint32_t line[8] __attribute__((aligned(32))), traps;
int one(void);
__asm__(".text; .align 32; one: retl; mov 1, %o0; .align 32");

static void count_trap(struct leon_trap *trap) { traps++, leon_skip(trap); }
__attribute__((noipa)) static uint32_t get(volatile uint32_t *word) { return *word; }

static void every_way_holds_what_is_written(void) {
    set_control(0);
    for (uint32_t at = 0x40; at < 4 * WAY; at += WAY) {
        STORE(DTAG, at, at << 16 | 0xfff), STORE(ITAG, at, ~at << 16 | 0xfff);
        STORE(DDATA, at + 4, at), STORE(IDATA, at + 4, ~at);
    }
    pause();
    for (uint32_t at = 0x40; at < 4 * WAY; at += WAY) {
        EXPECT(LOAD(DTAG, at), at << 16 | 0xf), EXPECT(LOAD(ITAG, at), ~at << 16 | 0xff);
        EXPECT(LOAD(DDATA, at + 4), at), EXPECT(LOAD(IDATA, at + 4), ~at);
    }
    set_control(FLUSH), set_control(ON);
    EXPECT(FIND(DTAG, 0x400040), -1);
}

static void written_lines_hit(void) {
    line[0] = 1, get(line);
    uint32_t at = FIND(DTAG, line);
    EXPECT(LOAD(DDATA, at), 1);
    STORE(DDATA, at, 2);
    EXPECT(get(line), 2), EXPECT(LOAD(BYPASS, line), 1);
    /* The words stay under another tag. */
    STORE(DTAG, at, (uint32_t)line / WAY * WAY + 0x100000 | 0xff);
    EXPECT(get(line + 0x40000), 2), EXPECT(get(line), 1);

    for (int round = 0; round < ROUNDS; round++) EXPECT(one(), 1);
    STORE(IDATA, FIND(ITAG, one) + 4, 0x90102002); /* mov 2, %o0 */
    EXPECT(one(), 2);
    set_control(ON | FLUSH);
    EXPECT(one(), 1);
}

static void some_accesses_trap(void) {
    __asm__ volatile("lduba [%%g0] 0xe, %%g0" ::: "memory");
    EXPECT(traps, 1);
    __asm__ volatile("sta %%g0, [%%g0] 0x11; nop; nop; nop; lda [%%g0] 0xf, %%g0" ::: "memory");
    EXPECT(traps, 2);
    set_control(ON), LOAD(0x15, 0), STORE(0x14, 0, 0);
    EXPECT(traps, 4), EXPECT(LOAD(0x14, 0), 0);
}

#define WRITE_WRONG(asi, at, value) \
    (STORE(CONTROL, 0, ON | TEST_BITS), STORE(asi, at, value), STORE(CONTROL, 0, ON))
#define COUNTS (LOAD(CONTROL, 0) >> 6 & 0xff)

static void wrong_parity_is_counted_and_mended(void) {
    EXPECT(LOAD(CONTROL, 0) >> 19 & 3, 1);
    line[0] = 0x01000300, get(line);
    uint32_t at = FIND(DTAG, line);
    STORE(CONTROL, 0, ON | PARITY);
    EXPECT(LOAD(DDATA, at), 8);
    WRITE_WRONG(DDATA, at, 1), STORE(CONTROL, 0, ON | PARITY), pause();
    EXPECT(LOAD(DDATA, at), 14), EXPECT(COUNTS, 0);
    EXPECT(get(line), 0x01000300), EXPECT(COUNTS, 1);

    /* A wrong tag counts in any way of the set. */
    set_control(ON), get(line), at = FIND(DTAG, line);
    WRITE_WRONG(DTAG, at ^ WAY, 0);
    EXPECT(get(line), 0x01000300), EXPECT(COUNTS, 1 << 2);

    set_control(ON), one(), at = FIND(ITAG, one);
    WRITE_WRONG(IDATA, at + 4, 0);
    EXPECT(one(), 1), EXPECT(COUNTS, 1 << 4);
    set_control(ON), one(), at = FIND(ITAG, one);
    WRITE_WRONG(ITAG, at ^ WAY, 0);
    EXPECT(one(), 1), EXPECT(COUNTS, 1 << 6);
}

static void an_error_flushes_the_cache_or_only_its_set(void) {
    set_control(ON | FLUSH), get(line), get(line + 4);
    /* An old core mends every way at once, and so counts one error. */
    STORE(CONTROL, 0, ON | TEST_BITS);
    for (uint32_t at = (uint32_t)line % WAY; at < 4 * WAY; at += WAY) STORE(DTAG, at, 0xf);
    STORE(CONTROL, 0, ON), get(line);
    EXPECT(LOAD(CONTROL, 0) & FLUSHING, OLD_CORE ? 0 : 0x4000);
    while (LOAD(CONTROL, 0) & FLUSHING) {}
    pause();
    EXPECT(FIND(DTAG, line + 4) != -1, OLD_CORE);
    EXPECT(get(line), 0x01000300), EXPECT(COUNTS, 1 << 2);

    set_control(ON), one();
    uint32_t at = FIND(ITAG, one);
    WRITE_WRONG(IDATA, at, 0);
    EXPECT(one(), 1), EXPECT(LOAD(CONTROL, 0) & FLUSHING, OLD_CORE ? 0 : 0x8000);
}

int main(void) {
    leon_on_trap(9, count_trap);
    every_way_holds_what_is_written();
    written_lines_hit();
    some_accesses_trap();
    wrong_parity_is_counted_and_mended();
    an_error_flushes_the_cache_or_only_its_set();
    puts("done");
}
