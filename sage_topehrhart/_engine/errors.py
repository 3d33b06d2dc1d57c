"""The signals by which one part of the engine asks for another attempt. None reaches the user."""


class SingularForm(ArithmeticError):
    """A form that was taken for generic is orthogonal to a ray."""


class PreferFaces(Exception):
    """The sum over faces would be much cheaper than the sum over vertices that was begun."""
