"""The link by which a scenario reaches someone else. It is built from parts, and never copied
from the request, which holds the server's token."""

import os
import re
from urllib.parse import quote, urlsplit

from ...core.errors import InputError

LESSONS = "notebooks"
BINDER_SETTING = "FORMULAS_BINDER"
ROUTE = "voila/render/binder/app.ipynb"


def read_binder(link: str) -> str:
    """The launch link of a repository on a Binder, less any query."""
    launch = re.fullmatch(
        r"(https?://[\w.:-]+(?:/[\w.~%-]+)*?/v2(?:/[\w.~%-]+){2,})/?(\?.*)?", link.strip()
    )
    if launch is None:
        raise InputError(
            f"{link!r:.80} is not a Binder link. Give one such as "
            "https://mybinder.org/v2/gh/OWNER/REPOSITORY/HEAD."
        )
    return launch[1]


def link_to(address: str, page: str) -> tuple[str, str]:
    """The link, and a sentence on who can open it. page: where the app is, if it has its own."""
    if link := on_binder(address):
        return link, "Anyone can open this link. Binder takes a minute or two to start."
    paste = "paste it into the search box of their own copy of this app"
    if not (request := urlsplit(page)).netloc:
        return address, f"To open this scenario, anyone can {paste}."
    host = request.netloc.rpartition("@")[2]
    return (
        f"{request.scheme}://{host}{request.path}{address}",
        f"This link opens only in this browser, while the app runs. Anyone else can {paste}.",
    )


def on_binder(address: str) -> str:
    """The link that launches it; empty where no Binder is known."""
    binder = _binder()
    return binder and f"{binder}?urlpath={quote(ROUTE + address, safe='')}"


def _binder() -> str:
    """Binder's own page dies with its visitor's session, so the link must launch a new one."""
    host, request = (os.environ.get(name) for name in ("BINDER_LAUNCH_HOST", "BINDER_REQUEST"))
    if host and request:
        return f"{host.rstrip('/')}/{request.strip('/')}"
    return os.environ.get(BINDER_SETTING, "")


def lesson_link(lesson: str, own_page: bool) -> str:
    """From a notebook beside it; or from the app, which Binder serves out of a sister folder."""
    return f"../{LESSONS}/{lesson}" if own_page else lesson
