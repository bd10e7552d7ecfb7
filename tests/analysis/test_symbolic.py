import networkx
import pytest
import sympy

import bddfta
from bddfta import LimitError, analyze
from tests import oracle
from tests.helpers import close, random_case, texts


def test_the_gas_leak():
    symbolic = analyze(bddfta.example("gas-leak")).symbolic()
    L, V, I, R = (symbolic.q[name] for name in "LVIR")
    assert symbolic.probability == sympy.expand(L * (V * I + (1 - V) * R))
    assert symbolic.derivative("V") == L * I - L * R
    assert symbolic.estimate("cut_sets", "rare_event") == L * V * I + L * R
    assert symbolic.error("cut_sets", "rare_event") == L * V * R
    assert symbolic.exact() == sympy.Rational(1, 400)


def test_random_trees_exactly():
    for seed in range(25):
        tree, q, result = random_case(seed, oracle.ALL, 4)
        symbolic = result.symbolic()
        assert symbolic.exact() == oracle.probability(tree, q)
        for state in oracle.subsets(list(q)):
            values = {sympy.Symbol(name): name in state for name in q}
            assert bool(symbolic.structure_function.subs(values)) == oracle.holds(tree, state)
        for estimate, value in oracle.estimates(oracle.cut_sets(tree), q).items():
            assert symbolic.exact(symbolic.estimate("cut_sets", estimate)) == value
            error = value - oracle.probability(tree, q)
            assert symbolic.exact(symbolic.error("cut_sets", estimate)) == error


def test_event_models():
    symbolic = analyze(bddfta.example("sif")).symbolic()
    rate, mu, t = sympy.symbols("lambda_R1 mu_R1 t")
    assert symbolic.unavailability("R1") == rate / (rate + mu) * (1 - sympy.exp(-(rate + mu) * t))
    assert float(symbolic.exact().evalf(30)) == close(4.49682666179e-5, 1e-10)
    assert float(symbolic.exact(symbolic.frequency("V1")).evalf(30)) == close(
        1.4901702584e-6, 1e-10
    )
    assert r"\tau_{\text{V1}}" in symbolic.latex(symbolic.unavailability("V1"))


def test_names_stay_text_in_latex():
    symbolic = analyze(r"'50% a_b' & '\input{x}'").symbolic()
    for expression in (symbolic.probability, symbolic.structure_function):
        assert r"\text{50\% a\_b}" in symbolic.latex(expression)
        assert r"\input" not in symbolic.latex(expression)


@pytest.mark.parametrize("events", [30, 50])
def test_a_large_tree_is_refused(events):
    with pytest.raises(LimitError, match="too large for a symbolic result"):
        analyze(" | ".join(f"e{n}" for n in range(events))).symbolic().derivative("e1")


def test_a_sympy_expression_is_a_tree():
    a, b, c = sympy.symbols("a b c")
    assert texts(analyze(sympy.ITE(a, b, c)).prime_implicants) == {"a b", "c ~a", "b c"}
    assert analyze(sympy.Equivalent(a, b, c), probabilities=0.1).probability == close(0.73)
    assert analyze((a >> b) ^ c, probabilities=0.5).probability == 0.5
    with pytest.raises(bddfta.UnsupportedError, match="StrictGreaterThan"):
        analyze((a > 1) & b)


def test_the_networkx_graph():
    graph = bddfta.to_networkx(bddfta.example("gas-leak"))
    assert networkx.is_directed_acyclic_graph(graph)
    assert networkx.shortest_path(graph, "upstream", "V") == ["upstream", "upstream/1", "V"]
    assert graph.nodes["upstream/1"]["operator"] == "not"
    assert graph.nodes["L"]["probability"] == 0.05
