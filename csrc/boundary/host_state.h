/* The per-thread state that belongs to the host program.
 *
 * Python, numpy and the solvers need masked traps, rounding to nearest and the C locale. The host
 * may have chosen otherwise, and must find its choice intact in its callbacks and on return.
 */
#ifndef HOST_STATE_H
#define HOST_STATE_H

#include <fenv.h>
#include <locale.h>
#include <stdbool.h>
#include <stdint.h>

/* What a dummy routine leaves in INFORM, so that one hidden behind a wrapper is still known. */
#define INFORM_FROM_DUMMY (INT32_MIN + 7)

/* Present only under LeakSanitizer, which cannot see the pointers that Python's arenas hold
 * and would blame the host for memory that the interpreter still uses. */
extern void __lsan_disable(void) __attribute__((weak, visibility("default")));
extern void __lsan_enable(void) __attribute__((weak, visibility("default")));

struct host_state {
    fenv_t floating_point;
    locale_t locale;
    bool set_aside;
};

/* fesetenv, which takes as long as an empty call into Python. Nearly all of that goes on the
 * x87 unit, which is seldom used and so seldom needs restoring. */
static inline void set_floating_point(const fenv_t *wanted)
{
#ifdef __x86_64__
    static const fenv_t initial = {.__control_word = 0x37f, .__mxcsr = 0x1f80};
    const fenv_t *known = wanted == FE_DFL_ENV ? &initial : wanted;
    unsigned short control, status;
    __asm__ volatile("fnstcw %0; fnstsw %1" : "=m"(control), "=m"(status));
    if (control == known->__control_word && (status & 0x3f) == (known->__status_word & 0x3f)) {
        __asm__ volatile("ldmxcsr %0" : : "m"(known->__mxcsr) : "memory");
        return;
    }
#endif
    fesetenv(wanted);
}

/* Put the library's state in force. */
static inline void host_resume(struct host_state *host)
{
    if (host->set_aside)
        return;
    host->set_aside = true;
    set_floating_point(FE_DFL_ENV);
    uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0)); /* a static object in glibc */
    if (__lsan_disable)
        __lsan_disable();
}

/* Remember the host's state, and put the library's in force. */
static inline void host_enter(struct host_state *host)
{
    fegetenv(&host->floating_point);
    host->locale = uselocale((locale_t)0);
    host->set_aside = false;
    host_resume(host);
}

/* Put the host's state back, for a callback or for good. */
static inline void host_yield(struct host_state *host)
{
    if (!host->set_aside)
        return;
    host->set_aside = false;
    if (__lsan_enable)
        __lsan_enable();
    uselocale(host->locale);
    set_floating_point(&host->floating_point);
}

#endif
