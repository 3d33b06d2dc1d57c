"""The compiled loops: pivoting, decomposition and summation on machine words, modulo primes."""


class SingularForm(ArithmeticError):
    """A form that was taken for generic is orthogonal to a ray. The caller tries another."""
