#ifndef LOG_H
#define LOG_H

#include <stdbool.h>
#include <stdio.h>

/* Stands in for fopen inside Ipopt. Its C interface can only log to a named file, and this
 * is how it comes to hold a stream of ours instead. */
FILE *open_for_ipopt(const char *path, const char *mode);

struct run;
bool log_to_memory(struct run *run, int level);

#endif
