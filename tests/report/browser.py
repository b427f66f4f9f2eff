"""Chromium without a network, for the page's tests and its benchmark."""

import shutil
from contextlib import contextmanager

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
LAPTOP = {"width": 1366, "height": 768}


def chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def offline_browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=FLAGS)
        context = browser.new_context(offline=True, viewport=LAPTOP)
        context.set_default_timeout(120_000)
        yield context
        browser.close()


def point_at(page, number):
    """Put the mouse on a plan's point of the front, and wait until the chart names it."""
    page.evaluate("scrollTo(0, 0)")
    box = page.locator("#front .trace").filter(has=page.locator(".point")).first
    box = box.locator(".point").nth(number).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.locator("#front .hovertext").wait_for()
