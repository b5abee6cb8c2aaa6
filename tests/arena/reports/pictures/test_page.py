"""The HTML report in headless Chromium, driven through the WebDriver protocol."""

import http.client
import json
import os
import re
import shutil
import subprocess

import pytest

import arena
from arena.io.witness import Violation, witness_of

from support import kills, tree, waiting, write

HOSTILE = "</title></script><img src=x onerror=window.hit=1><script>window.hit=1</script>$_$"
HOME, RIGHT = "\ue011", "\ue014"
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"),
)


class Browser:
    def __init__(self, port, binary, profile):
        self.port, self.session = port, ""
        root = hasattr(os, "geteuid") and os.geteuid() == 0
        flags = [*FLAGS, f"--user-data-dir={profile}"]
        if root:
            flags.append("--no-sandbox")
        wanted = {
            "goog:chromeOptions": {"binary": binary, "args": flags},
            "goog:loggingPrefs": {"browser": "ALL", "performance": "ALL"},
        }
        self.session = "/" + self.call("", capabilities={"alwaysMatch": wanted})["sessionId"]

    def call(self, path, method="POST", **body):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            data = json.dumps(body) if method == "POST" else None
            connection.request(method, f"/session{self.session}{path}", data)
            response = connection.getresponse()
            value = json.load(response)["value"]
        finally:
            connection.close()
        assert response.status == 200, value
        return value

    def open(self, path):
        self.call("/url", url="about:blank")
        # Reading the logs empties them.
        self.console_messages()
        self.requests()
        self.call("/url", url=path.as_uri())

    def value(self, expression):
        return self.call("/execute/sync", script=f"return {expression}", args=[])

    def of(self, selector, expression="e.textContent"):
        return self.value(f"(e => {expression})(document.querySelector('{selector}'))")

    def press(self, keys):
        (slider,) = self.call("/element", using="css selector", value="#step").values()
        self.call(f"/element/{slider}/value", text=keys)

    def console_messages(self):
        return self.call("/se/log", type="browser")

    def requests(self):
        log = self.call("/se/log", type="performance")
        events = [json.loads(entry["message"])["message"] for entry in log]
        sent = [event for event in events if event["method"] == "Network.requestWillBeSent"]
        urls = [event["params"]["request"]["url"] for event in sent]
        return [url for url in urls if not url.startswith(("data:", "chrome:"))]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    binary = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (binary and shutil.which("chromedriver")):
        pytest.skip("chromium and chromedriver are not both on the PATH")
    with subprocess.Popen(
        ["chromedriver", "--port=0"], stdout=subprocess.PIPE, text=True
    ) as driver:
        try:
            said = (re.search(r"successfully on port (\d+)", line) for line in driver.stdout)
            port = int(next(filter(None, said))[1])
            browser = Browser(port, binary, tmp_path_factory.mktemp("profile"))
            yield browser
            browser.call("", "DELETE")
        finally:
            driver.terminate()


@pytest.fixture
def show(browser, cli, tmp_path):
    """Open the report on a witness. The page must log nothing, and ask for nothing but itself."""
    page = tmp_path / "page.html"

    def show(document, *flags):
        assert cli("report", write("w.json", document), "--out", page, *flags).exit_code == 0
        browser.open(page)

    yield show
    assert browser.console_messages() == []
    assert browser.requests() == [page.as_uri()]


def test_the_hydra_slider_changes_the_picture_and_names_stay_text(browser, show):
    result = arena.run(kills([0, 0, 1, 1, 2, 2, 2], [0, 1, 3]), "herc")
    document = witness_of(result, Violation(HOSTILE, HOSTILE)) | {"note": HOSTILE}
    document["witness"] |= {"algorithm": HOSTILE, "params": {HOSTILE: HOSTILE}}
    show([document, document])

    def state():
        fill = browser.of("#node-2 use", "getComputedStyle(e).fill")
        ring = browser.of("#ring-0 use", "getComputedStyle(e).visibility")
        return browser.of("#caption"), browser.of("#text0-2 text"), ring, fill

    last = state()
    assert last[:3] == ("Step 3 of 3: node 3 is killed", "3/4", "hidden")
    browser.press(HOME)
    assert state() == ("Step 0 of 3: the start", "", "visible", "rgb(255, 255, 255)")
    browser.press(RIGHT)
    assert state() == ("Step 1 of 3: node 0 is killed", "3/5", "hidden", last[3])

    assert browser.value("[window.hit, document.images.length, document.scripts.length]") == [
        None,
        0,
        2,
    ]
    assert HOSTILE in browser.value("document.title")
    assert f"Note: {HOSTILE}" in browser.of("body", "e.innerText")


def test_the_counters_of_explore_start_at_the_step_asked_for(browser, show):
    requests = (0, 1, {"deadline": 1}), (2, 1, {"deadline": 3})
    instance = waiting("facility", {"metric": tree((0, 2)), "opening": 4}, *requests)
    show(witness_of(arena.run(instance, "explore")), "--step", 2)
    assert browser.of("#text0-1 text") == "2 of 4"
    browser.press(RIGHT * 2)
    assert browser.of("#text0-1 text") == "4 of 4"
    assert "connect #0 to 0: pays 2" in browser.of("table")
