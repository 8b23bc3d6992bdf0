"""The list of rules stays true to the source, which `make test-rules` then breaks."""

from rules.break_each import ROOT, all_rules


def test_each_rule_is_in_the_source_once_and_its_test_exists():
    rules = list(all_rules())
    for rule in rules:
        source = (ROOT / rule["file"]).read_text(encoding="utf-8")
        assert source.count(rule["code"]) == 1, rule["rule"]
        file, name = rule["test"].split("::")
        assert f"def {name}(" in (ROOT / "tests" / file).read_text(encoding="utf-8"), rule["rule"]
    assert len(rules) > 100
