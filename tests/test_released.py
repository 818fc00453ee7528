"""What a release offered still works. released/surface.py wrote each record from that commit.

A record is never edited. More names, optional arguments, flags, keys and columns may follow.
"""

import json

import pytest
from helpers import ROOT
from released import surface

RECORD = json.loads((ROOT / "tests/released/723c397.json").read_text("utf-8"))


def assert_callable_as_before(old, new):
    def positional(arguments):
        return [name for name, kind, _ in arguments if kind == "POSITIONAL_OR_KEYWORD"]

    assert positional(new)[: len(positional(old))] == positional(old)
    now = {name if "VAR" not in kind else kind: default for name, kind, default in new}
    for name, kind, default in old:
        assert default in (now.pop(name if "VAR" not in kind else kind), "required")
    assert [
        name for name, default in now.items() if default == "required" and "VAR" not in name
    ] == []


def close(old):
    if isinstance(old, dict):
        return {key: close(x) for key, x in old.items()}
    if isinstance(old, list):
        return [close(x) for x in old]
    return pytest.approx(old, rel=1e-8) if isinstance(old, float) else old


@pytest.mark.parametrize("part", ["names", "flags"])
def test_names_and_flags(part):
    now = getattr(surface, part)()
    for where, offered in RECORD[part].items():
        assert set(offered) <= set(now[where])


def test_functions_and_classes():
    now = surface.signatures()
    for name, arguments in RECORD["signatures"].items():
        assert_callable_as_before(arguments, now[name])


def test_attributes_and_methods():
    now = surface.objects()
    for kind, attributes in RECORD["objects"].items():
        for name, arguments in attributes.items():
            assert name in now[kind], kind
            if arguments is not None:
                assert_callable_as_before(arguments, now[kind][name])


@pytest.mark.parametrize("name", RECORD["formulas"])
def test_each_formulas_example_columns_and_exercises(name):
    old, now = RECORD["formulas"][name], json.loads(json.dumps(surface.described(name)))
    for part in ("variables", "example", "answer", "function", "exercises"):
        assert now[part] == close(old[part]), part
    assert now["columns"][: len(old["columns"])] == old["columns"]
    assert set(old["json"]) <= set(now["json"])
    if old["comparison"]:
        (rows, columns), (rows_now, columns_now) = old["comparison"], now["comparison"]
        # New methods may join, but not in the first or last place, which programs may rely on.
        assert [row for row in zip(*rows_now, strict=True) if row[0] in rows[0]] == [
            *zip(*rows, strict=True)
        ]
        assert (rows_now[0][0], rows_now[0][-1]) == (rows[0][0], rows[0][-1])
        assert columns_now[: len(columns)] == columns
