"""Runs the commands and queries in README.md and docs/*.md, so a new example is tested once it is written.

- A `sparql` block is sent to the example, with the usual prefixes declared.
- In any other block, lines that begin with `scops`, `python3 run.py`, `curl` or `export` are run, page by
  page. A block ends at its first other command, such as `pip`, since the rest may depend on that.
- `scops serve` starts the server that the page's later `curl` lines reach in place of 127.0.0.1:8000.
- A file that a command names is the one of that name in the repository or beside this module, or else a
  copy of the example or of its query.
- Output is compared where the page shows it: in a `console` block, or in a plain block right after.
"""

import re
import shlex
import shutil
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pyoxigraph
import pytest

from app import example as bundled
from tests.servers import PATIENCE, SCOPS, Server, environment
from tests.shared_data import ROOT, absent

ADDRESS = "http://127.0.0.1:8000"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?=\n```\n((?s:.*?))^```$|)", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:\w+=\S+ )*(?:scops|curl|export|python3 run\.py(?! test| lint)) ")
SYNTAXES = {".ttl": "ttl", ".owl": "rdf", ".rdf": "rdf", ".nt": "nt", ".nq": "nq", ".trig": "trig"}
PREFIXES = """PREFIX : <http://example.org/wood#> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""
PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def commands(page):
    """Each with the output that the page shows for it, or None."""
    for language, body, after in BLOCK.findall(page):
        body = body.replace("\\\n", " ")
        if language == "console":
            found = [part.partition("\n")[::2] for part in re.split(r"^\$ ", body, flags=re.MULTILINE)[1:]]
        else:
            lines = [line for line in body.splitlines() if line and not line.startswith("#")]
            found = [(line, after or None if line == lines[-1] else None) for line in lines]
        for line, output in found:
            if not COMMAND.match(line) or "--scheduler" in line:  # that needs a cluster
                break
            yield line, output


QUERIES = [
    pytest.param(body, id=name)
    for name, page in PAGES.items()
    for language, body, _ in BLOCK.findall(page)
    if language == "sparql"
]


def supply(word, folder):
    name = re.split("[=@]", word)[-1]
    target = folder / name
    if not re.fullmatch(r"\w[\w./-]*", name) or target.exists():
        return
    if name.endswith("/"):
        name, target = f"{name}data.ttl", target / "data.ttl"
    own = next((path for path in (Path(__file__).parent / name, ROOT / name) if path.is_file()), None)
    if own or target.suffix in (*SYNTAXES, ".rq"):
        target.parent.mkdir(parents=True, exist_ok=True)
    if own:
        shutil.copy(own, target)
    elif target.suffix == ".rq":
        target.write_text(bundled.QUERY)
    elif target.suffix in SYNTAXES:
        syntax = pyoxigraph.RdfFormat.from_extension(SYNTAXES[target.suffix])
        pyoxigraph.serialize(pyoxigraph.parse(path=bundled.ONTOLOGY), target, syntax)


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if any(commands(page))])
def test_the_commands_of_a_page_work(name, example, tmp_path):
    server, exported = example, {}
    with ExitStack() as serving:
        for line, shown in commands(PAGES[name]):
            words = shlex.split(line.replace("python3 run.py", "scops"), comments=True)
            env = exported if words[0] == "export" else dict(exported)
            while words and (words[0] == "export" or re.match(r"\w+=", words[0])):
                env.update(re.findall(r"^(\w+)=(.*)", words.pop(0)))
            if not words:
                continue
            words = words[: words.index(">")] if ">" in words else words
            for word in words[1:]:
                supply(word, tmp_path)
            if words[:2] == ["scops", "serve"]:
                serving.close()
                local = ["--host", "127.0.0.1", "--port", "0", "--offline"]
                server = serving.enter_context(Server(*words[2:], *local, env=env, cwd=tmp_path))
                continue
            if words[0] == "curl":
                if not shutil.which("curl"):
                    absent("curl is not installed")
                assert all(word.startswith(ADDRESS) for word in words if word.startswith("http")), line
                origin = re.match("http://[^/]+", server.root)[0]
                command = [*(word.replace(ADDRESS, origin) for word in words), "--silent", "--fail-with-body"]
            else:
                command = [SCOPS, *words[1:]]
            done = subprocess.run(
                command,
                cwd=tmp_path,
                env=environment(env | {"SCOPS_OFFLINE": "1"}),
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                timeout=PATIENCE,
            )
            assert (done.returncode != 0) == (shown or "").startswith("error:"), f"{line}\n{done.stdout}"
            if shown:
                printed = [each for each in done.stdout.splitlines() if not each.startswith("progress: ")]
                assert sorted(printed) == sorted(shown.splitlines()), line


@pytest.fixture(scope="module")
def federating(serve, example):
    return serve("--allow-service", example.url)


@pytest.mark.parametrize("query", QUERIES)
def test_a_query_is_answered(query, federating, example):
    response = federating.ask(PREFIXES + query.replace(ADDRESS, example.root))
    assert response.status_code == 200, response.text


def test_the_readme_has_commands_with_their_output():
    assert any(shown for _, shown in commands(PAGES["README.md"]))


@pytest.mark.parametrize("name", PAGES)
def test_the_links_of_a_page_lead_to_files(name):
    folder = ROOT if name == "README.md" else ROOT / "docs"
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)", BLOCK.sub("", PAGES[name]))
    assert [target for target in targets if not (folder / target).exists()] == []
