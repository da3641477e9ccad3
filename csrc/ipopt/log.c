/* Ipopt's log, handed on line by line as it is written, or kept in memory. */
#include "log.h"

#include <stdlib.h>
#include <string.h>

#include "evaluation/guard.h"
#include "ipopt.h"

typedef bool open_output_function(void *problem, const char *path, int level);

struct unit_log {
    const struct run *run;
    int64_t unit;
    size_t length;
    char line[1024];
};

static _Thread_local FILE *offered;

FILE *open_for_ipopt(const char *path, const char *mode)
{
    FILE *stream = offered;
    offered = NULL;
    return stream ? stream : fopen(path, mode);
}

/* Ipopt closes the stream when the problem is destroyed. */
static bool attach(struct run *run, FILE *stream, int level)
{
    if (!stream)
        return false;
    char path[32]; /* must be distinct, and can never be a real file */
    snprintf(path, sizeof path, "/dev/null/%d", run->log_count++);
    offered = stream;
    bool attached = ((open_output_function *)run->ipopt->open_output)(run->problem, path, level);
    if (offered)
        fclose(offered);
    offered = NULL;
    return attached;
}

static void hand_on(void *data)
{
    const struct unit_log *log = data;
    log->run->log_line(log->unit, log->line, log->length);
}

static void end_line(struct unit_log *log)
{
    call_guarded(hand_on, log, NULL, 0);
    log->length = 0;
}

static ssize_t write_text(void *cookie, const char *text, size_t size)
{
    struct unit_log *log = cookie;
    for (size_t k = 0; k < size; k++) {
        if (text[k] == '\n' || log->length == sizeof log->line)
            end_line(log);
        if (text[k] != '\n')
            log->line[log->length++] = text[k];
    }
    return (ssize_t)size;
}

static int close_log(void *cookie)
{
    struct unit_log *log = cookie;
    if (log->length)
        end_line(log);
    free(log);
    return 0;
}

bool run_log_to_unit(struct run *run, int64_t unit, int level)
{
    struct unit_log *log = malloc(sizeof *log);
    if (!log)
        return false;
    *log = (struct unit_log){.run = run, .unit = unit};
    cookie_io_functions_t functions = {.write = write_text, .close = close_log};
    FILE *stream = fopencookie(log, "w", functions);
    if (stream) /* nothing may wait for exit() to flush it, when the units are already closed */
        setvbuf(stream, NULL, _IONBF, 0);
    else
        free(log);
    return attach(run, stream, level);
}

bool log_to_memory(struct run *run, int level)
{
    return attach(run, open_memstream(&run->transcript, &run->transcript_length), level);
}

void run_free_transcript(struct run *run)
{
    free(run->transcript);
    run->transcript = NULL;
}
