"""Build the compiled modules; everything else is in pyproject.toml."""


from Cython.Build import cythonize
from sage_setup.cython_options import compiler_directives
from setuptools import Extension, setup

extensions = [
    Extension("sage_topehrhart._geometry.alarm", ["sage_topehrhart/_geometry/alarm.pyx"]),
]
setup(ext_modules=cythonize(extensions, compiler_directives=compiler_directives(False)))
