import pytest

from bddfta import InputError, analyze, parse
from tests.helpers import texts


@pytest.mark.parametrize(
    ("formula", "bracketed"),
    [
        ("a | b & c", "a | (b & c)"),
        ("a ^ b & c | d", "(a ^ (b & c)) | d"),
        ("a | b ^ c", "a | (b ^ c)"),
        ("~a & b", "(~a) & b"),
        ("NOT a And b oR c XOR d", "((~a) & b) | (c ^ d)"),
        ("not (a | b) & c", "(~a) & (~b) & c"),
        ("a and (b or c)", "a & (b | c)"),
        ("~~a", "a"),
        ("AtLeast(2, a | b, c, ~d)", "(a | b) & c | (a | b) & ~d | c & ~d"),
    ],
)
def test_precedence(formula, bracketed):
    assert texts(analyze(formula).prime_implicants) == texts(analyze(bracketed).prime_implicants)


def test_names():
    model = parse("""%LOOP | 2 | 'A&B' | P-1.a | "Fleet failure" | 'it''s' | 'or' | Pumpe_ä""")
    assert list(model.events) == [
        "%LOOP",
        "2",
        "A&B",
        "P-1.a",
        "Fleet failure",
        "it's",
        "or",
        "Pumpe_ä",
    ]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("", "expected a name, found the end"),
        ("a &", "expected a name"),
        ("a->b", "expected an operator"),
        ("(a | b", "never closed at column 1"),
        ("a)", "expected an operator"),
        ("'a", "quote is never closed"),
        ("atlest(2, a, b)", "did you mean 'atleast'"),
        ("atleast(a, b)", "how many inputs"),
        ("atleast(3, a, b)", "3 of only 2"),
        ("cardinality(2, 1, a, b)", "above its maximum"),
        ("imply(a)", "takes 2"),
        ("not(a, b)", "expected an operator"),
    ],
)
def test_errors(formula, message):
    with pytest.raises(InputError, match=message):
        parse(formula)


def test_deep_brackets():
    assert (
        analyze("(" * 20_000 + "~" * 5000 + "a" + ")" * 20_000, probabilities=0.1).probability
        == 0.1
    )


@pytest.mark.parametrize("formula", ["a b", "a+b"])
def test_the_standard_notation_can_be_insisted_on(formula):
    with pytest.raises(InputError, match="expected an operator"):
        parse(formula, notation="standard")
