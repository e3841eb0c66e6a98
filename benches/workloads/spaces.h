/* Four address spaces under the reference MMU. Each has 96 pages of 4 KiB to itself, at one virtual
   address. The program and its data are in small pages too. */
#pragma once
#include "workload.h"

enum { CONTEXTS = 4, PAGES = 96, PAGE_BYTES = 4096, WORDS = PAGES * PAGE_BYTES / 4 };

static _Alignas(PAGE_BYTES) uint32_t frames[CONTEXTS * WORDS];

#ifdef __sparc__
#include <leon.h>

enum { ASI_FLUSH_DATA_CACHE = 0x11, ASI_FLUSH_TLB = 0x18, ASI_MMU = 0x19 };
enum { MMU_CONTROL = 0, MMU_CONTEXT_TABLE = 0x100, MMU_CONTEXT = 0x200, FLUSH_ALL = 0x400 };
enum { TABLE = 1, PAGE = 2, READ_WRITE_EXECUTE = 3 << 2, CACHEABLE = 0x80 };
enum { RAM = 0x40000000, PRIVATE = 0x10000000 };

static _Alignas(1024) uint32_t context_table[256], roots[CONTEXTS][256];
static _Alignas(256) uint32_t tables[96][64];

static uint32_t descriptor(const uint32_t *table) { return (uint32_t)table >> 4 | TABLE; }

static uint32_t entry(uint32_t physical)
{
    return physical >> 4 | PAGE | READ_WRITE_EXECUTE | (physical >> 30 == 1 ? CACHEABLE : 0);
}

static uint32_t *table_below(uint32_t *slot)
{
    static unsigned used;
    if ((*slot & 3) != TABLE)
        *slot = descriptor(tables[used++]);
    return (uint32_t *)((*slot & ~3u) << 4);
}

static void map(uint32_t *root, uint32_t virtual, uint32_t physical)
{
    uint32_t *middle = table_below(&root[virtual >> 24]);
    table_below(&middle[virtual >> 18 & 63])[virtual >> 12 & 63] = entry(physical);
}

static void start_mmu(void)
{
    /* Large pages for the devices and for a stack beyond the first 16 MiB. */
    for (uint32_t i = (RAM >> 24) + 1; i < 256; i++)
        roots[0][i] = entry(i << 24);
    for (uint32_t page = RAM; page < RAM + (1 << 24); page += PAGE_BYTES)
        map(roots[0], page, page);
    for (uint32_t context = 0; context < CONTEXTS; context++) {
        for (uint32_t i = RAM >> 24; i < 256; i++)
            roots[context][i] = roots[0][i];
        for (uint32_t page = 0; page < PAGES; page++)
            map(roots[context], PRIVATE + page * PAGE_BYTES,
                (uint32_t)frames + (page * CONTEXTS + context) * PAGE_BYTES);
        context_table[context] = descriptor(roots[context]);
    }
    leon_store_asi(ASI_MMU, MMU_CONTEXT_TABLE, (uint32_t)context_table >> 4);
    leon_store_asi(ASI_MMU, MMU_CONTEXT, 0);
    leon_store_asi(ASI_FLUSH_TLB, FLUSH_ALL, 0);
    leon_store_asi(ASI_FLUSH_DATA_CACHE, 0, 0);
    leon_store_asi(ASI_MMU, MMU_CONTROL, 1);
}

static uint32_t *switch_to(uint32_t context)
{
    leon_store_asi(ASI_MMU, MMU_CONTEXT, context);
    return (uint32_t *)PRIVATE;
}
#else
static void start_mmu(void) {}
static uint32_t *switch_to(uint32_t context) { return frames + context * WORDS; }
#endif
