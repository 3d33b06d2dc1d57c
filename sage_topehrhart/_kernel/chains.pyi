from collections.abc import Sequence

def count_by_chains(
    flats: Sequence[tuple[Sequence[int], int, Sequence[tuple[int, int]]]], n: int, prime: int
) -> int: ...
