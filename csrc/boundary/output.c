#include "output.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "host_python.h"

enum { STANDARD_ERROR = 0, STANDARD_OUTPUT = 6, LINE_WIDTH = 80 };
static const char MARGIN[] = " ** ";
enum { TEXT_WIDTH = LINE_WIDTH - (sizeof MARGIN - 1) };

_Atomic int64_t error_unit = STANDARD_OUTPUT, advisory_unit = STANDARD_OUTPUT;

/* Keeps the lines of one report together. Recursive, because stop_program keeps it while
 * the host's exit handlers run, and they may call the library. */
static pthread_mutex_t report_lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

/* C, Python and Fortran each buffer the standard streams. Ours is flushed after every
 * record, so emptying theirs first keeps the order in a pipe or a file. */
static void flush_host(int64_t unit)
{
    if (unit != STANDARD_OUTPUT && unit != STANDARD_ERROR)
        return;
    host_python_flush();
    fflush(stdout);
}

/* gfortran opens a folder for reading without complaint, and then finds it empty. */
static bool is_folder(const char *path, int length)
{
    char name[PATH_MAX];
    struct stat status;
    return snprintf(name, sizeof name, "%.*s", length, path) < PATH_MAX && stat(name, &status) == 0
           && S_ISDIR(status.st_mode);
}

bool open_unit(int64_t unit, const char *path, int length, int mode, char cause[CAUSE_SIZE])
{
    length = without_trailing_blanks(path, (int)strnlen(path, (size_t)length));
    if (is_folder(path, length))
        snprintf(cause, CAUSE_SIZE, "%.*s is a folder", length < 400 ? length : 400, path);
    else if (!is_unit(unit))
        snprintf(cause, CAUSE_SIZE, "no unit has that number");
    else if (!e04compat_unit_open((int)unit, path, length, mode, cause, CAUSE_SIZE - 1))
        return true;
    else
        cause[without_trailing_blanks(cause, CAUSE_SIZE - 1)] = '\0';
    return false;
}

static bool write_record(int64_t unit, const char *text, size_t length)
{
    return unit < 0 || (is_unit(unit) && e04compat_unit_write((int)unit, text, (int)length) == 0);
}

bool write_line(int64_t unit, const char *text, size_t length)
{
    flush_host(unit);
    return write_record(unit, text, length);
}

int read_piece(int64_t unit, char *text, int capacity, int *length)
{
    *length = 0;
    return is_unit(unit) ? e04compat_unit_read((int)unit, text, capacity, length) : UNIT_NOT_OPEN;
}

/* The length of the first line of `text`. It ends at a blank, but not inside "NAME = value". */
static size_t first_line(const char *text)
{
    size_t length = strcspn(text, "\n");
    if (length <= TEXT_WIDTH)
        return length;
    for (length = TEXT_WIDTH; length > 0; length--)
        if (text[length] == ' ' && text[length - 1] != '=' && text[length + 1] != '=')
            return length;
    return TEXT_WIDTH;
}

static void write_folded(int64_t unit, const char *text)
{
    while (*text) {
        char line[LINE_WIDTH + 1];
        size_t length = first_line(text);
        snprintf(line, sizeof line, "%s%.*s", MARGIN, (int)length, text);
        if (!write_record(unit, line, strlen(line)))
            fprintf(stderr, "%s\n", line);
        text += length;
        text += strspn(text, " \n");
    }
}

static void write_report(const char *message, const char *trailer)
{
    int64_t unit = error_unit;
    flush_host(unit);
    pthread_mutex_lock(&report_lock);
    write_folded(unit, message);
    write_folded(unit, trailer);
    pthread_mutex_unlock(&report_lock);
}

void report(const char *message)
{
    write_report(message, "");
}

void report_failure(const char *routine, int code, const char *message, bool hard)
{
    char trailer[2 * LINE_WIDTH];
    snprintf(trailer, sizeof trailer, "ABNORMAL EXIT from e04compat routine %s: IFAIL =%6d\n%s",
             routine, code,
             hard ? "hard failure - execution terminated" : "soft failure - control returned");
    write_report(*message ? message : "No memory was left to describe the cause.", trailer);
}

void stop_program(void)
{
    host_python_flush_files();
    pthread_mutex_lock(&report_lock); /* two threads must not run exit() at once */
    exit(EXIT_FAILURE);
}
