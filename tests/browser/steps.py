"""What a person does in the browser, by the labels that they see."""

import re

from tests.site import PASSWORD
from tests.support import eventually


def press(page, name):
    """Click a button or link, and wait for the page that it leads to."""
    target = page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True))
    with page.expect_navigation():
        target.first.click()


def make_account(page, name, button):
    page.get_by_label("User name").fill(name)
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("The password again").fill(PASSWORD)
    press(page, button)


def sign_in(page, site, name):
    page.goto(f"{site.url}/sign-in/")
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def search(page, words):
    page.locator("[name=q]").first.fill(words)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def setup_link(site):
    return eventually(lambda: re.search(r"http://\S+/setup/\S+", site.log))[0]
