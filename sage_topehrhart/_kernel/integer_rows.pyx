"""Read and write rows of integers. In a sweep of small hulls, Python would spend more on this than on the hulls."""

from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.number cimport PyNumber_Index
from libcpp.string cimport string, to_string

from gmpy2 import mpz
from sage.rings.integer import Integer


def integer_vector(entries):
    """Return a tuple of Python's integers, or None unless each entry is one of those or of Sage's."""
    cdef list found = []
    for x in entries:
        if type(x) is not int and type(x) is not Integer:
            return None
        found.append(PyNumber_Index(x))
    return tuple(found)


def words(entries):
    """Return the integers in decimal, with spaces between them. Python would refuse very long ones."""
    cdef string text
    cdef long long value
    cdef int overflow
    for x in entries:
        if not text.empty():
            text.push_back(c' ')
        value = PyLong_AsLongLongAndOverflow(x, &overflow)
        if overflow:
            text.append(<string>str(mpz(x)).encode())
        else:
            text.append(to_string(value))
    return text.decode("ascii")
