/* Ipopt's log, sent line by line to a unit as it is written, or kept in memory. */
#include "log.h"

#include <stdlib.h>
#include <string.h>

#include "ipopt.h"

typedef bool open_output_function(void *problem, const char *path, int level);
typedef bool write_line_function(int64_t unit, const char *text, size_t length);

struct unit_log {
    const struct nlp *nlp;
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

static void end_line(struct unit_log *log)
{
    /* When we stop a run Ipopt's verdict blames the user, so Python writes the true one. */
    bool is_verdict = log->length >= 5 && memcmp(log->line, "EXIT:", 5) == 0;
    if (!is_verdict || log->nlp->stop == NOT_STOPPED)
        ((write_line_function *)log->nlp->caller.write_line)(log->unit, log->line, log->length);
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
    *log = (struct unit_log){.nlp = run->nlp, .unit = unit};
    cookie_io_functions_t functions = {.write = write_text, .close = close_log};
    FILE *stream = fopencookie(log, "w", functions);
    if (stream) /* nothing may wait for exit() to flush it, when the units are already closed */
        setvbuf(stream, NULL, _IONBF, 0);
    else
        free(log);
    return attach(run, stream, level);
}

bool run_log_to_memory(struct run *run, struct capture *capture, int level)
{
    return attach(run, open_memstream(&capture->text, &capture->length), level);
}

void capture_release(struct capture *capture)
{
    free(capture->text);
    *capture = (struct capture){0};
}
