"""
The h* of the order polytopes of small posets, from their lines of digraph6 or their covers.

The n-th dilate has as many lattice points as there are multichains of n order ideals. The entries of h* count
linear extensions, so they are below 16!, and arithmetic modulo 2^64 gives them exactly.
"""

from libcpp.vector cimport vector

from .words cimport poll, u64

ctypedef unsigned int u32

cdef enum:
    MOST_ELEMENTS = 16


cdef cppclass Room:
    vector[u32] ideals, numbers, pairs
    vector[u64] inside


cdef int read_relations(const unsigned char* line, Py_ssize_t length, u32* below) noexcept:
    """Return the number of the elements, and set those with an arc into each. Return 0 for any other line."""
    cdef int size, i, j, k = 0
    if length < 2 or line[0] != 38 or not 63 < line[1] <= 63 + MOST_ELEMENTS:
        return 0
    size = line[1] - 63
    if length != 2 + (size * size + 5) // 6:
        return 0
    for i in range(2, length):
        if not 63 <= line[i] <= 126:
            return 0
    if (line[length - 1] - 63) & ((1 << 6 * (length - 2) - size * size) - 1):
        return 0
    for j in range(size):
        below[j] = 0
    for i in range(size):
        for j in range(size):
            below[j] |= ((line[2 + k // 6] - 63) >> 5 - k % 6 & 1) << i
            k += 1
    return size


cdef int sort_by_height(int size, const u32* below, int* order) noexcept:
    """Set a linear extension, and return the size of the longest chain. Return 0 if there is a cycle."""
    cdef u32 done = 0, level
    cdef int height = 0, count = 0, e
    while count < size:
        level = 0
        for e in range(size):
            if not (done >> e & 1 or below[e] & ~done):
                level |= 1U << e
                order[count] = e
                count += 1
        if not level:
            return 0
        done |= level
        height += 1
    return height


cdef object h_star(int size, const u32* below, Room& room):
    """Return the dimension and the entries, as the bytes of 64-bit words. Return None for no poset."""
    cdef int[MOST_ELEMENTS] order
    cdef u64[MOST_ELEMENTS + 2] words
    cdef u64* h = &words[1]
    cdef u32 bit, needed, count = 1, used = 0, i, before
    cdef int height = sort_by_height(size, below, order), degree, k, n
    if not height:
        return None
    if room.ideals.size() < 1U << size:
        room.ideals.resize(1 << size)
        room.numbers.resize(1 << size)
        room.inside.resize(1 << size)
        room.pairs.resize((size << size) + 2)
    cdef u32* ideals = room.ideals.data()
    cdef u32* numbers = room.numbers.data()
    cdef u32* pairs = room.pairs.data()
    cdef u64* inside = room.inside.data()
    ideals[0], numbers[0] = 0, 0
    for k in range(size):  # along the extension, each new ideal is an old one with the new element
        bit, needed, before = 1U << order[k], below[order[k]], count
        for i in range(before):
            ideals[count] = ideals[i] | bit
            numbers[ideals[count]] = count
            count += not needed & ~ideals[i]
    for k in range(size):  # the pairs (I + e, I), by the element e
        bit, needed = 1U << order[k], below[order[k]]
        for i in range(count):
            pairs[used], pairs[used + 1] = numbers[ideals[i] | bit], i
            used += 2 * ((ideals[i] & (needed | bit)) == needed)
    for i in range(count):
        inside[i] = 1
    degree, words[0], h[0] = size - height, size, 1
    for n in range(1, degree + 1):  # the zeta transform
        for i in range(0, used, 2):
            inside[pairs[i]] += inside[pairs[i + 1]]
        h[n] = inside[count - 1]
    for k in range(size + 1):
        for n in range(degree, 0, -1):
            h[n] -= h[n - 1]
    return (<const char*>words)[: 8 * (degree + 2)]


def h_stars(list lines):
    """Return the bytes of the dimension and of h*, or None, for each line."""
    cdef Room room
    cdef u32[MOST_ELEMENTS] below
    cdef u64 calls = 0
    cdef bytes line
    cdef list found = []
    for line in lines:
        poll(&calls)
        found.append(h_star(read_relations(line, len(line), below), below, room))
    return found


def h_star_of_covers(covers):
    """Return the same for a poset with the elements that each one covers."""
    cdef Room room
    cdef u32[MOST_ELEMENTS] below
    if len(covers) > MOST_ELEMENTS:
        return None
    for j, own in enumerate(covers):
        below[j] = sum({1 << i for i in own})
    return h_star(len(covers), below, room)
