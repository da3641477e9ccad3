/* Start the interpreter and import the package, with a cause for every failure.
 *
 * Left to itself cffi would start a Python that obeys PYTHONHOME and PYTHONPATH, sets the
 * host's locale, and ends the process if it fails.
 */
#include <Python.h>

#include <signal.h>

#include "boot_source.h"
#include "bridge.h"

/* The first import of the signal module takes over SIGINT, whatever the configuration says.
 * Get that over with, and give the signal back. */
static void leave_sigint_to_host(void)
{
    struct sigaction action;
    sigaction(SIGINT, NULL, &action);
    Py_XDECREF(PyImport_ImportModule("_signal"));
    PyErr_Clear();
    sigaction(SIGINT, &action, NULL);
}

static PyStatus start_interpreter(const char *executable)
{
    PyPreConfig preconfig;
    PyPreConfig_InitIsolatedConfig(&preconfig);
    preconfig.utf8_mode = 1;
    PyStatus status = Py_PreInitialize(&preconfig);
    if (PyStatus_Exception(status))
        return status;

    PyConfig config;
    PyConfig_InitIsolatedConfig(&config);
    status = PyConfig_SetBytesString(&config, &config.program_name, executable);
    if (!PyStatus_Exception(status))
        status = Py_InitializeFromConfig(&config);
    PyConfig_Clear(&config);
    if (!PyStatus_Exception(status)) {
        leave_sigint_to_host();
        PyEval_SaveThread();
    }
    return status;
}

/* Call boot() of boot.py, and return its answer as bytes, or null after an exception. */
static PyObject *run_boot(const struct bridge_request *request)
{
    PyObject *globals = Py_BuildValue("{sO}", "__builtins__", PyEval_GetBuiltins());
    PyObject *module = globals ? PyRun_String(BOOT_SOURCE, Py_file_input, globals, globals) : NULL;
    PyObject *answer = !module ? NULL
                               : PyObject_CallFunction(PyDict_GetItemString(globals, "boot"), "Ni",
                                                       PyUnicode_DecodeFSDefault(request->package),
                                                       request->services->shares_interpreter);
    PyObject *bytes = answer ? PyUnicode_EncodeFSDefault(answer) : NULL;
    Py_XDECREF(answer);
    Py_XDECREF(module);
    Py_XDECREF(globals);
    return bytes;
}

static bool import_package(const struct bridge_request *request)
{
    PyGILState_STATE gil = PyGILState_Ensure();
    PyObject *answer = run_boot(request);
    const char *cause = answer ? PyBytes_AS_STRING(answer) : "Python's start-up was cut short.";
    snprintf(request->cause, request->cause_size, "%s", cause);
    if (!answer && PyErr_ExceptionMatches(PyExc_KeyboardInterrupt))
        request->services->pass_on_interrupt();
    if (request->cause[0] == '\0')
        Py_AtExit(request->at_end);
    PyErr_Clear();
    Py_XDECREF(answer);
    PyGILState_Release(gil);
    return request->cause[0] == '\0';
}

__attribute__((visibility("default"))) bridge_start e04compat_bridge_start;

const struct python_routines *e04compat_bridge_start(const struct bridge_request *request)
{
    static const char *failure; /* a half-started interpreter cannot be started again */
    if (!failure && !Py_IsInitialized()) {
        PyStatus status = start_interpreter(request->executable);
        if (PyStatus_Exception(status))
            failure = status.err_msg ? status.err_msg : "it asked to exit";
    }
    if (failure) {
        snprintf(request->cause, request->cause_size,
                 "The Python %s cannot start: %s.\n"
                 "Repair it, or name a working one in E04COMPAT_PYTHON.",
                 request->executable, failure);
        return NULL;
    }
    if (!import_package(request))
        return NULL;
    const struct python_routines *routines = bridge_attach(request->services);
    if (!routines)
        snprintf(request->cause, request->cause_size,
                 "cffi cannot attach to the library. Reinstall cffi and e04compat.");
    return routines;
}
