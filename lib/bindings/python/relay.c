/* The pskh_progress that calls Python. Unlike a callback from cffi, it needs no memory that is both writable
 * and executable, which some processes forbid.
 *
 * It uses only Python's stable ABI, which the interpreter supplies when this is loaded. Declaring that here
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

/* The object has the methods hear(fraction), whose truth cancels the call, and keep(error). */
void relay_set_listener(void *object);
int relay_progress(void *context, double fraction);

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

int relay_progress(void *context, double fraction)
{
    (void)context;
    const int state = PyGILState_Ensure();
    PyObject *answer = PyObject_CallMethod(listener, "hear", "(d)", fraction);
    const int truth = answer ? PyObject_IsTrue(answer) : -1;
    if (truth < 0)
        keep_exception();
    Py_DecRef(answer);
    PyGILState_Release(state);
    return truth != 0;
}
