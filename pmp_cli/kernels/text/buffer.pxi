# Room for the text of a large file, which several threads may fill.

cdef extern from "Python.h":
    int PyBUF_WRITE
    bytes PyBytes_FromStringAndSize(const char *content, Py_ssize_t size)
    object PyMemoryView_FromMemory(char *memory, Py_ssize_t size, int flags)


def blank_text(Py_ssize_t size):
    """Bytes that are yet to be written, and a view to write them through, which must not outlive them."""
    if size < 2:
        raise ValueError("shorter bytes are shared, and must not be written")
    cdef bytes text = PyBytes_FromStringAndSize(NULL, size)
    cdef char *memory = text
    return text, PyMemoryView_FromMemory(memory, size, PyBUF_WRITE)
