/* Drives the `Mover` of test_devices.py, which reverses a text by DMA. */
#include <leon.h>
#include <stdio.h>

#define MOVER ((volatile unsigned *)0x80000a00)
enum { SOURCE, TARGET, START, ACKNOWLEDGE };

char source[8] = "stressed";
volatile char target[9];
volatile unsigned interrupts, ignored, wants_reset;

static void on_interrupt(struct leon_trap *trap)
{
    if (++interrupts > ignored)
        (void)MOVER[ACKNOWLEDGE];
}

int main(void)
{
    leon_on_interrupt(5, on_interrupt);
    MOVER[SOURCE] = (unsigned)source;
    MOVER[TARGET] = (unsigned)target;
    /* The line is in the data cache before the DMA. */
    (void)target[0];
    ((volatile char *)&MOVER[START])[1] = 8;
    if (wants_reset) {
        wants_reset = 0;
        LEON_TIMER->unit[3].reload = 2;
        LEON_TIMER->unit[3].control = 0xd;
    }
    leon_sleep();
    printf("%s\n", target);
    return 0;
}
