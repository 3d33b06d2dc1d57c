"""The rules that keep the source easy to find one's way in."""

import ast
from collections import Counter
from pathlib import Path

import sage_topehrhart

SOURCE = Path(sage_topehrhart.__file__).parent
MODULES = [path for path in SOURCE.rglob("*.py") if path.stem != "__init__"]


def test_no_two_modules_have_one_name():
    assert [name for name, count in Counter(path.stem for path in MODULES).items() if count > 1] == []


def test_no_folder_imports_the_package_itself_or_the_underscore_names_of_another():
    faults = []
    for path in MODULES:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                target = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                folder = target if target.is_dir() else target.parent
                private = [x.name for x in node.names if x.name[0] == "_" and x.name != "__version__"]
                if target == SOURCE or (private and folder != path.parent):
                    faults.append((path.name, node.lineno))
    assert faults == []


def test_every_folder_has_a_folder_of_tests():
    tests = {path.name for path in Path(__file__).parent.iterdir() if any(path.glob("test_*.py"))}
    assert tests == {path.parent.name[1:] for path in SOURCE.glob("*/__init__.py")}
