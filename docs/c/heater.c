/* Regulates a heater in four steps, and ends with 0 if it is then off. */

struct {
    int target, readings[4];
    enum { OFF, ON } mode;
} heater = { .target = 20 };

void regulate(int step)
{
    heater.readings[step] = 18 + step;
    heater.mode = heater.readings[step] < heater.target ? ON : OFF;
}

int main(void)
{
    for (int step = 0; step < 4; step++)
        regulate(step);
    return heater.mode;
}
