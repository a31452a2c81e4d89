import re

from playwright.sync_api import expect

from app.example.tour import TOUR
from planner.registry import planner_names
from tests.workbench.pages import WOOD, link, press, rows, run, write

BESIDE = WOOD + "SELECT ?a ?b { ?a :beside ?b } ORDER BY ?a ?b"


def numbers(name, count):
    return f"VALUES ?{name} {{ {' '.join(map(str, range(count)))} }}"


def test_it_opens_on_an_answer_whose_rows_say_why(visit, example):
    page = visit(example)
    expect(rows(page)).to_have_count(2)
    why = rows(page).filter(has_text=":oak").get_by_role("button", name="Why?")
    why.press("Enter")
    panel = page.get_by_role("complementary", name="Why this holds")
    expect(panel).to_contain_text("otus Type ScopsOwl")
    expect(panel).to_contain_text("wood.ttl")
    expect(panel).not_to_contain_text("hazel")
    page.keyboard.press("Escape")
    expect(panel).to_have_count(0)
    expect(why).to_be_focused()
    for title, remark, _ in TOUR[1:]:
        press(page, title)
        expect(page.get_by_text(remark)).to_be_visible()
        expect(rows(page).first).to_be_visible()


def test_rows_that_need_reasoning_are_marked(visit, example):
    page = visit(example)
    run(page, BESIDE)
    expect(rows(page)).to_have_count(8)
    page.get_by_label("Only the 4 that reasoning adds").check()
    expect(rows(page)).to_have_text(
        [re.compile(f"^:{name}.*inferred") for name in ("alba", "jenny", "otus", "rufus")]
    )
    page.get_by_label("Entailment").select_option("simple")
    expect(rows(page)).to_have_text(
        [re.compile(f"^:{name}") for name in ("hazel", "shadow", "stranger", "stranger")]
    )
    expect(rows(page).filter(has_text="inferred")).to_have_count(0)


def test_an_error_is_shown_in_place_and_a_missing_prefix_can_be_declared(visit, example):
    page = visit(example)
    write(page, 'SELECT * {\n  BIND("🦉" AS ?owl) ?x rdfs:label "Otus" }')
    expect(page.locator(".cm-lintRange-error")).to_have_text("rdfs:label")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("alert")).to_contain_text("Line 2, column 24")
    page.locator(".cm-lintRange-error").hover()
    page.get_by_role("button", name="Declare rdfs:").click()
    press(page, "Run")
    expect(rows(page)).to_contain_text([":otus"])


def test_completion_offers_the_classes_and_declares_their_prefix(visit, example):
    page = visit(example)
    write(page, "SELECT * { ?x a ")
    page.keyboard.type("Tawn")
    page.get_by_role("option", name=":TawnyOwl").click()
    page.keyboard.insert_text(" }")
    page.keyboard.press("Control+Enter")
    expect(rows(page)).to_contain_text([":hazel"])


def test_the_plan_is_drawn_and_the_planners_are_compared(visit, example):
    page = visit(example)
    run(page, WOOD + "SELECT * { ?a :beside ?b . ?b :perchesIn ?tree . ?a a :Wren }")
    expect(rows(page)).to_contain_text([":jenny"])
    press(page, "Plan", "tab")
    expect(page.locator(".steps li").first).to_contain_text(re.compile(r":Wren\(\?a\).*estimated1actual1"))
    press(page, "Compare planners")
    expect(page.get_by_text("in all steps")).to_have_count(len(planner_names()))
    written = page.locator(".comparison .card").first
    expect(written).to_contain_text(re.compile(r"^as written.*?ms(fewest)?:beside\(\?a, \?b\)"))


def test_fifty_thousand_rows_scroll_with_few_in_the_page(visit, example):
    page = visit(example)
    run(page, f"SELECT (?a * 250 + ?b AS ?n) {{ {numbers('a', 200)} {numbers('b', 250)} }} ORDER BY ?n")
    expect(page.get_by_text("50,000 rows")).to_be_visible()
    page.get_by_role("group", name="Results").press("End")
    expect(page.get_by_role("cell", name="49999")).to_be_in_viewport()
    assert rows(page).count() < 100


def test_a_query_can_be_cancelled(visit, example):
    page = visit(example)
    expect(rows(page)).to_have_count(2)
    page.route("**/workbench/answer", lambda route: None)  # it is never answered
    run(page, BESIDE)
    with page.expect_event("requestfailed"):
        press(page, "Cancel")
    expect(page.get_by_role("tabpanel")).to_have_text("The query was cancelled.")


def test_a_link_holds_the_query_and_history_outlives_the_page(visit, example):
    page = visit(
        example,
        link("query", query=BESIDE, planner="static"),
        permissions=["clipboard-read", "clipboard-write"],
    )
    expect(page.get_by_role("tabpanel")).to_contain_text("Press Run")
    expect(page.get_by_label("Planner")).to_have_value("static")
    press(page, "Run")
    expect(rows(page)).to_have_count(8)
    press(page, "Copy link")
    address = page.evaluate("() => navigator.clipboard.readText()")
    other = page.context.new_page()
    other.goto(address)
    expect(other.get_by_role("textbox")).to_have_text(BESIDE)
    write(other, "")
    other.get_by_role("button", name="SELECT ?a ?b").click()
    expect(other.get_by_role("textbox")).to_have_text(BESIDE)


def test_each_form_of_query_is_shown_and_downloaded(visit, example):
    page = visit(example)
    run(page, WOOD + "ASK { :otus a :Owl }")
    expect(page.locator(".verdict strong")).to_have_text("Yes")
    run(page, WOOD + "SELECT * { ?x a :Wren, :Owl }")
    expect(page.get_by_text("No rows follow")).to_be_visible()
    run(page, WOOD + "CONSTRUCT WHERE { :jenny :beside ?x }")
    expect(rows(page)).to_have_text([":jenny:beside:hazelinferred"])
    with page.expect_download() as saved:
        press(page, "Download N-Triples")
    assert saved.value.path().read_text().endswith("<http://example.org/wood#hazel> .\n")


def test_a_narrow_dark_screen_has_no_sideways_scrolling(visit, example):
    page = visit(example, viewport={"width": 360, "height": 720}, color_scheme="dark")
    for view, landmark in (("Query", ".grid"), ("Ontology", ".tree"), ("Data", ".tiles")):
        press(page, view, "link")
        expect(page.locator(landmark)).to_be_visible()
        assert page.evaluate("() => document.documentElement.scrollWidth") == 360
    expect(page.locator("body")).to_have_css("background-color", "rgb(18, 22, 21)")
    press(page, "Light theme")
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", "rgb(245, 244, 239)")
