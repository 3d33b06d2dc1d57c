from collections.abc import Sequence

class Dictionary:
    is_feasible: bool
    def __init__(
        self, dim: int, inequalities: Sequence[Sequence[int]], equations: Sequence[Sequence[int]]
    ) -> None: ...
    def maximum(self, form: Sequence[int]) -> tuple[list[int], int]: ...
