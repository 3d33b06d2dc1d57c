"""The lattice of the order ideals of a poset, and the numbers of its multichains modulo primes."""

cimport cython
from libcpp.vector cimport vector

from .words cimport poll, u64

ctypedef unsigned int u32


@cython.final
cdef class Ideals:
    """
    ``covers[e]`` lists the pairs of ideals ``(I, I - e)``, flat. The whole poset is the last ideal.

    The elements are taken up along a linear extension, so each new ideal is an old one plus the new element.
    """

    cdef vector[vector[u32]] covers
    cdef readonly Py_ssize_t size, pairs, elements  # of the ideals, and of the elements taken up

    def __init__(self, below, double most_pairs):
        """``below[e]`` lists what e covers. Stop early if there would be more than ``most_pairs`` covers."""
        cdef Py_ssize_t words = len(below) // 64 + 1, i, w, before, count
        cdef vector[u64] members = vector[u64](words), needed
        cdef vector[u32] extended  # the number of the ideal I + e, or 0
        cdef vector[u32]* listed
        cdef u64 calls = 0
        cdef int e, p
        most_pairs = min(most_pairs, 2.0**31)
        self.size = 1
        self.covers.resize(len(below))
        for e in range(len(below)):
            needed.assign(words, 0)
            for p in below[e]:
                needed[p // 64] |= 1ULL << p % 64
            before = self.size
            extended.clear()
            extended.resize(before)
            for i in range(before):
                for w in range(words):
                    if needed[w] & ~members[i * words + w]:
                        break
                else:
                    for w in range(words):
                        members.push_back(members[i * words + w] | (1ULL << e % 64 if w == e // 64 else 0))
                    extended[i] = self.size
                    self.covers[e].push_back(self.size)
                    self.covers[e].push_back(i)
                    self.size += 1
            self.pairs += self.size - before
            for p in range(e):
                poll(&calls)
                if self.pairs > most_pairs:
                    return
                listed = &self.covers[p]
                count = listed.size()
                for i in range(0, count, 2):
                    if extended[listed[0][i + 1]]:
                        listed.push_back(extended[listed[0][i]])
                        listed.push_back(extended[listed[0][i + 1]])
                self.pairs += (<Py_ssize_t>listed.size() - count) // 2
            self.elements = e + 1

    def multichains(self, Py_ssize_t longest, u64 prime, tick):
        """Return the numbers of multichains of 0, 1, ..., ``longest`` ideals. ``tick`` follows each length."""
        cdef vector[u64] inside  # how many of the chains lie inside each ideal
        cdef const u32* pairs
        cdef u64 total, calls = 0
        cdef size_t e, i
        inside.resize(self.size, 1)
        counts = [1]
        for _ in range(longest):
            # The zeta transform, one element after another along the linear extension.
            for e in range(self.covers.size()):
                poll(&calls)
                pairs = self.covers[e].data()
                for i in range(self.covers[e].size() // 2):
                    total = inside[pairs[2 * i]] + inside[pairs[2 * i + 1]]
                    inside[pairs[2 * i]] = total - prime if total >= prime else total
            counts.append(inside[self.size - 1])
            tick()
        return counts
