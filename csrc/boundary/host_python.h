/* Courtesies to a host that is itself a Python program, of whatever version.
 * Each does nothing in any other host. */
#ifndef HOST_PYTHON_H
#define HOST_PYTHON_H

#include <stdbool.h>

/* Say that any interpreter found from now on is the library's own, not the host's. */
void host_python_rule_out(void);
bool host_python_is_running(void);

void host_python_flush(void);       /* sys.stdout and sys.stderr */
void host_python_flush_files(void); /* every open file, before the process exits */
void host_python_interrupt(void);   /* raise KeyboardInterrupt once the call has returned */

/* Let go of the GIL if this thread holds it, and take it back. */
struct released {
    void *thread;
    int gil;
};
struct released host_python_release(void);
void host_python_reacquire(struct released released);

#endif
