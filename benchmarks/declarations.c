/* E04RLF alone.
 *     declarations shuffled|rows|columns N    one pattern of ten million entries
 *         prints seconds, and bytes an entry kept and at the peak
 *     declarations small N                    a million patterns of three entries
 *         prints seconds a call in the first half and in the second, and bytes a call kept
 */
#include <e04compat.h>

#include "meters.h"

enum { ENTRIES = 10000000, CALLS = 1000000, WIDTH = 4472 /* of a triangle that holds ENTRIES */ };
static int ifail, one = 1, three = 3;

static void swap(int *values, int k, int other)
{
    int kept = values[k];
    values[k] = values[other];
    values[other] = kept;
}

static void one_large(void *handle, int n, const char *order)
{
    int *rows = malloc(ENTRIES * sizeof *rows), *columns = malloc(ENTRIES * sizeof *rows);
    int spread = n / WIDTH, by_rows = strcmp(order, "rows") == 0;
    for (int major = 1, k = 0; major <= WIDTH; major++)
        for (int minor = by_rows ? major : 1; minor <= (by_rows ? WIDTH : major) && k < ENTRIES;
             minor++, k++) {
            rows[k] = spread * (by_rows ? major : minor);
            columns[k] = spread * (by_rows ? minor : major);
        }
    for (int k = ENTRIES - 1; k > 0 && strcmp(order, "shuffled") == 0; k--) {
        int other = rand() % (k + 1);
        swap(rows, k, other);
        swap(columns, k, other);
    }
    /* A short pattern first, so that the pages of numpy's code do not count as kept. */
    void *other;
    e04raf_(&other, &n, &ifail);
    e04rgf_(&other, &one, &one, &ifail);
    e04rlf_(&other, &(int){-1}, &(int){ENTRIES / 100}, rows, columns, &ifail);

    e04rgf_(&handle, &one, &one, &ifail);
    double before = status_bytes("VmRSS:"), started = seconds();
    e04rlf_(&handle, &(int){-1}, &(int){ENTRIES}, rows, columns, &ifail);
    double taken = seconds() - started;
    printf("%g %g %g\n", taken, (status_bytes("VmRSS:") - before) / ENTRIES,
           (status_bytes("VmHWM:") - before) / ENTRIES);
}

static void many_small(void *handle, int n)
{
    static double bounds[CALLS];
    e04rkf_(&handle, &(int){CALLS}, bounds, bounds, &one, &one, &one, &ifail);
    double before = status_bytes("VmRSS:");
    for (int half = 0, idf = 1; half < 2; half++) {
        double started = seconds();
        for (int k = 0; k < CALLS / 2; k++, idf++) {
            int i = n - 1 - idf % (n - 1);
            e04rlf_(&handle, &idf, &three, (int[]){i + 1, i, i}, (int[]){i + 1, i, i + 1}, &ifail);
        }
        printf("%g ", (seconds() - started) / (CALLS / 2));
    }
    printf("%g\n", (status_bytes("VmRSS:") - before) / CALLS);
}

int main(int argc, char **argv)
{
    void *handle;
    int n = atoi(argv[argc - 1]);
    e04raf_(&handle, &n, &ifail);
    if (strcmp(argv[1], "small") == 0)
        many_small(handle, n);
    else
        one_large(handle, n, argv[1]);
    return 0;
}
