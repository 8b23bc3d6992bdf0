import pytest
from support.browsers import started


@pytest.fixture(scope="module")
def browser(request):
    with started(getattr(request, "param", "chromium")) as tab:
        yield tab


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a text as a file. Afterwards nothing else was requested, and no script has failed."""

    def open_text(text, fragment="", width=1280):
        (path := tmp_path / "page.html").write_bytes(text.encode())
        return browser.open(path.as_uri() + fragment, width)

    yield open_text
    assert browser.complaints() == []
