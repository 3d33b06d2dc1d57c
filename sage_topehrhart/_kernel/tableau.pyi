from collections.abc import Sequence

class Tableau:
    def __init__(self, dim: int) -> None: ...
    def dual_basis(
        self, generators: Sequence[Sequence[int]]
    ) -> tuple[list[int], list[tuple[int, ...]], int] | None: ...
