"""Set Sage up. Its modules import one another in cycles that only this order resolves."""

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
