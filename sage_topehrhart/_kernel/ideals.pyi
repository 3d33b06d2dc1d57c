from collections.abc import Callable, Sequence

class Ideals:
    size: int
    pairs: int
    elements: int
    def __init__(self, below: Sequence[Sequence[int]], most_pairs: float) -> None: ...
    def multichains(self, longest: int, prime: int, tick: Callable[[], None]) -> list[int]: ...
