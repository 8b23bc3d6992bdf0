"""Chromium and Firefox, driven by Selenium. Their drivers must be on the path."""

import os
import shutil
from contextlib import contextmanager

import pytest

BROWSERS = ["chromium", "firefox"]
_QUIET = "--disable-background-networking", "--disable-component-update", "--disable-sync"
_KEYS = {
    "Space": "\ue00d", "Enter": "\ue007", "Tab": "\ue004", "Delete": "\ue017", "Shift": "\ue008",
    "Control": "\ue009", "PageDown": "\ue00f", "ArrowUp": "\ue013", "ArrowRight": "\ue014",
}  # fmt: skip
_WATCH = """
    window.noticed ??= [];
    for (const kind of ["error", "securitypolicyviolation"])
      addEventListener(kind, (event) => noticed.push(event.message ?? event.blockedURI));
"""


def _found(variable, *names):
    if not (path := os.environ.get(variable) or next(filter(None, map(shutil.which, names)), None)):
        pytest.skip(f"install {names[0]}, or name it in {variable}")
    return path


@contextmanager
def started(name):
    """Both programs are named, so that Selenium looks for none on the network."""
    webdriver = pytest.importorskip("selenium.webdriver")
    if name == "firefox":
        options = webdriver.FirefoxOptions()
        options.binary_location = _found("TDN_FIREFOX", "firefox-esr", "firefox")
        options.add_argument("--headless")
        driver = webdriver.Firefox(
            options, webdriver.FirefoxService(_found("TDN_GECKODRIVER", "geckodriver"))
        )
    else:
        options = webdriver.ChromeOptions()
        options.binary_location = _found("TDN_CHROMIUM", "chromium")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        is_root = hasattr(os, "geteuid") and os.geteuid() == 0
        for argument in (
            "--headless",
            "--disable-dev-shm-usage",
            *_QUIET,
            *["--no-sandbox"] * is_root,
        ):
            options.add_argument(argument)
        driver = webdriver.Chrome(
            options, webdriver.ChromeService(_found("TDN_CHROMEDRIVER", "chromedriver"))
        )
    try:
        yield Tab(driver)
    finally:
        driver.quit()


class Tab:
    """What a user can do and see, by CSS selectors."""

    def __init__(self, driver):
        self.driver, self.run = driver, driver.execute_script

    def open(self, address, width=1280):
        self.driver.get("about:blank")
        self.resize(width)
        self.driver.get(address)
        self.run(_WATCH)
        return self

    def resize(self, width):
        """Only Chromium can be as narrow as a phone, and then it has a phone's touch screen too."""
        self.driver.set_window_size(width, 1000)
        if self.driver.name != "firefox":
            is_phone = width < 500
            screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": is_phone}
            self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
            self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": is_phone})

    def complaints(self):
        """Errors of scripts, and whatever the page tried to load."""
        console = [] if self.driver.name == "firefox" else self.driver.get_log("browser")
        loaded = self.run("return performance.getEntriesByType('resource').map(each => each.name)")
        outside = [name for name in loaded if not name.startswith(("file:", "data:"))]
        return [*(self.run("return window.noticed") or []), *console, *outside]

    def element(self, selector):
        return self.driver.find_element("css selector", selector)

    def each(self, selector, value):
        """A JavaScript expression in `node`, for all that match."""
        return self.run(
            f"return [...document.querySelectorAll(arguments[0])].map(node => {value})", selector
        )

    def text(self, selector):
        return self.each(selector, "node.textContent")[0]

    def count(self, selector):
        return len(self.each(selector, "0"))

    def box(self, selector):
        return self.each(selector, "node.getBoundingClientRect().toJSON()")[0]

    def mouse(self):
        from selenium.webdriver import ActionChains

        return ActionChains(self.driver, duration=0)

    def click(self, selector):
        element = self.element(selector)
        self.run("arguments[0].scrollIntoView({block: 'nearest', inline: 'nearest'})", element)
        self.mouse().click(element).perform()

    def choose(self, name, value):
        self.click(f"[name={name}][value={value}]")

    def select(self, selector, value):
        self.element(f'{selector} option[value="{value}"]').click()

    def slide(self, selector, value):
        script = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('input'))"
        self.run(script, self.element(selector), value)

    def type(self, selector, text):
        self.element(selector).clear()
        self.element(selector).send_keys(text.replace("\n", _KEYS["Enter"]))

    def press(self, keys):
        """Keys apart by blanks, each maybe with a modifier, as in Shift+ArrowUp."""
        for chord in keys.split():
            *held, key = (_KEYS.get(name, name) for name in chord.split("+"))
            actions = self.mouse()
            for each in held:
                actions.key_down(each)
            actions.send_keys(key)
            for each in held:
                actions.key_up(each)
            actions.perform()
