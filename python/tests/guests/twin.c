/* Static variables with names that variables.c has too. */
static volatile int twin = 2;
static volatile char negative;

int other_twin(void)
{
    return twin + negative;
}
