from collections.abc import Sequence

class Placing:
    work: float
    next_work: float
    simplices: float
    volume: float
    def __init__(
        self, points: Sequence[Sequence[int]], counts_points: bool, share: int = 0, shares: int = 1
    ) -> None: ...
    def advance(self, most_work: float) -> bool: ...
    def totals(self) -> list[tuple[list[int], int, list[int]]]: ...
