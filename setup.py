"""Build the compiled modules; everything else is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from sage_setup.cython_options import compiler_directives
from setuptools import Extension, setup

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        extra_compile_args=["-std=c++17", "-O3", "-g0"],
    )
    for source in sorted(Path("sage_topehrhart").rglob("*.pyx"))
]
directives = compiler_directives(False) | {"legacy_implicit_noexcept": False}
setup(
    ext_modules=cythonize(extensions, compiler_directives=directives, build_dir="build/cython"),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
