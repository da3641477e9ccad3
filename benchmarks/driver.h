/* What the two drivers share. Each is run as
 *     driver PROBLEM EXTENT REPEATS THREADS [ARGUMENT ...]
 * where PROBLEM is a number or a file of polynomials, and every thread makes REPEATS solves.
 * It prints the last status, iterations and objective, the solves' seconds and the peak bytes. */
#include <pthread.h>

#include "meters.h"
#include "workload.h"

enum { HS71 = 3 };

struct outcome {
    int status, iterations;
    double objective;
};

static struct outcome solve(struct workload *w, double *x, char **arguments);

static struct workload workload;
static _Thread_local struct outcome last;

static void *repeat(void *given)
{
    char **argv = given;
    size_t size = workload.n * sizeof(double);
    double *x = malloc(size);
    for (int repeats = atoi(argv[3]); repeats > 0; repeats--)
        last = solve(&workload, memcpy(x, workload.x, size), argv + 5);
    free(x);
    return NULL;
}

int main(int argc, char **argv)
{
    /* A tiny solve first, so that loading libraries and starting Python are not timed. */
    workload_create(HS71, 0, &workload);
    solve(&workload, workload.x, argv + argc);

    if (argv[1][0] == '/')
        workload_read(argv[1], &workload);
    else
        workload_create(atoi(argv[1]), atoi(argv[2]), &workload);
    int others = atoi(argv[4]) - 1;
    pthread_t threads[others + 1];
    double started = seconds();
    for (int k = 0; k < others; k++)
        pthread_create(&threads[k], NULL, repeat, argv);
    repeat(argv);
    for (int k = 0; k < others; k++)
        pthread_join(threads[k], NULL);
    printf("%d %d %.15e %g %g\n", last.status, last.iterations, last.objective,
           seconds() - started, status_bytes("VmHWM:"));
    return 0;
}
