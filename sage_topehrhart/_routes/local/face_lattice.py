"""The faces of a polytope, from the top down. Sets of vertices and of facets are bit masks."""

from collections.abc import Iterator
from functools import cached_property, reduce
from itertools import accumulate
from operator import and_
from typing import NamedTuple

from ..._numbers import Vector, set_bits, transposed
from ..._polytopes.chart import Chart


class Face(NamedTuple):
    """
    A face, with a flag of faces that leads to it from the polytope.

    The facet ``flag[k]`` cuts each face of the flag out of the one before, and misses the vertex
    ``apexes[k]`` of that.
    """

    vertices: int
    facets: int
    flag: Vector
    apexes: Vector


class FaceLattice:
    """``levels[c]`` lists the faces of codimension c, as far as they have been found."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        self.levels = [[Face(2 ** len(chart.vertices) - 1, 0, (), ())]]

    @cached_property
    def _through(self) -> list[int]:
        return [sum([1 << i for i in facets]) for facets in self.chart.facets_at]

    @cached_property
    def _on(self) -> list[int]:
        return [sum([1 << v for v in on]) for on in transposed(self.chart.facets_at, len(self.chart.normals))]

    @cached_property
    def is_simplicial(self) -> bool:
        return all(on.bit_count() == self.chart.dim for on in self._on)

    def is_simplex(self, face: Face) -> bool:
        return face.vertices.bit_count() + len(face.flag) == self.chart.dim + 1

    def descend(self) -> None:
        """Find the faces of the next codimension."""
        found: dict[int, Face] = {}
        for face in self.levels[-1]:
            for vertices, facets in self.facets_of(face):
                if vertices not in found:
                    cutting, apex = _lowest(facets & ~face.facets), _lowest(face.vertices & ~vertices)
                    found[vertices] = Face(vertices, facets, (*face.flag, cutting), (*face.apexes, apex))
        self.levels.append(list(found.values()))

    def facets_of(self, face: Face) -> Iterator[tuple[int, int]]:
        """Yield the vertices of each facet of a face of positive dimension, and the facets that hold them."""
        if not face.flag:
            yield from ((vertices, 1 << i) for i, vertices in enumerate(self._on))
        elif self.is_simplex(face):
            members = set_bits(face.vertices)
            through = [self._through[v] for v in members]
            before, after = (list(accumulate(masks, and_, initial=-1)) for masks in (through, through[::-1]))
            for v, left, right in zip(members, before, after[-2::-1], strict=False):
                yield face.vertices ^ 1 << v, left & right
        else:
            for vertices in self._largest_cuts(face.vertices, self.chart.dim - len(face.flag)):
                yield vertices, reduce(and_, map(self._through.__getitem__, set_bits(vertices)))

    def _largest_cuts(self, vertices: int, dim: int) -> list[int]:
        cuts = {cut for on in self._on if (cut := on & vertices).bit_count() >= dim} - {vertices}
        largest: list[int] = []
        for cut in sorted(cuts, key=lambda cut: (-cut.bit_count(), cut)):
            if all(cut & other != cut for other in largest):
                largest.append(cut)
        return largest

    def triangulation(self, vertices: int, dim: int, known: dict[int, list[int]]) -> list[int]:
        """Triangulate a face by pulling its first vertex. ``known`` keeps the faces that were met."""
        if vertices.bit_count() == dim + 1:
            return [vertices]
        if vertices not in known:
            apex = vertices & -vertices
            cuts = self._on if dim == self.chart.dim else self._largest_cuts(vertices, dim)
            bases = [cut for cut in cuts if not cut & apex]
            known[vertices] = [
                apex | simplex for base in bases for simplex in self.triangulation(base, dim - 1, known)
            ]
        return known[vertices]


def _lowest(mask: int) -> int:
    return (mask & -mask).bit_length() - 1
