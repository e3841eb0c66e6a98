/* A program with no operating system. start.S calls main, whose result is Leonid's exit status. */

#define UART ((volatile unsigned *)UART_ADDRESS)
enum { DATA, STATUS, CONTROL };
enum { TRANSMITTER_ON = 2, FIFO_EMPTY = 4 };

static void print(const char *text)
{
    for (; *text; text++) {
        while (!(UART[STATUS] & FIFO_EMPTY))
            ;
        UART[DATA] = *text;
    }
}

int main(void)
{
    UART[CONTROL] |= TRANSMITTER_ON;
    print("Hello from plain C\n");
    return 0;
}
