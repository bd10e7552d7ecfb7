import itertools
import random

import pytest

import bddfta
from bddfta import LimitError, Product, check_product, explain
from bddfta.teaching.lessons import METHODS
from tests import oracle
from tests.helpers import close, random_case, seeds, texts


def explained(method, **options):
    """Random cases with their explanation; nearly all must be small enough to get one."""
    refused = 0
    for seed in seeds(150):
        tree, q, result = random_case(seed, oracle.ALL, 5)
        try:
            lesson = explain(
                result, method, **{key: make(q, seed) for key, make in options.items()}
            )
        except LimitError:
            refused += 1
        else:
            yield tree, q, result, lesson
    assert refused < len(seeds(150)) / 10


def shuffled(q, seed):
    return random.Random(seed).sample(list(q), len(q))


@pytest.mark.parametrize("method", ["mocus", "micsup"])
def test_multiplying_out_gives_the_engines_boolean_products(method):
    for _, _, result, lesson in explained(method):
        assert set(lesson.products) == set(result.boolean_products)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("consensus", {}),
        *(
            (each, {"order": shuffled})
            for each in ("prime-implicants", "karnaugh", "quine-mccluskey")
        ),
    ],
)
def test_primes_and_their_roles(method, options):
    for tree, _, result, lesson in explained(method, **options):
        assert set(lesson.products) == set(result.prime_implicants)
        covered = {
            p: {s for s in oracle.true_states(tree) if oracle.covers(*oracle.pairs([p]), s)}
            for p in lesson.products
        }
        own = {p: covered[p].difference(*(covered[o] for o in covered if o != p)) for p in covered}
        core = set().union(*(covered[p] for p in covered if own[p]))
        for each in lesson.roles:
            rest = "redundant" if covered[each.product] <= core else "selective"
            assert each.role == ("essential" if own[each.product] else rest)
            assert each.witness is None or frozenset(each.witness) in own[each.product]


def test_the_bdd_is_reduced_ordered_and_right():
    for _, _, result, lesson in explained("bdd", order=shuffled):
        assert lesson.probability == close(result.probability)
        level = {0: 99, 1: 99} | {
            node.number: lesson.order.index(node.event) for node in lesson.nodes
        }
        assert len({(n.event, n.failed, n.working) for n in lesson.nodes}) == len(lesson.nodes)
        assert all(
            n.failed != n.working and level[n.number] < min(level[n.failed], level[n.working])
            for n in lesson.nodes
        )
        assert lesson.other_orders[0].nodes == len(lesson.nodes)


def test_the_order_matters():
    sizes = explain("a & x | b & y | c & z", "bdd", order="a,b,c,x,y,z").other_orders
    assert {each.which: each.nodes for each in sizes} == {
        "given": 14,
        "written": 6,
        "reversed": 14,
        "best": 6,
        "worst": 14,
    }


def test_the_bracket_closes_on_the_engines_probability():
    for _, _, result, lesson in explained("inclusion-exclusion"):
        assert lesson.probability == pytest.approx(result.probability, abs=1e-12)
        assert all(s.lower - 1e-12 <= result.probability <= s.upper + 1e-12 for s in lesson.steps)


def test_the_papers_mocus_table():
    steps = explain(bddfta.example("sif"), "mocus").steps
    assert [(step.gate, ", ".join(map(" ".join, step.rows))) for step in steps] == [
        ("G1", "G2, G3"),
        ("G2", "G4 G5, G3"),
        ("G3", "G4 G5, V1 V2"),
        ("G4", "S1 G5, S2 G5, L1 G5, V1 V2"),
        ("G5", "S1 S3, S1 R1, S2 S3, S2 R1, L1 S3, L1 R1, V1 V2"),
    ]


def test_rules_and_parents_are_named():
    steps = explain("(a | b) & (a | ~b | c)", "mocus").steps
    assert {each.rule for step in steps for each in step.removed} == {
        "idempotence",
        "contradiction",
        "absorption",
    }
    lesson = explain(bddfta.example("gas-leak"), "consensus")
    assert (lesson.steps[1].parents, lesson.steps[1].event) == (
        (("L", "V", "I"), ("L", "~V", "R")),
        "V",
    )
    assert texts(each.product for each in lesson.roles if each.role == "redundant") == {"I L R"}


def test_one_product():
    for seed in seeds(40):
        tree, q, result = random_case(seed, oracle.ALL, 4)
        primes, cut_sets = oracle.prime_implicants(tree), oracle.cut_sets(tree)
        for signs in itertools.product(range(3), repeat=len(q)):
            pair = tuple(
                frozenset(n for n, s in zip(q, signs, strict=True) if s == side) for side in (0, 1)
            )
            check = check_product(result, Product(*pair))
            assert (check.implicant, check.prime) == (
                pair in oracle.implicants(tree),
                pair in primes,
            )
            assert (check.cut_set, check.minimal_cut_set) == (
                oracle.holds(tree, pair[0]),
                (pair[0], frozenset()) in cut_sets,
            )
            if not check.implicant:
                assert oracle.covers(pair, set(check.witness))
                assert not oracle.holds(tree, set(check.witness))
            assert check.smaller is None or oracle.pairs([check.smaller]) <= primes
            assert not any(oracle.holds(tree, set(state)) for state in check.needed.values())


@pytest.mark.parametrize("method", METHODS)
def test_the_command(cli, method):
    for model in (
        ["--example", "turbine"],
        ["-e", "a & ~a", "-p", 0.1],
        ["-e", "a", "-p", 0.1],
        ["-e", "true"],
    ):
        for form in ("text", "html", "json"):
            assert cli("explain", *model, "--method", method, "--format", form)[::2] == (0, "")
        assert cli("explain", *model, "--method", method, "--notation", "textbook")[::2] == (0, "")
    assert cli("explain", "--example", "gas-leak", "--method", method, "--format", "json").result[
        "steps"
    ]
    run = cli(
        "explain", "-e", " | ".join(f"e{n}" for n in range(20)), "-p", 0.1, "--method", method
    )
    assert run.status == 3
    assert "bddfta analyze" in run.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--method", "bdd", "--order", "L,V"], "does not for I, R"),
        (["--method", "mocus", "--order", "L,V,I,R"], "no variable order"),
        (["--product", "L ~L"], "both failed and working"),
        (["--product", "L x"], "unknown basic event 'x'"),
        ([], "--method or --product"),
    ],
)
def test_bad_requests(cli, words, message):
    assert message in cli("explain", "--example", "gas-leak", *words).err
