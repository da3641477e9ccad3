/* Hosts at the limits of memory and of the integers. */
#include <sys/prctl.h>
#include <sys/resource.h>

#include "bowl.h"

/* Field 0 of statm is the address space, and field 1 the resident memory. */
static long bytes_used(int field)
{
    long pages[2];
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(fscanf(file, "%ld %ld", &pages[0], &pages[1]) == 2);
    fclose(file);
    return pages[field] * 4096;
}

static void cap_address_space(long headroom)
{
    struct rlimit limit = {(rlim_t)(bytes_used(0) + headroom), RLIM_INFINITY};
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

static integer declare(void *handle, integer count, const integer *rows, const integer *columns)
{
    integer ifail = -1;
    e04rlf_(&handle, &ZERO, &count, rows, columns, &ifail);
    return ifail;
}

static void *create(integer n, integer expected)
{
    void *handle = NULL;
    integer ifail = -1;
    e04raf_(&handle, &n, &ifail);
    CHECK(ifail == expected);
    if (!ifail)
        e04rgf_(&handle, &ONE, ONES, &ifail);
    return handle;
}

static integer solve_as(void *handle, integer n, double *x)
{
    double rinfo[32], stats[32];
    integer ifail = -1, calls = 0;
    e04stf_(&handle, objfun, objgrd, confun, congrd, hess, e04stu_, &n, x, &ZERO, NULL, rinfo,
            stats, &calls, NULL, NULL, &ifail);
    return ifail;
}

static void capped(void)
{
    const integer n = 10000000;
    solve("Print Level = 0");
    integer *diagonal = malloc(n * sizeof *diagonal);
    double *x = calloc(n, sizeof *x);
    for (integer k = 0; k < n; k++)
        diagonal[k] = n - k;
    void *handle = create(n, 0);
    set(handle, "Print Level = 0");
    cap_address_space(40 << 20); /* too little for the copy */
    CHECK(declare(handle, n, diagonal, diagonal) == -999);
    cap_address_space(120 << 20); /* enough for the copy, but not to sort it */
    CHECK(declare(handle, n, diagonal, diagonal) == -999);
    CHECK(declare(handle, 3, diagonal, diagonal) == 0);
    for (long headroom = 100; headroom < 1400; headroom += 150) {
        cap_address_space(headroom << 20);
        CHECK(solve_as(handle, n, x) == -999);
    }
    solve("Print Level = 0");
}

static void huge(void)
{
    solve("Print Level = 0");
    cap_address_space(10 << 20);
    const integer most = INT32_MAX;
    void *handle = create(most, 0);
    CHECK(declare(handle, 1, ONES, &most) == 0);
    double x = 0;
    CHECK(solve_as(handle, most, &x) == -999);

    integer ifail = -1, idlc = 0;
    handle = define();
    e04rjf_(&handle, &ONE, &x, &x, &most, ONES, ONES, &x, &idlc, &ifail);
    CHECK(ifail == -999 && solve_with(handle, congrd) == 0);
}

static void beyond_32_bits(void)
{
    const integer wraps_to_one = (integer)((1LL << 32) + 1);
    create(wraps_to_one, 6);
    void *handle = create(100, 0);
    integer rows[100], columns[100], ifail = -1;
    for (int k = 0; k < 100; k++)
        rows[k] = columns[k] = k + 1;
    columns[0] = wraps_to_one;
    CHECK(declare(handle, 1, rows, columns) == 8 && declare(handle, 100, rows, columns) == 8);
    CHECK(declare(handle, wraps_to_one, rows, rows) == -999);
    e04rlf_(&handle, &wraps_to_one, &ONE, rows, rows, &ifail);
    CHECK(ifail == 7);
    ifail = -1;
    e04ryf_(&handle, &wraps_to_one, "Overview", &ifail, 8);
    CHECK(ifail == 199 && x02bbf_() > wraps_to_one);
}

static void cycle(int definitions, int solves)
{
    for (int k = 0; k < definitions; k++)
        release(define());
    for (int k = 0; k < solves; k++)
        solve("Print Level = 0");
}

int main(int argc, char **argv)
{
    if (strcmp(argv[1], "capped") == 0)
        capped();
    else if (strcmp(argv[1], "huge") == 0)
        huge();
    else if (strcmp(argv[1], "beyond-32-bits") == 0)
        beyond_32_bits();
    else if (strcmp(argv[1], "no-python") == 0) {
        CHECK(create(1, -99) == NULL);
        CHECK(declare(NULL, 1, ONES, ONES) == -99);
    } else {
        prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0); /* huge pages come 2 MB at a time */
        cycle(1000, 100);
        long before = bytes_used(1);
        cycle(100000, 2000);
        printf("%ld\n", bytes_used(1) - before);
    }
    printf("done\n");
}
