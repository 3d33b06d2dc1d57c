"""The settings of Sphinx."""

import logging

import sage_topehrhart

project = "sage-topehrhart"
author = "the sage-topehrhart developers"
release = sage_topehrhart.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
html_show_copyright = False

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
highlight_language = "text"

# Sage's docstrings put mathematics between single backquotes.
default_role = "math"
mathjax3_config = {"tex": {"macros": {name * 2: rf"\mathbb{{{name}}}" for name in "NZQRC"}}}
autodoc_default_options = {"members": True, "special-members": "__call__, __getitem__"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"


def setup(app):
    """Under Python 3.14, Sphinx warns that it cannot inspect two private methods of Sage's parents."""

    def is_ours(record):
        return "failed to determine" not in record.getMessage() or "_numerical " not in record.getMessage()

    for name in list(logging.root.manager.loggerDict):
        if name.startswith("sphinx.sphinx.ext.autodoc"):
            logging.getLogger(name).addFilter(is_ours)
