"""The explorer as a page of its own, which Voilà runs locally and on Binder."""

import os

from ..catalog import find_method
from ..scenario import is_address
from .explorer import Explorer
from .runtime.servers import START_SETTING
from .state.opening import FIRST, at_the_conventions


def app() -> Explorer:
    """On the formula or address that the command was given.

    It may be made before anyone asks for it. The browser then sends the page's own address, which
    overrules those.
    """
    start = os.environ.get(START_SETTING, "")
    alone = start if not is_address(start) else ""
    view = Explorer(
        at_the_conventions(find_method(alone or FIRST)), guided=not alone, own_page=True
    )
    if is_address(start):
        view.try_address(start, is_a_step=False)
    return view
