"""From a class's link to a published thesis, with the student on a phone, and axe on each page on the way."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.steps import make_account, press, search, setup_link
from tests.browser.test_access_for_all import WCAG
from tests.support import eventually

pytestmark = [pytest.mark.browser, pytest.mark.process]


@pytest.fixture
def open_browser(chromium):
    """Opens a tab with cookies of its own."""
    contexts = []

    def opened(width):
        contexts.append(chromium.new_context(viewport={"width": width, "height": 800}))
        contexts[-1].set_default_timeout(60_000)
        return contexts[-1].new_page()

    yield opened
    for context in contexts:
        context.close()


def check(page):
    violations = Axe().run(page, options=WCAG).response["violations"]
    assert [(each["id"], each["nodes"][0]["html"]) for each in violations] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def standing(page):
    return page.get_by_role("region", name="Where it stands")


def text_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def start_a_class(librarian, site):
    """Returns the link for the class."""
    librarian.goto(setup_link(site))
    make_account(librarian, "librarian", "Make my account")
    librarian.goto(f"{site.url}/repositories/new/")
    librarian.locator("[name=name]").fill("Theses")
    review = librarian.get_by_label("Review theses before they are published")
    expect(review).to_be_hidden()
    librarian.get_by_label("Add the fields for theses").check()
    expect(review).to_be_visible()
    expect(review).to_be_checked()
    press(librarian, "Make the repository")
    press(librarian, "Review")
    press(librarian, "Invite a class with one link")
    librarian.get_by_label("How many people it admits").fill("200")
    press(librarian, "Make an invitation")
    link = librarian.get_by_label("Invitation link").input_value()
    librarian.reload()
    expect(librarian.get_by_role("cell", name="0 / 200")).to_have_count(1)  # A reload makes no second invitation.
    return link


def save_a_draft(student):
    press(student, "Add a document")
    student.wait_for_load_state("networkidle")
    files = [text_file("thesis.txt", "Herons stalk the zebracampus."), text_file("abstract.txt", "On zebraopen.")]
    student.locator("#file").set_input_files(files)
    rows = student.locator(".drop li")
    rows.filter(has_text="thesis.txt").get_by_label("Who may read the file").select_option("members")
    rows.filter(has_text="abstract.txt").get_by_label("Kind of file").select_option("abstract")
    student.locator("[name=title]").fill("Final draft")
    student.locator("[name=authors]").fill("Ito, Mei")
    press(student, "Save")


def submit(student):
    press(student, "Check and submit")
    student.get_by_label("I accept this agreement").check()
    check(student)
    press(student, "Submit for review")
    expect(standing(student)).to_contain_text("Waiting for review")


def test_a_thesis_goes_from_the_class_link_to_its_readers(site, page, open_browser):
    librarian, student, supervisor, visitor = page, open_browser(360), open_browser(360), open_browser(1280)
    student.goto(start_a_class(librarian, site.start("--workers", 1)))
    make_account(student, "mei", "Make my account and join")
    save_a_draft(student)
    thesis = student.url
    expect(standing(student)).to_contain_text("Draft")
    check(student)
    press(student, "See it as readers will")
    expect(student.locator("a.file-name")).to_have_text(["abstract.txt"])
    check(student)
    student.goto(thesis)
    submit(student)

    press(librarian, "Review")
    check(librarian)
    librarian.get_by_label("Select all on this page").check()
    librarian.get_by_label("Comment").fill("Give the real title.")
    press(librarian, "Return for changes")
    student.goto(thesis)
    expect(standing(student)).to_contain_text("Give the real title.")
    press(student, "Edit")
    student.locator("[name=title]").fill("How herons hunt")
    press(student, "Save")
    submit(student)

    librarian.reload()
    press(librarian, "How herons hunt")
    expect(librarian.locator(".card", has_text="Changed since the last round")).to_contain_text("Final draft")
    librarian.get_by_label("Supervisor's name").fill("Dr Sato")
    press(librarian, "Make the link")
    check(librarian)
    supervisor.goto(librarian.get_by_label("Link for the supervisor").input_value())
    with supervisor.expect_download() as download:
        supervisor.get_by_role("link", name="thesis.txt").click()
    assert "zebracampus" in download.value.path().read_text()
    check(supervisor)
    press(supervisor, "Approve")
    assert visitor.goto(thesis).status == 404
    press(librarian, "Review")
    expect(librarian.locator(".queue")).to_contain_text("Approved by Dr Sato")
    press(librarian, "How herons hunt")
    press(librarian, "Accept")

    student.goto(thesis)
    expect(standing(student)).to_contain_text("It is public.")
    expect(student.get_by_role("link", name="Edit")).to_have_count(0)

    def hits(page, word):
        page.goto(f"{site.url}/r/theses/?match=all&q={word}")
        return page.locator(".entry").count()

    eventually(lambda: hits(visitor, "zebraopen") and hits(student, "zebracampus"))
    search(visitor, '"zebracampus"')
    expect(visitor.locator(".entry")).to_have_count(0)
    visitor.goto(thesis)
    expect(visitor.locator("a.file-name")).to_have_text(["abstract.txt"])
    expect(visitor.locator("main")).not_to_contain_text("Dr Sato")
    assert visitor.request.get(f"{thesis}thesis.txt").status in (403, 404)
