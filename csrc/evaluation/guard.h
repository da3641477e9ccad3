/* Keep what happens in foreign code from unwinding through a solver, or through Python. */
#ifndef GUARD_H
#define GUARD_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Run code that is not ours. If it throws, returns false with the exception's text in `what`. */
bool call_guarded(void (*action)(void *), void *data, char *what, size_t size);

/* Say that this thread starts, or stops, computing in a solver's libraries. Once Python has
 * shut down, the process waits until no thread does, and a thread that tries to sleeps for good:
 * exit() is about to take those libraries' memory away. */
void set_computing(bool computing);
bool is_computing(void);

/* For a library that would end the process because memory has run out. */
__attribute__((noreturn)) void throw_no_memory(void);

#ifdef __cplusplus
}
#endif

#endif
