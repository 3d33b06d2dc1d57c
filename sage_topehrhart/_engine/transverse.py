"""The series Phi of the transverse cone of a face, by the cheapest formula that applies."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, count
from math import gcd, prod

from gmpy2 import mpq, mpz

from .._numbers import dot
from . import effort
from .decomposition import Frame, Piece, add_to_kernel, unimodular_pieces
from .dedekind import bernoulli_steps, mixed_coefficient
from .dilation import Dilation
from .errors import SingularForm
from .kernel.cone_sum import ConeSum
from .lattices import Rows, determinant, solve, triangular_basis
from .modular import Moduli
from .sites import Site, grid_size, made_generic, moment
from .terms import Slot, Terms, add_product, from_table, new_terms, sum_terms
from .todd import absorb_todd, todd_denominator


class TransverseCone:
    """
    The points ``y >= n * offsets / q`` of the lattice L in Z^m that has the given triangular basis.

    Its series is ``Phi(z) = [Z^m : L] * prod(-z_i) * sum(exp(<y - n * offsets / q, z>))``.
    """

    def __init__(self, basis: Rows, offsets: Sequence[int], q: int, dilation: Dilation) -> None:
        self.basis, self.dim, self.dilation = basis, len(basis), dilation
        # The apex, in the basis: its denominator q is the period of the face.
        self.apex: Sequence[int] = offsets
        self.q = 1
        if any(offsets):
            index = determinant(basis)
            self.apex, self.q = dilation.reduce(solve(basis, [index * x for x in offsets]), q * index)

    def apply(self, sites: Sequence[Site]) -> Terms:
        """Return the value on Phi of the functional that the sites make up."""
        total = new_terms()
        degrees = {j for site in sites for j in site.weights}
        low = {j for j in degrees if j < 2 or (j == 2 and self.dim <= 2) or not self.dim}
        for j in low:
            self._add_low_degree(total, sites, j)
        if low == degrees:
            return total
        if low:
            sites = [Site(z, {j: w for j, w in weights.items() if j not in low}) for z, weights in sites]
            sites = [site for site in sites if site.weights]
        if self.dim == 1:
            scaled = [Site((self.basis[0][0] * z[0],), weights) for z, weights in sites]
            parts = [absorb_todd(scaled, [self.dilation.gap(self.apex[0], self.q)])[0]]
        elif not any(self.apex) and all(j % 2 for j in degrees - low):
            parts = list(self._from_boundary(sites))
        else:
            parts = [self._by_decomposition(sites, max(degrees))]
        return sum_terms([total, *parts])

    def _add_low_degree(self, total: Terms, sites: Sequence[Site], degree: int) -> None:
        """Add the part of degree 0 or 1, or of degree 2 in the plane, from its coefficients."""
        if not degree:
            add_product(total, moment(sites, 0, ()), {(): mpq(1)})
            return
        contents = []
        for i, normal in enumerate(zip(*self.basis, strict=True)):
            contents.append(gcd(*normal))
            steps = bernoulli_steps(degree, dot(normal, self.apex) // contents[i], self.q, self.dilation)
            if contents[i] != 1:
                steps = {monomial: c * contents[i] ** degree for monomial, c in steps.items()}
            add_product(total, moment(sites, degree, (i,) * degree), steps)
        if degree == self.dim == 2:
            g = self.basis[1][1] // contents[1]
            shear, p = divmod(self.basis[0][1] // contents[1], g)
            apex = self.apex[0], self.apex[1] + shear * self.apex[0]
            steps = mixed_coefficient(p, g, apex, self.q, self.dilation)
            if prod(contents) != 1:
                steps = {monomial: c * prod(contents) for monomial, c in steps.items()}
            add_product(total, moment(sites, 2, (0, 1)), steps)

    def _from_boundary(self, sites: Sequence[Site]) -> Iterator[Terms]:
        """
        Yield the odd degrees at a lattice apex from the proper faces of the cone.

        ``Phi(-z)`` is the series of the interior, which is an alternating sum over all the faces.
        """
        m, index = self.dim, determinant(self.basis)
        for size in range(1, min(m, max(max(site.weights) for site in sites)) + 1):
            for zeros in combinations(range(m), size):
                order = [*zeros, *[i for i in range(m) if i not in zeros]]
                basis = triangular_basis([[row[i] for i in order] for row in self.basis], [index] * m)
                face = [row[size:] for row in basis[size:]]
                factor = mpq(-index, 2 * determinant(face))
                moved = []
                for z, weights in sites:
                    scale = factor * prod([z[i] for i in zeros])
                    lowered = {
                        j - size: {slot: scale * weight for slot, weight in slots.items()}
                        for j, slots in weights.items()
                        if j == size or (j > size and face)
                    }
                    if lowered:
                        moved.append(Site(tuple([z[i] for i in order[size:]]), lowered))
                yield TransverseCone(face, [0] * len(face), 1, self.dilation).apply(moved)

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

    def _by_decomposition(self, sites: Sequence[Site], order: int) -> Terms:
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
