/* Prints the seconds that a call takes into a cffi embedding whose function does nothing. */
#include "meters.h"

void nothing(void);

int main(void)
{
    const int calls = 1000000;
    nothing();
    double started = seconds();
    for (int k = 0; k < calls; k++)
        nothing();
    printf("%g\n", (seconds() - started) / calls);
    return 0;
}
