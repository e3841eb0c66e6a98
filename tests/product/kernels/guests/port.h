/* The shapes that the assembly shares with the C. KERNEL is 410, 411 or 6 for RTEMS, and 25 or 40
   for Zephyr. */
#define IS_ZEPHYR (KERNEL < 100 && KERNEL > 10)
#ifndef CPUS
#define CPUS 1
#endif

/* In a context, from %l0. */
#if KERNEL == 410
#define SAVED_SP 88
#else
#define SAVED_SP 64
#endif

/* What an interrupt takes of a task's stack, where it keeps %psr in that, and the handler's frame. */
#if IS_ZEPHYR
#define INTERRUPT_FRAME 32
#define STORED 64
#define STORED_Y (STORED + 28)
#define HANDLER_FRAME 64
#else
#define INTERRUPT_FRAME 176
#define STORED 96
#define STORED_Y (STORED + 72)
#define HANDLER_FRAME 96
#endif

#define FLOATS_IN_FRAME (IS_ZEPHYR || CPUS > 1)
#define INTERRUPT_STACK_BYTES 2048
