"""The series Phi of a transverse cone that has no closed formula, from its signed decomposition."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from math import gcd, prod

from gmpy2 import mpq, mpz

from .._kernel import SingularForm
from .._kernel.cone_sum import ConeSum
from .._numbers import dot
from . import effort
from .decomposition import Frame, Piece, add_to_kernel, unimodular_pieces
from .dilation import Dilation
from .lattices import Rows, determinant, solve
from .modular import Moduli
from .sites import Site, grid_size, made_generic
from .terms import Slot, Terms, add_product, from_table, new_terms, sum_terms
from .todd import absorb_todd, todd_denominator


@dataclass
class SignedSum:
    """A cone as ``transverse`` describes it, with the apex ``apex / q`` in the coordinates of the basis."""

    basis: Rows
    apex: Sequence[int]
    q: int
    dilation: Dilation

    @property
    def dim(self) -> int:
        return len(self.basis)

    @cached_property
    def _frame(self) -> Frame:
        """The cone on its primitive normals, in the coordinates of the basis."""
        m, index = self.dim, determinant(self.basis)
        columns = list(zip(*self.basis, strict=True))
        contents = [gcd(*column) for column in columns]
        index = int(index // prod(contents))
        scaled_axes = [[index * contents[i] * (i == j) for j in range(m)] for i in range(m)]
        return Frame(
            True,
            [[int(x // c) for x in column] for column, c in zip(columns, contents, strict=True)],
            [list(map(int, solve(self.basis, axis))) for axis in scaled_axes],
            index,
        )

    def apply(self, sites: Sequence[Site]) -> Terms:
        """Return the value on Phi of the functional that the sites make up."""
        order = max(max(site.weights) for site in sites)
        crowded = len(sites) > grid_size(self.dim, order)
        points = min(len(sites), grid_size(self.dim, order))
        method = effort.choose_method(
            self.dim, order, points, self._frame.log_indices(), self.q, self.dilation
        )
        evaluate = self._as_formula if method.formula else self._in_kernel
        for attempt in count():
            trial = made_generic(sites, attempt, method.spread) if attempt or crowded else sites
            if all(all(site.point) for site in trial):
                forms = [[int(dot(site.point, row)) for row in self.basis] for site in trial]
                cone = self._frame.piece(method.dual, 1, list(map(int, self.apex)), forms)
                try:
                    return evaluate(cone, trial, attempt)
                except SingularForm:
                    continue
        raise AssertionError("unreachable")

    def _as_formula(self, cone: Piece, sites: Sequence[Site], attempt: int) -> Terms:
        """Expand each unimodular piece in its fractional parts."""
        factors = [determinant(self.basis) * prod(site.point) for site in sites]

        def parts() -> Iterator[Terms]:
            for piece in unimodular_pieces(cone):
                if not all(map(all, piece.forms)):
                    raise SingularForm
                gaps = [self.dilation.gap(x, self.q) for x in piece.apex]
                moved = [Site(tuple(z), site.weights) for site, z in zip(sites, piece.forms, strict=True)]
                scales = [mpq(piece.sign * c, prod(z)) for c, z in zip(factors, piece.forms, strict=True)]
                yield absorb_todd(moved, gaps, scales=scales)[0]

        return sum_terms(parts())

    def _in_kernel(self, cone: Piece, sites: Sequence[Site], attempt: int) -> Terms:
        """
        Sum modulo primes, for the one n or for each residue of n.

        Phi is the mean, over the lattice points of a box with sides ``e_i`` on the axes, of products of
        the series ``sum(B_a(x_i) (e_i z_i)^a / a!)`` with ``0 <= x_i < 1`` and ``q e_i x_i`` an integer.
        That bounds both the size and the denominator of its coefficients.
        """
        order, index, q = max(max(site.weights) for site in sites), determinant(self.basis), int(self.q)
        columns = zip(*self.basis, strict=True)
        sides = [e * gcd(*column) for e, column in zip(self._frame.lengths(), columns, strict=True)]
        points = prod(sides) // index
        size = max(dot(sides, map(abs, site.point)) for site in sites)
        moduli = Moduli(points * (q * size) ** order * todd_denominator(order), q * index, attempt)
        tabulate = self.dilation.tabulates
        kernel = ConeSum(moduli.primes, self.dim, order, len(sites))
        kernel.start(*((0, q) if tabulate else (1, 1)))
        add_to_kernel(kernel, moduli.primes, cone, q, tabulate)
        kernel.finish()

        tables: dict[Slot, list[mpq]] = defaultdict(lambda: [mpq(0)] * (q if tabulate else 1))
        for form, (z, weights) in enumerate(sites):
            for j, slots in weights.items():
                denominator = points * mpz(q) ** j * todd_denominator(j)
                factor = denominator * index * prod([-x for x in z]) % moduli.modulus
                values = [moduli.centred(factor * moduli.combine(r)) for r in kernel.coefficients(form, j)]
                for slot, weight in slots.items():
                    scale = mpq(weight) / denominator
                    tables[slot] = [x + scale * y for x, y in zip(tables[slot], values, strict=True)]
        total = new_terms()
        for key, table in tables.items():
            add_product(total, {key: mpq(1)}, from_table(table))
        return total
