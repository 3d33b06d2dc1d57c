from collections.abc import Sequence

class DualCone:
    size: int
    work: float
    next_work: float
    def __init__(
        self, vectors: Sequence[Sequence[int]], members: Sequence[int], dual_basis: Sequence[Sequence[int]]
    ) -> None: ...
    def advance(self, most_work: float, most_rays: float) -> bool: ...
    def result(self) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]: ...
