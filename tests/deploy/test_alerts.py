import re

from asra.settings import Settings
from tests.deploy.files import DEPLOY, ROOT, alert_rules, run

CASES = ROOT / "tests/deploy/alert_cases.yml"


def test_promtool_accepts_the_configurations(tool):
    run(tool("promtool"), "check", "config", DEPLOY / "prometheus/prometheus.yml")
    run(tool("promtool"), "check", "config", "--syntax-only", DEPLOY / "prometheus/kubernetes.yml")


def test_alerts_fire_when_they_should_and_only_then(tool):
    run(tool("promtool"), "test", "rules", CASES)


def test_every_alert_fires_in_some_case():
    assert set(re.findall(r'alertname="(\w+)"', CASES.read_text())) == {r["alert"] for r in alert_rules()}


def test_every_alert_links_to_its_own_runbook_entry():
    entries = re.findall(r"^## (\w+)$", (ROOT / "docs/runbook.md").read_text(), re.MULTILINE)
    links = {rule["alert"]: rule["annotations"]["runbook_url"] for rule in alert_rules()}
    assert links == {entry: f"docs/runbook.md#{entry.lower()}" for entry in entries}


def test_the_runbook_names_real_settings_and_log_lines():
    runbook = (ROOT / "docs/runbook.md").read_text()
    assert {name.lower() for name in re.findall(r"ASRA_(\w+)", runbook)} <= set(Settings.model_fields)
    source = "".join(path.read_text() for path in (ROOT / "app").rglob("*.py"))
    log_lines = re.findall(r"`([A-Z][a-z]*(?: [a-z]+)+)`", runbook)
    assert log_lines
    assert [line for line in log_lines if f'"{line}' not in source] == []
