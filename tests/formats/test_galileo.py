import math

import pytest

from bddfta import InputError, UnsupportedError, analyze, load
from tests.helpers import close, texts

TREE = """// A comment; with "quotes
toplevel "Top event";
"Top event" or Vote "c;d"; /* another
one */ Vote 2of3 "a" "b" "x//y";
"a" prob=0.1; b prob = 0.1;
"x//y" prob=0.1 dorm=0.5;
"c;d" lambda=1e-5 dorm=0;
"""


@pytest.mark.parametrize("vote", ["2of3", "vot2", "2OF3"])
@pytest.mark.parametrize("name", ["tree.DFT", "tree.txt"])
def test_a_static_tree(write, vote, name):
    result = analyze(load(write(name, TREE.replace("2of3", vote))))
    assert result.probability == close(1 - 0.972 * math.exp(-0.0876))
    assert texts(result.cut_sets.limit(1)) == {"'c;d'"}


@pytest.mark.parametrize(
    ("old", "new", "error", "line", "message"),
    [
        *(
            ("2of3", gate, UnsupportedError, 4, f"{gate} gate")
            for gate in ("pand", "wsp", "fdep", "seq", "pdep")
        ),
        ("2of3", "2of4", InputError, 4, "has 3 inputs"),
        ("2of3", "maybe", UnsupportedError, 4, "'maybe'"),
        ("dorm=0.5", "cov=0.5", UnsupportedError, 6, "cov=0.5"),
        ("dorm=0.5", "lambda=1", UnsupportedError, 6, "together"),
        ('"a" prob=0.1;', '"a" prob=1.1;', InputError, 5, "outside"),
        ('"a" prob=0.1;', '"a" prob=0.1', InputError, 5, "; missing"),
        ('"x//y";', '"x//y"', InputError, 5, "; missing"),
        ("dorm=0;", "dorm=0", InputError, 7, "cut off"),
        ('3 "a"', '3 "A"', InputError, 4, "did you mean 'a'"),
        ("one */", "one", InputError, 3, "never closed"),
    ],
)
def test_errors(write, old, new, error, line, message):
    with pytest.raises(error, match=message) as caught:
        load(write("tree.dft", TREE.replace(old, new)))
    assert caught.value.line == line
