/* C hosts, one for each argument. Each prints "done" if it gets to its end. */
#define _GNU_SOURCE
#include <fenv.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bowl.h"

static const char *const QUIET = "Print Level = 0";
static const int TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;

static void check_own_arithmetic(void)
{
    volatile double one = 1, tiny = 1e-30;
    CHECK(fegetround() == FE_UPWARD && fegetexcept() == TRAPS && one + tiny > 1);
}

static void floating_point(void)
{
    fesetround(FE_UPWARD);
    feenableexcept(TRAPS);
    feclearexcept(FE_ALL_EXCEPT);
    feraiseexcept(FE_UNDERFLOW);
    void *handle = define();
    CHECK(fetestexcept(FE_ALL_EXCEPT) == FE_UNDERFLOW);
    const double not_a_number[] = {NAN, NAN};
    integer ifail = 1;
    e04rhf_(&handle, &TWO, not_a_number, not_a_number, &ifail);
    CHECK(ifail == 10);

    hook = check_own_arithmetic;
    set(handle, "Outer Iteration Limit = 1");
    CHECK(solve_with(handle, congrd) == 22);
    CHECK(fetestexcept(FE_ALL_EXCEPT) == FE_UNDERFLOW);
    solve("Hessian Mode = Finite Differences");
    check_own_arithmetic();
}

static void check_own_locale(void)
{
    char text[8];
    snprintf(text, sizeof text, "%.1f", 0.5);
    CHECK(strcmp(text, "0,5") == 0);
}

static void decimal_comma(void)
{
    CHECK(setlocale(LC_ALL, ""));
    hook = check_own_locale;
    void *handle = define();
    set(handle, "Stop Tolerance 1 = 2.5e-8");
    set(handle, "Ipopt mu_init = 0.25");
    set(handle, "Print Level = 2");
    CHECK(solve_with(handle, congrd) == 0);
    check_own_locale();
}

static void untouched(void)
{
    struct sigaction before[32], after;
    for (int number = 1; number < 32; number++)
        sigaction(number, NULL, &before[number]);
    srand(7), srand48(7);
    int next = rand();
    double next48 = drand48();
    srand(7), srand48(7);

    solve("Matrix Ordering = METIS");
    solve("Hessian Mode = Finite Differences");
    for (int number = 1; number < 32; number++)
        CHECK(sigaction(number, NULL, &after) == 0 && after.sa_handler == before[number].sa_handler);
    CHECK(strcmp(setlocale(LC_ALL, NULL), "C") == 0 && uselocale(0) == LC_GLOBAL_LOCALE);
    CHECK(rand() == next && drand48() == next48);
}

static void interrupt(void)
{
    kill(getpid(), SIGINT);
    sleep(5);
}

static void interrupted(void)
{
    signal(SIGINT, SIG_DFL);
    hook = interrupt;
    solve("Hessian Mode = Finite Differences");
}

static void forked(void)
{
    solve(QUIET);
    void *handle = define();
    pid_t child = fork();
    CHECK(solve_with(handle, congrd) == 0);
    if (!child)
        exit(0);
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void *solve_on_thread(void *unused)
{
    solve(QUIET);
    return NULL;
}

/* A callback that held the GIL would wait for this thread for ever. */
static void wait_for_other_thread(void)
{
    pthread_t thread;
    hook = NULL;
    pthread_create(&thread, NULL, solve_on_thread, NULL);
    pthread_join(thread, NULL);
}

static void no_gil(void)
{
    wait_for_other_thread(); /* which also starts Python on a thread that then ends */
    hook = wait_for_other_thread;
    solve(QUIET);
}

static void solve_quietly(void)
{
    solve(QUIET);
}

static void live_handles(void)
{
    atexit(solve_quietly);
    CHECK(solve_with(define(), congrd) == 0 && define());
}

static void chatter(void)
{
    printf("host objfun\n");
}

static void order(void)
{
    printf("host before\n");
    hook = chatter;
    solve("Print Level = 2");
    printf("host after\n");
}

static void wrapper(POINT, const integer *count, double g[], REST)
{
    e04sty_(n, x, count, g, inform, iuser, ruser, cpuser);
}

static void wrapped_dummy(void)
{
    CHECK(solve_with(define(), wrapper) == 7);
}

static void narrow_length(void)
{
    void *handle = define();
    integer ifail = 0;
    e04zmf_(&handle, "Task = Max and more", &ifail, (size_t)0xdeadbeef << 32 | 10);
}

/* Every path through the library's C, for the sanitizers. */
static void everything(void)
{
    void *handle = define();
    set(handle, "Print Level = 5");
    set(handle, "Verify Derivatives = Yes");
    set(handle, "Matrix Ordering = Best");
    set(handle, "Ipopt mu_strategy = adaptive");
    CHECK(solve_with(handle, congrd) == 0);
    char noise[5000];
    for (size_t k = 0; k < sizeof noise; k++)
        noise[k] = (char)('!' + rand() % 222);
    integer ifail = -1;
    e04zmf_(&handle, noise, &ifail, sizeof noise);
    ifail = -1;
    x04acf_(&ONE, noise, &ZERO, &ifail, sizeof noise);
    CHECK(ifail == 2);
    release(handle);
    solve("Hessian Mode = Finite Differences");
    solve("Hessian Mode = Approximate");
    solve("Task = Minimize");
    wrapped_dummy();
    no_gil();
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } hosts[] = {
        {"solve", solve_quietly},   {"floating-point", floating_point},
        {"locale", decimal_comma},  {"untouched", untouched},
        {"interrupt", interrupted}, {"fork", forked},
        {"no-gil", no_gil},         {"live-handles", live_handles},
        {"order", order},           {"wrapped-dummy", wrapped_dummy},
        {"everything", everything}, {"narrow-length", narrow_length},
    };
    for (size_t k = 0; k < sizeof hosts / sizeof *hosts; k++)
        if (strcmp(argv[1], hosts[k].name) == 0) {
            hosts[k].run();
            printf("done\n");
        }
    return 0;
}
