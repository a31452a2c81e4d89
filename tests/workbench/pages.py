"""What a person does on the page."""

from urllib.parse import urlencode

WOOD = "PREFIX : <http://example.org/wood#> "


def write(page, text):
    page.get_by_role("textbox", name="SPARQL query").click()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.press("Backspace")
    page.keyboard.insert_text(text)


def run(page, query):
    write(page, query)
    page.keyboard.press("Control+Enter")


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def rows(place):
    return place.get_by_role("table", name="Results").locator("tbody tr[aria-rowindex]")


def link(view, **parameters):
    return f"#{view}?{urlencode(parameters)}"
