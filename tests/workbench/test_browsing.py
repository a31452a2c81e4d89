from playwright.sync_api import expect

from tests.workbench.pages import link, press, rows


def test_a_class_leads_to_its_members_and_their_pages(visit, example):
    page = visit(example, "#ontology")
    restless = page.get_by_role("treeitem", name="RestlessTree, 1 known, 2 possible")
    expect(restless).to_have_attribute("aria-level", "2")  # no axiom says that it is below Tree
    restless.click()
    expect(page.locator(".kin")).to_contain_text("Parents:Tree")
    members = page.get_by_role("region", name="Members")
    expect(rows(members)).to_have_count(2)
    press(members, ":oak", "link")
    expect(page.get_by_role("heading", name="oak", exact=True)).to_be_focused()
    expect(rows(page.get_by_role("region", name="Classes")).filter(has_text=":RestlessTree")).to_contain_text(
        "inferred"
    )
    expect(rows(page.get_by_role("region", name="Facts")).filter(has_text=":shelters")).to_have_count(3)
    page.go_back()
    expect(page.get_by_role("heading", name="RestlessTree")).to_be_visible()


def test_the_trees_are_searched_and_walked_by_keyboard(visit, example):
    page = visit(example, link("ontology", iri="http://example.org/wood#beside"))
    expect(rows(page.get_by_role("region", name="Pairs"))).to_have_count(8)
    page.get_by_role("tab", name="Properties").press("ArrowLeft")
    page.get_by_role("searchbox").fill("owl")
    expect(page.get_by_role("treeitem")).to_contain_text(["Owl", "BarnOwl", "ScopsOwl", "TawnyOwl"])
    page.get_by_role("tree").focus()
    for key in ("Home", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("heading", name="BarnOwl")).to_be_visible()
    page.get_by_role("searchbox").fill("")
    expect(page.get_by_role("treeitem", selected=True)).to_have_attribute("aria-level", "4")


def test_the_tree_can_be_used_while_the_classification_runs_or_after_it_fails(visit, example):
    page, held = visit(example), []
    page.route("**/classes?answers=exact", lambda route: held.append(route))
    press(page, "Ontology", "link")
    expect(page.get_by_text("Classifying")).to_be_visible()
    page.get_by_role("treeitem", name="Wren").click()
    expect(rows(page.get_by_role("region", name="Members"))).to_contain_text([":jenny"])
    held[0].abort()
    page.unroute("**/classes?answers=exact")
    press(page, "Try again")
    expect(page.get_by_role("treeitem", name="RestlessTree")).to_have_attribute("aria-level", "2")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_a_server_of_known_answers_classifies_on_request(visit, serve):
    page = visit(serve("--answers", "known"), "#ontology")
    restless = page.get_by_role("treeitem", name="RestlessTree, 1 known")
    expect(restless).to_have_attribute("aria-level", "1")
    press(page, "Classify")
    expect(restless).to_have_attribute("aria-level", "2")
