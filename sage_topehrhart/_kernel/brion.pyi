from collections.abc import Iterable, Sequence

from .cone_sum import ConeSum

class BrionSum(ConeSum):
    def __init__(
        self,
        primes: Sequence[int],
        dim: int,
        order: int,
        top: int,
        forms: Sequence[Sequence[int]],
        powers: Sequence[tuple[int, int, Sequence[int]]],
    ) -> None: ...
    def start_vertex(
        self,
        numerators: Sequence[int],
        denominator: int,
        apex: Sequence[int],
        apex_denominator: int,
        table: bool,
    ) -> None: ...
    def add_triangulation(
        self,
        generators: Sequence[Sequence[int]],
        simplices: Iterable[Sequence[int]],
        dual: bool,
        longest: float,
    ) -> list[Sequence[int]]: ...
    def finish_vertex(self) -> None: ...
    def totals(self) -> dict[int, list[int]]: ...
