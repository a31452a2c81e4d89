"""The manual says what the product does."""

import re

import pytest

from app import example as bundled
from app.cli.commands import scops
from app.results import Format
from app.settings import FLAGS, Settings, flag_name, variable_name
from tests.shared_data import ROOT

REFERENCE = (ROOT / "docs/reference.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", FLAGS)
def test_each_setting_is_documented(name):
    field = Settings.model_fields[name]
    (row,) = re.findall(rf"^\| `{flag_name(name)}[ `].*", REFERENCE, re.MULTILINE)
    assert f"`{variable_name(name)}`" in row and field.description in row
    assert not field.default or f"`{field.default}`" in row
    assert (FLAGS[name].value or "").replace("|", "\\|") in row


def test_the_documented_flags_are_those_of_the_commands():
    commands = [scops, *scops.commands.values()]
    flags = {name for command in commands for each in command.params for name in each.opts if name[0] == "-"}
    assert set(re.findall(r"`(?:scops )?(--?[a-z][a-z-]*)", REFERENCE)) == flags
    assert set(re.findall(r"`scops ([a-z]+)", REFERENCE)) == {
        name for name, command in scops.commands.items() if not command.hidden
    }


def test_each_format_is_documented():
    for format in Format:
        assert re.search(rf"\| `{format}`.*`{re.escape(format.media_type)}`", REFERENCE)


@pytest.mark.parametrize(
    ("section", "path"),
    [("Explain", "/explain?query=ASK{}"), ("Why", "/why?query=ASK{}"), ("Stats", "/stats")],
)
def test_the_documented_keys_are_served(example, section, path):
    table = REFERENCE.partition(f"### {section}")[2].partition("\n#")[0]
    keys = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\|([^|]*)", table, re.MULTILINE)))
    assert keys and set(keys) <= set(example.http.get(path).json())


def test_the_readme_shows_the_line_that_the_server_prints():
    assert bundled.curl_line("http://127.0.0.1:8000") in (ROOT / "README.md").read_text(encoding="utf-8")
