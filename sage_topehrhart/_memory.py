"""How much memory a computation may take, so that one that is too large ends before the machine swaps."""

import os
import re
import resource
from contextlib import suppress
from pathlib import Path

ALWAYS_THERE = 2**25  # bytes that are taken without asking
_SHARE = 0.8  # of what is free, since estimates are rough and other programs grow too


class TooLarge(MemoryError, ValueError):
    """A computation would not fit in memory. It is a ValueError too, as every other refusal is."""


def available_memory() -> int:
    """Return the bytes that may still be taken, within the machine's, the container's and the process's."""
    page = os.sysconf("SC_PAGE_SIZE")
    free = [page * os.sysconf("SC_PHYS_PAGES") // 2]
    with suppress(OSError, TypeError):  # these files exist on Linux only
        found = re.search(r"MemAvailable:\s*(\d+)", Path("/proc/meminfo").read_text())
        free = [1024 * int(found[1])] if found else free
    for limit, used in _control_group_files():
        with suppress(OSError, ValueError):  # the limit may read "max"
            free.append(int(limit.read_text()) - _unreclaimable(used))
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        with suppress(OSError):
            address_space -= page * int(Path("/proc/self/statm").read_text().split()[0])
        free.append(address_space)
    return max(0, int(_SHARE * min(free)))


def _control_group_files() -> list[tuple[Path, Path]]:
    """Return the files with the limit and the statistics of each group that holds this process."""
    root, files = Path("/sys/fs/cgroup"), []
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers in ("", "memory"):
                limit = "memory.limit_in_bytes" if controllers else "memory.max"
                own = Path(name.lstrip("/"))
                folders = [root / controllers / part for part in (own, *own.parents)]
                files += [(folder / limit, folder / "memory.stat") for folder in folders]
    return files


def _unreclaimable(statistics: Path) -> int:
    return sum(map(int, re.findall(r"^(?:anon|total_rss) (\d+)", statistics.read_text(), re.MULTILINE)))


def require_memory(size: float, what: str) -> None:
    """Raise :class:`TooLarge` unless ``size`` bytes are free for ``what``."""
    if size > ALWAYS_THERE and size > (free := available_memory()):
        needed = min(size, 1e300) / 1e9
        raise TooLarge(f"{what} would take about {needed:.2g} GB of memory, and {free / 1e9:.2g} GB are free")
