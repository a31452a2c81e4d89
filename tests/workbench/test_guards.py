"""A server with a token and a prefix, whose data is full of markup and lacks an import."""

import pytest
from playwright.sync_api import expect

from tests.workbench.pages import link, press, rows, run

SCRIPT = "<script>alert(1)</script>"
IMAGE = "<img src=x onerror=alert(2)>"
DATA = f"""
@prefix : <urn:x:> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:main a owl:Ontology ; owl:imports :schema, :missing .
:Trap a owl:Class ; rdfs:label "{SCRIPT}" ; rdfs:subClassOf :Thing .
<javascript:alert(3)> a :Trap ; rdfs:label "{IMAGE}" .
"""


@pytest.fixture(scope="module")
def guarded(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    (folder / "<b>data.ttl").write_text(DATA)
    (folder / "schema.ttl").write_text("<urn:x:schema> a <http://www.w3.org/2002/07/owl#Ontology> .")
    return serve(folder, "--offline", "--ignore-missing-imports", "--prefix", "/kb/one", "--token", "secret")


def enter(page, token="secret"):
    page.get_by_label("Token", exact=True).fill(token)
    page.keyboard.press("Enter")
    return page


def test_the_token_is_asked_for_until_it_is_right_and_then_kept(visit, guarded):
    page = enter(visit(guarded), "wrong")
    expect(page.get_by_role("alert")).to_have_text("The server did not accept that token.")
    expect(rows(enter(page))).to_have_count(1)
    page.reload()
    with page.expect_download() as saved:
        press(page, "Download CSV")
    assert "javascript:alert(3)" in saved.value.path().read_text()


def test_markup_in_the_data_stays_text(visit, guarded):
    page = enter(visit(guarded))

    def assert_inert():
        assert page.locator("main :is(script, img), .why :is(script, img)").count() == 0
        addresses = page.locator("a").evaluate_all("links => links.map(link => link.href)")
        assert all(address.startswith(f"{guarded.root}/") for address in addresses)

    run(
        page,
        f'SELECT * {{ ?x a <urn:x:Thing> ; <http://www.w3.org/2000/01/rdf-schema#label> "{IMAGE}", ?label }}',
    )
    expect(rows(page)).to_contain_text([IMAGE])
    press(page, "Why?")
    expect(page.locator(".axioms")).to_contain_text(IMAGE)
    assert_inert()
    press(rows(page), "javascript:alert(3)", "link")
    expect(page.locator(".entity .facts")).to_contain_text(IMAGE)
    page.get_by_role("treeitem").filter(has_text=SCRIPT).click()
    expect(page.locator(".entity .facts")).to_contain_text(SCRIPT)
    assert_inert()
    page.goto(page.url.partition("#")[0] + link("ontology", iri=f"urn:x> ?p ?o }} {SCRIPT}"))
    expect(page.get_by_text("No query can name this IRI.")).to_be_visible()
    assert_inert()


def test_what_was_left_out_is_shown_with_the_answer_and_the_files(visit, guarded):
    page = enter(visit(guarded))
    expect(page.get_by_text("Rows may be missing")).to_be_visible()
    press(page, "Data", "link")
    expect(page.get_by_role("listitem").filter(has_text="urn:x:missing")).to_be_visible()
    expect(page.get_by_role("row", name="<b>data.ttl")).to_contain_text("schema.ttl")
