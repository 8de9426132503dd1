"""Makes the pictures of the docs again, from the sample in a scratch database. Needs `chromium` on the path.

.venv/bin/python docs/pictures/make.py
"""

import logging
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from urllib.parse import urljoin

import django
from django.core.management import call_command
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.core.wsgi import get_wsgi_application
from playwright.sync_api import Page, expect, sync_playwright

FOLDER = Path(__file__).parent
WIDTH = 1440
LOGIN = "office"


def set_up_site(scratch: str) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "timetabling.site.settings"
    os.environ["DATABASE_URL"] = f"sqlite:///{scratch}/pictures.sqlite3"
    os.environ["SECRET_KEY"] = os.urandom(32).hex()
    django.setup()
    logging.disable(logging.INFO)
    call_command("migrate", verbosity=0)
    os.environ["DJANGO_SUPERUSER_PASSWORD"] = LOGIN
    call_command("createsuperuser", username=LOGIN, email="", interactive=False, verbosity=0)
    call_command("load_sample", verbosity=0)
    call_command("solve_timetable", "sample", iterations=30_000, seed=1, workers=1, verbosity=0)


@contextmanager
def served() -> Iterator[str]:
    with ThreadedWSGIServer(("127.0.0.1", 0), WSGIRequestHandler) as server:
        server.set_app(get_wsgi_application())
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def follow(page: Page, *links: str) -> None:
    for name in links:
        page.locator("#content").get_by_role("link", name=name, exact=True).first.click()
        page.wait_for_load_state()


def pick(page: Page, field: str, option: str) -> None:
    page.locator(f"{field} .select2-selection").click()
    page.get_by_role("option", name=option).first.click()


def save(page: Page, name: str, height: int) -> None:
    """From the tabs down."""
    top = page.locator("#content").bounding_box()["y"] + page.evaluate("scrollY")
    page.screenshot(
        path=FOLDER / f"{name}.png", full_page=True, clip={"x": 0, "y": top, "width": WIDTH, "height": height}
    )


def overview(page: Page) -> None:
    save(page, "overview", 668)


def module(page: Page) -> None:
    follow(page, "Courses", "Add a module")
    page.get_by_label("Code:").fill("CS150")
    page.get_by_label("Name:").fill("Robotics")
    pick(page, ".field-curricula", "(CS1)")
    page.locator("#id_lecture-sessions").fill("2x1")
    pick(page, "[aria-labelledby=part-lecture] .field-teachers", "CHEN")
    page.locator("#id_lab-count").fill("3")
    page.locator("#id_lab-sessions").fill("2 alternate")
    pick(page, "[aria-labelledby=part-labs] .field-teachers", "NOVAK")
    pick(page, "[aria-labelledby=part-labs] .field-rooms", "Room set")
    expect(page.locator(".tt-meaning.tt-good")).to_have_count(2)
    save(page, "module", 1010)


def availability(page: Page) -> None:
    follow(page, "Availability")
    save(page, "availability", 700)


def week_grid(page: Page) -> None:
    """A session is first put in a bad place, or no other would be better."""
    follow(page, "Week grid")
    page.goto(urljoin(page.url, "?kind=curriculum&code=CS3"))
    card = page.locator('.ed-card[data-session="CS312#2"]')
    card.click()
    page.locator('.ed-cell[data-tone=worse][data-start="7"]').first.click()
    expect(page.locator(".ed-layout")).to_have_attribute("data-revision", "1")
    page.reload()
    card.click()
    expect(page.locator(".ed-cell[data-tone=better]").first).to_be_attached()
    page.mouse.move(0, 0)
    save(page, "week-grid", 835)


def master_grid(page: Page) -> None:
    follow(page, "Master grid")
    page.goto(urljoin(page.url, "?rows=room&day=Tue"))
    expect(page.locator(".ed-card").first).to_be_visible()
    save(page, "master-grid", 590)


def report(page: Page) -> None:
    follow(page, "Reports", "Use of rooms")
    save(page, "report", 580)


def student_week(page: Page) -> None:
    follow(page, "Review and publish")
    page.get_by_role("button", name="Publish", exact=True).click()
    page.goto("/terms/sample/curricula/CS1-A/")
    page.screenshot(path=FOLDER / "student-week.png", full_page=True)


def main() -> None:
    if not (chromium := shutil.which("chromium")):
        sys.exit("The pictures need chromium on the path.")
    with TemporaryDirectory() as scratch:
        set_up_site(scratch)
        with served() as address, sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])
            page = browser.new_page(base_url=address, viewport={"width": WIDTH, "height": 1000})
            page.goto("/admin/")
            page.get_by_label("Username").fill(LOGIN)
            page.get_by_label("Password").fill(LOGIN)
            page.get_by_role("button", name="Log in").click()
            page.locator(".tt-term").click()
            for picture in (overview, module, availability, master_grid, report, week_grid, student_week):
                follow(page, "Overview")
                picture(page)


if __name__ == "__main__":
    main()
