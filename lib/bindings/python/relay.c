/* The callbacks that call Python. Unlike those from cffi, they need no memory that is both writable
 * and executable, which some processes forbid.
 *
 * They use only Python's stable ABI, which the interpreter supplies when this is loaded. Declaring that here
 * lets one build serve every version of Python, and needs none of its headers. */
#include <stddef.h>

typedef struct PyObject PyObject;
int PyGILState_Ensure(void);
void PyGILState_Release(int state);
PyObject *PyObject_CallMethod(PyObject *object, const char *name, const char *format, ...);
int PyObject_IsTrue(PyObject *object);
void PyErr_Fetch(PyObject **type, PyObject **error, PyObject **traceback);
void PyErr_NormalizeException(PyObject **type, PyObject **error, PyObject **traceback);
int PyException_SetTraceback(PyObject *error, PyObject *traceback);
void PyErr_Clear(void);
void Py_IncRef(PyObject *object);
void Py_DecRef(PyObject *object);

/* The object has the methods hear(fraction) and run(jobs, count), whose truth cancels the call, and
 * keep(error). */
void relay_set_listener(void *object);
int relay_progress(void *context, double fraction);
int relay_jobs(void *context, const void *jobs, size_t count);

static PyObject *listener;

void relay_set_listener(void *object)
{
    const int state = PyGILState_Ensure();
    Py_IncRef(object);
    listener = object;
    PyGILState_Release(state);
}

/* Python cannot catch this itself: it raises a pending Ctrl-C on entering hear(), before any `try`. */
static void keep_exception(void)
{
    PyObject *type = NULL;
    PyObject *error = NULL;
    PyObject *traceback = NULL;
    PyErr_Fetch(&type, &error, &traceback);
    PyErr_NormalizeException(&type, &error, &traceback);
    if (traceback)
        PyException_SetTraceback(error, traceback);
    Py_DecRef(PyObject_CallMethod(listener, "keep", "(O)", error));
    PyErr_Clear();
    Py_DecRef(type);
    Py_DecRef(error);
    Py_DecRef(traceback);
}

static int finish_call(int state, PyObject *answer)
{
    const int truth = answer ? PyObject_IsTrue(answer) : -1;
    if (truth < 0)
        keep_exception();
    Py_DecRef(answer);
    PyGILState_Release(state);
    return truth != 0;
}

int relay_progress(void *context, double fraction)
{
    (void)context;
    const int state = PyGILState_Ensure();
    return finish_call(state, PyObject_CallMethod(listener, "hear", "(d)", fraction));
}

int relay_jobs(void *context, const void *jobs, size_t count)
{
    (void)context;
    const int state = PyGILState_Ensure();
    return finish_call(state,
                       PyObject_CallMethod(listener, "run", "(nn)", (ptrdiff_t)jobs, (ptrdiff_t)count));
}
