#include "host_python.h"

#include <dlfcn.h>
#include <stddef.h>

/* Looked up at each use, since the library does not link against Python. These functions
 * have had the same signatures in every Python 3. */
#define PYTHON(name, result, ...) ((result(*)(__VA_ARGS__))dlsym(RTLD_DEFAULT, #name))

static _Atomic bool ruled_out;

void host_python_rule_out(void)
{
    ruled_out = true;
}

bool host_python_is_running(void)
{
    if (ruled_out)
        return false;
    int (*is_initialized)(void) = PYTHON(Py_IsInitialized, int, void);
    return is_initialized && is_initialized() && !ruled_out;
}

static void flush_stream(const char *name)
{
    void *stream = PYTHON(PySys_GetObject, void *, const char *)(name);
    if (!stream)
        return;
    void *result = PYTHON(PyObject_CallMethod, void *, void *, const char *, const char *, ...)(
        stream, "flush", NULL);
    if (result) {
        PYTHON(Py_DecRef, void, void *)(result);
        return;
    }
    void **keyboard_interrupt = dlsym(RTLD_DEFAULT, "PyExc_KeyboardInterrupt");
    if (PYTHON(PyErr_ExceptionMatches, int, void *)(*keyboard_interrupt))
        host_python_interrupt();
    PYTHON(PyErr_Clear, void, void)();
}

void host_python_flush(void)
{
    if (!host_python_is_running())
        return;
    int gil = PYTHON(PyGILState_Ensure, int, void)();
    flush_stream("stdout");
    flush_stream("stderr");
    PYTHON(PyGILState_Release, void, int)(gil);
}

void host_python_flush_files(void)
{
    if (!host_python_is_running())
        return;
    int gil = PYTHON(PyGILState_Ensure, int, void)();
    PYTHON(PyRun_SimpleStringFlags, int, const char *, void *)(
        "import gc, io\n"
        "for _file in gc.get_objects():\n"
        "    if type(_file) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):\n"
        "        try: _file.flush()\n"
        "        except (OSError, ValueError): pass\n",
        NULL);
    PYTHON(PyGILState_Release, void, int)(gil);
}

void host_python_interrupt(void)
{
    if (host_python_is_running())
        PYTHON(PyErr_SetInterrupt, void, void)();
}

/* PyGILState_Check always says yes once a sub-interpreter has existed. So take the GIL, which is
 * safe whether or not this thread has it, and then let it go. */
struct released host_python_release(void)
{
    if (!host_python_is_running())
        return (struct released){0};
    int gil = PYTHON(PyGILState_Ensure, int, void)();
    return (struct released){PYTHON(PyEval_SaveThread, void *, void)(), gil};
}

void host_python_reacquire(struct released released)
{
    if (!released.thread)
        return;
    PYTHON(PyEval_RestoreThread, void, void *)(released.thread);
    PYTHON(PyGILState_Release, void, int)(released.gil);
}
