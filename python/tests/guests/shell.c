/* Does what each letter on the console asks for. */
#include <leon.h>
#include <stdio.h>

volatile unsigned turns;

__attribute__((noinline)) void work(unsigned length)
{
    for (turns = 0; turns < length; turns++)
        ;
}

static void second_cpu(void)
{
    work(7);
}

static void on_interrupt(struct leon_trap *trap)
{
    puts("interrupt");
}

static void sleep_for_an_interrupt(void)
{
    leon_on_interrupt(4, on_interrupt);
    leon_sleep();
}

int main(void)
{
    puts("ready");
    for (;;) {
        while (!(LEON_UART->status & 1))
            ;
        int letter = LEON_UART->data;
        switch (letter) {
        case '0' ... '9': puts("bye"); return letter - '0';
        case '-': return -1;
        case 'c': puts("last words"); __builtin_trap();
        case 'f': puts("FAIL"); break;
        case 'h': work(-1); break;
        case 's': sleep_for_an_interrupt(); break;
        case 'w': work(10); break;
        case 'W': work(1000); break;
        case 'p': leon_start_cpu(1, second_cpu); break;
        case 'u': *(volatile unsigned *)0x80100108 = 3; *(volatile unsigned *)0x80100100 = 'U'; break;
        default: putchar(letter);
        }
    }
}
