"""
Write a table of small integers as a store keeps it, and read that back.

In a sweep of small hulls, Python would spend more on their points than the triangulations take.
"""

from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.stdlib cimport strtoll
from libcpp.algorithm cimport sort
from libcpp.string cimport string, to_string
from libcpp.vector cimport vector

from sage.rings.integer import Integer


def table_text(table):
    """
    Return the JSON of the distinct rows, in their sorted order.

    Return None unless they are lists or tuples of one positive length, with integers of 64 bits.
    """
    cdef vector[vector[long long]] rows
    cdef vector[long long] entries
    cdef string text
    cdef size_t i, j
    cdef int overflow
    if (type(table) is not list and type(table) is not tuple) or not table:
        return None
    for row in table:
        if (type(row) is not list and type(row) is not tuple) or not row or len(row) != len(table[0]):
            return None
        entries.clear()
        for x in row:
            if type(x) is not int and type(x) is not Integer:
                return None
            entries.push_back(PyLong_AsLongLongAndOverflow(x, &overflow))
            if overflow:
                return None
        rows.push_back(entries)
    sort(rows.begin(), rows.end())
    text.append(b'{"ambient_dim":').append(to_string(entries.size())).append(b',"points":["')
    for i in range(rows.size()):
        if i and rows[i] == rows[i - 1]:
            continue
        for j in range(entries.size()):
            if j:
                text.push_back(c' ')
            elif i:
                text.append(b'","')
            text.append(to_string(rows[i][j]))
    return text.append(b'"]}').decode("ascii")


def table_points(str text):
    """Undo :func:`table_text`, whose result this must be. Each point comes with its denominator 1."""
    cdef bytes data = text.encode()
    cdef char* place = <char*>data + data.index(b"[")
    cdef list points = [], entries
    while place[0] != c']':  # it is at the bracket or the comma before a row
        place += 1
        entries = []
        while not entries or place[0] == c' ':
            entries.append(strtoll(place + 1, &place, 10))
        points.append((tuple(entries), 1))
        place += 1
    return points
