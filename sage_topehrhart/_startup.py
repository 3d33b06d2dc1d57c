"""Set Sage up, whose modules import one another in cycles, and check that the package is built."""

from importlib import import_module
from importlib.util import find_spec

if find_spec("passagemath_polyhedra") is not None:
    import_module("passagemath_polyhedra")
    if find_spec("passagemath_symbolics") is not None:
        import_module("sage.symbolic.constants")  # without it, powers of symbolic fractions fail
elif find_spec("sage") is not None and find_spec("sage.all") is not None:
    import_module("sage.all")
else:
    raise ImportError(
        "sage_topehrhart needs SageMath. Install it into your Sage with `sage -pip install`, "
        "or get a Sage from wheels with the extra: `pip install 'sage-topehrhart[passagemath]'`."
    )

if find_spec(f"{__package__}._kernel.brion") is None:
    raise ImportError(
        "this copy of sage_topehrhart has no compiled kernel. If the current folder is its source, "
        "change to another one to get the installed package, or install with `pip install --editable .`."
    )
