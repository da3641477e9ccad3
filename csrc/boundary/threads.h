/* OpenBLAS starts a thread for each processor as it is loaded. Such threads spin, reserve
 * address space, and take the signals that the host has blocked.
 *
 * It counts the processors that the loading thread may run on, so for that moment the thread is
 * held to one. Unlike setting OPENBLAS_NUM_THREADS, this is safe beside the host's other threads.
 * Threads that were asked for inherit a mask that blocks every signal.
 */
#ifndef THREADS_H
#define THREADS_H

#include <dlfcn.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>

struct thread_setting {
    sigset_t signals;
    cpu_set_t processors[8]; /* the kernel refuses a set that is smaller than its own */
    bool is_held;
};

static inline bool counts_threads(const char *variable)
{
    const char *value = getenv(variable);
    return value && atoi(value) > 0;
}

static inline bool are_threads_asked_for(void)
{
    /* In an OpenMP program OMP_NUM_THREADS counts the program's threads, inside which
     * OpenBLAS's must not run. */
    return counts_threads("OPENBLAS_NUM_THREADS") || counts_threads("GOTO_NUM_THREADS")
           || (counts_threads("OMP_NUM_THREADS") && !dlsym(RTLD_DEFAULT, "omp_in_parallel"));
}

static inline void threads_restrain(struct thread_setting *before, bool is_blas_ours)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before->signals);
    cpu_set_t here[8] = {0};
    CPU_SET_S(sched_getcpu(), sizeof here, here);
    before->is_held = is_blas_ours && !are_threads_asked_for()
                      && sched_getaffinity(0, sizeof here, before->processors) == 0
                      && sched_setaffinity(0, sizeof here, here) == 0;
}

static inline void threads_release(const struct thread_setting *before)
{
    if (before->is_held)
        sched_setaffinity(0, sizeof before->processors, before->processors);
    pthread_sigmask(SIG_SETMASK, &before->signals, NULL);
}

#endif
