/* An MMU makes two variables change places, so each lies at the other's symbol. */
#include <leon.h>

enum { ASI_MMU = 0x19, TABLE = 1, USUAL_PAGE = 0x8e, RAM = 0x40000000 };

_Alignas(4096) volatile unsigned used[1024], spare[1024];
static _Alignas(1024) unsigned contexts[256], root[256], middle[64], pages[64];

static unsigned pointer(unsigned *table) { return (unsigned)table >> 4 | TABLE; }

static unsigned *entry_of(volatile unsigned *page) { return &pages[(unsigned)page >> 12 & 63]; }

__attribute__((noinline)) void linger(void)
{
    for (volatile int i = 0; i < 200; i++) {}
}

int main(void)
{
    for (unsigned i = 0; i < 256; i++)
        root[i] = i << 20 | USUAL_PAGE;
    for (unsigned i = 0; i < 64; i++) {
        middle[i] = (RAM + (i << 18)) >> 4 | USUAL_PAGE;
        pages[i] = (RAM + (i << 12)) >> 4 | USUAL_PAGE;
    }
    contexts[0] = pointer(root), root[RAM >> 24] = pointer(middle), middle[0] = pointer(pages);
    *entry_of(used) = (unsigned)spare >> 4 | USUAL_PAGE;
    *entry_of(spare) = (unsigned)used >> 4 | USUAL_PAGE;
    leon_store_asi(ASI_MMU, 0x100, (unsigned)contexts >> 4);
    leon_store_asi(ASI_MMU, 0, 1);
    linger();
    return used[0] != 0;
}
