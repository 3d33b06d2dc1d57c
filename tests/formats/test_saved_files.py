"""Files as people and their editors save them read the same as clean ones."""

import bz2
import gzip

import pytest

from sage_topehrhart._formats import source

SAMPLES = {
    "h": "3 3\n2 -1 -1\n1 1 0\n7 0 -1\nnonnegative 1 2\n",
    "v.vrep": "3 3\n1 -1 0\n1 -1 3\n2 4 0\n",
    "c.ine": "H-representation\nbegin\n3 3 integer\n2 -1 -1\n1 1 0\n0 0 1\nend\n",
    "c.ext": "V-representation\nbegin\n3 3 integer\n1 -1 0\n1 -1 3\n1 2 0\nend\n",
    "p.polylib": "3 4\n1 -1 -1 2\n1 1 0 1\n1 0 1 0\n0 2\n",
    "t.txt": "-1 0\n-1 3\n2 0\n",
    "t.csv": "x,y\n-1,0\n-1,3\n2,0\n",
    "n.in": "amb_space 2\nvertices 3\n-1 0 1\n-1 3 1\n4 0 2\n",
}
SAVES = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "bom": lambda text: text.encode("utf-8-sig"),
    "two boms": lambda text: ("\ufeff" + text).encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16-le with no mark": lambda text: text.encode("utf-16-le"),
    "utf-16-be with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: ("# K\u00f6ppe \u2026 1 2\n" + text).encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n"),
    "ctrl-z": lambda text: text + "\x1a",
    "tabs": lambda text: text.replace(" ", "\t"),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0"),
    "minus signs": lambda text: text.replace(" -", " \u2212"),
    "blank lines": lambda text: "\n \n" + text.replace("\n", "  \n\n\t"),
    "no last newline": lambda text: text.rstrip(),
    "hash comments": lambda text: "# 1 2\n" + text.replace("\n", " # 3 4\n"),
    "percent comments": lambda text: "% begin\n" + text.replace("\n", "\n% 3 4\n"),
    "slash comments": lambda text: "// amb_space\n" + text.replace("\n", " // 3 4\n"),
    "block comments": lambda text: "/* two\nlines */\n" + text.replace("\n", " /* 5 */\n"),
    "comment with a pattern": lambda text: "# from dir/*.txt\n" + text,
    "comment with keywords": lambda text: "/* we\nbegin here */\n" + text,
}


@pytest.mark.parametrize("save", SAVES)
def test_saves(read, save):
    for name, text in SAMPLES.items():
        for called in {name, name if "vrep" in name else "unnamed"}:
            P = read(SAVES[save](text), called)
            assert (sorted(P.vertices_list()), P.is_compact()) == ([[-1, 0], [-1, 3], [2, 0]], True), name


LISTS = {
    "palp": "2 3  M:10 3 F:3\n -1 -1 2\n 0 3 0\n#NF: 1\n  done (0s)\n",
    "braces": "{{-1, 0},\n {-1, 3}, {2,\n 0}}\n",
    "json": '{"_type": "Polytope",\n"POINTS": [[1, -1, 0],\n[1, -1, 3], [1, 2, 0]]}\n',
}


@pytest.mark.parametrize("save", [save for save in SAVES if "comment" not in save and save != "code page"])
def test_saves_of_lists(read, save):
    for name, text in LISTS.items():
        assert sorted(read(SAVES[save](text)).vertices_list()) == [[-1, 0], [-1, 3], [2, 0]], name


@pytest.mark.parametrize("save", ["utf-16", "crlf", "cr", "cr cr lf"])
def test_line_numbers(read, save):
    with pytest.raises(ValueError, match="polytope, line 6: "):
        read(SAVES[save]("/* a\nb */\n2 2\n\n0 1\nx 1\n"))


def test_files_that_are_not_text(read):
    for data in (bz2.compress(bytes(range(256))), SAMPLES["h"].encode("utf-16")[:-1]):
        with pytest.raises(ValueError, match="not a text file"):
            read(data)


def test_the_size_of_a_file_is_limited(write):
    path = write("")
    with path.open("wb") as file:
        file.truncate(2**26 + 1)
    with pytest.raises(ValueError, match="larger than the limit of 64 MiB"):
        source.read_text(path)
