import pytest

from bddfta import InputError, UnsupportedError, analyze, load
from tests.helpers import basic_events, close, mef, texts

A, B, C = '<basic-event name="a"/>', '<event name="b"/>', '<event name="c" type="basic-event"/>'
DATA = f"<model-data>{basic_events(a=0.1, b=0.2, c=0.3)}</model-data>"


def tree(formula):
    return mef(
        '<define-fault-tree name="FT">\n<define-gate name="top"><label>Top</label>\n'
        f'{formula}</define-gate>\n<define-house-event name="h"/></define-fault-tree>{DATA}'
    )


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (A, 0.1),
        (f"<and>{A}</and>", 0.1),
        (f"<and>{A}{A}{B}</and>", 0.02),
        (f"<or>{A}<and>{B}<not>{C}</not></and></or>", 0.1 + 0.9 * 0.14),
        (f"<xor>{A}{B}{C}</xor>", (1 - 0.8 * 0.6 * 0.4) / 2),
        (f"<iff>{A}{B}</iff>", 0.74),
        (f"<nand>{A}{B}{C}</nand>", 0.994),
        (f"<nor>{A}{B}{C}</nor>", 0.504),
        (f"<imply>{A}{B}</imply>", 0.92),
        (f'<atleast min="2">{A}{B}{C}</atleast>', 0.098),
        (f'<atleast min="2">{A}{A}{B}</atleast>', 0.1),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', 0.49),
        (f'<or>{A}<house-event name="h"/></or>', 0.1),
        (f'<and><label>x</label>{A}<constant value="true"/></and>', 0.1),
    ],
)
def test_connectives(write, formula, expected):
    assert analyze(load(write("m.xml", tree(formula)))).probability == close(expected)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_namespaces_and_a_declaration_that_no_longer_holds(write, encoding):
    text = tree(A).replace("<opsa-mef>", '<opsa-mef xmlns="urn:example">')
    text = text.replace('"1.0"?>', '"1.0" encoding="UTF-8"?>')
    assert analyze(load(write("M.XML", text, encoding))).probability == 0.1


def test_private_names_across_files(write):
    first = mef("""<define-fault-tree name="X">
        <define-gate name="top"><and><gate name="g"/><gate name="Y.part.g"/></and></define-gate>
        <define-gate name="g" role="private"><event name="a"/></define-gate></define-fault-tree>""")
    second = mef(f"""<define-fault-tree name="Y"><define-component name="part" role="private">
        <define-gate name="g"><or><event name="a"/><event name="b"/></or></define-gate>
        {basic_events(a=0.5)}</define-component></define-fault-tree>{DATA}""")
    result = analyze(load(write("1.xml", first), write("2.xml", second)))
    assert texts(result.cut_sets) == {"Y.part.a a", "a b"}
    assert result.probability == close(0.1 * 0.6)


@pytest.mark.parametrize(
    ("formula", "error", "message"),
    [
        ('<gate name="tops"/>', InputError, "undefined gate 'tops'"),
        ('<basic-event name="aa"/>', InputError, "did you mean 'a'"),
        ('<gate name="a"/>', InputError, "used as a gate but defined as a basic event"),
        ('<gate name="top"/>', InputError, "top -> top"),
        (f"<and>{A}</or>", InputError, "broken XML"),
        (f"<atleast>{A}</atleast>", InputError, "needs the attribute 'min'"),
        (f"<not>{A}{B}</not>", InputError, "takes 1 input"),
        (f"<or>{A}<attributes>{B}</attributes></or>", InputError, "cannot stand in"),
        ("<or/>", InputError, "at least one input"),
        (f"<or>{A} b</or>", InputError, "stray text"),
        (f"<or>{A}&more;</or>", InputError, "broken XML"),
        (f"<priority-and>{A}{B}</priority-and>", UnsupportedError, "<priority-and>"),
        ('<event name="a" negated="true"/>', UnsupportedError, "'negated'"),
    ],
)
def test_errors_name_line_and_cause(write, formula, error, message):
    with pytest.raises(error, match=message) as caught:
        load(write("m.xml", tree(formula)))
    assert caught.value.line == 5


def test_entities_are_never_read(write):
    secret = write("secret.txt", "0.77")
    doctype = f'<!DOCTYPE opsa-mef [<!ENTITY x SYSTEM "{secret.as_uri()}">]>\n<opsa-mef>'
    with pytest.raises(UnsupportedError, match="entities"):
        load(write("m.xml", tree(f"<or>{A}&x;</or>").replace("<opsa-mef>", doctype)))


def test_an_entity_of_an_unread_dtd_is_not_skipped(write):
    doctype = '<!DOCTYPE opsa-mef SYSTEM "absent.dtd">\n<opsa-mef>'
    with pytest.raises(InputError, match="broken XML"):
        load(write("m.xml", tree(f"<or>{A}&x;</or>").replace("<opsa-mef>", doctype)))
