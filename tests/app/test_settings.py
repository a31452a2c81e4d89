import os
from pathlib import Path

import pytest

from app.settings import Entailment, SettingsError, read_settings


@pytest.fixture(autouse=True)
def no_variables(monkeypatch):
    for name in [name for name in os.environ if name.startswith("SCOPS_")]:
        monkeypatch.delenv(name)


def test_the_defaults_expose_nothing():
    settings = read_settings({})
    assert (settings.host, settings.port, settings.cors, settings.allow_service) == (
        "127.0.0.1",
        8000,
        (),
        (),
    )


def test_a_flag_overrides_its_variable(monkeypatch):
    monkeypatch.setenv("SCOPS_PORT", "9001")
    monkeypatch.setenv("SCOPS_ENTAILMENT", "simple")
    settings = read_settings({"port": "9002"})
    assert (settings.port, settings.entailment) == (9002, Entailment.SIMPLE)


def test_a_variable_lists_items_with_spaces(monkeypatch):
    monkeypatch.setenv("SCOPS_CORS", "https://A.example:443/  http://b.example:8080")
    monkeypatch.setenv("SCOPS_GRAPH", "urn:a=a.ttl urn:b=b.ttl")
    settings = read_settings({})
    assert settings.cors == ("https://a.example", "http://b.example:8080")
    assert settings.graph == (("urn:a", Path("a.ttl")), ("urn:b", Path("b.ttl")))


def test_both_sides_of_a_graph_may_hold_an_equals_sign(tmp_path):
    (file := tmp_path / "year=2020.ttl").touch()
    settings = read_settings({"graph": (f"http://example.org/?id=1={file}",)})
    assert settings.graph == (("http://example.org/?id=1", file),)


@pytest.mark.parametrize(
    ("setting", "value", "message"),
    [
        ("port", "70000", "--port cannot be '70000'.*65535"),
        ("planner", "best", "--planner cannot be 'best'.*Choose one of.*dynamic"),
        ("premodel", "fast", "--premodel cannot be 'fast'.*'tableau'"),
        ("graph", ("a.ttl",), "--graph cannot be 'a.ttl': write it as IRI=FILE"),
        ("cors", ("https://example.org/page",), "--cors.*no path"),
        ("allow_service", ("example.org",), "--allow-service.*http or https"),
        ("allow_service", ("file:///data",), "--allow-service.*http or https"),
        ("allow_service", ("http://example.org:port",), "--allow-service.*Port"),
        ("allow_service", ("http://me@example.org",), "--allow-service.*only a scheme"),
        ("allow_service", ("http://300.1.1.1/",), "--allow-service.*300.1.1.1"),
        ("service_timeout", "0", "--service-timeout.*greater than 0"),
    ],
)
def test_a_bad_flag_is_named(setting, value, message):
    with pytest.raises(SettingsError, match=message):
        read_settings({setting: value})


def test_a_bad_variable_is_named(monkeypatch):
    monkeypatch.setenv("SCOPS_OFFLINE", "perhaps")
    with pytest.raises(SettingsError, match="SCOPS_OFFLINE cannot be 'perhaps'"):
        read_settings({})
