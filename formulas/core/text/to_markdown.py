"""Blocks as Markdown. GitHub and the notebooks mark mathematics, and escape text, differently."""

import re
from collections.abc import Callable

from .blocks import Block, Math, Table, Text, Tornado

_MARKUP = re.compile(
    r"""[\\$*<|\[`~^@] | &(?=\#?\w+;) | (?<![^\W_])_ | _(?![^\W_])
    | ^[>\#] | ^[-+](?![\d.]) | \#$""",
    re.VERBOSE,
)
_FORMS = {"heading": "**{}**", "answer": "**{}**", "item": "- {}"}


def as_markdown(blocks: list[Block]) -> str:
    """GitHub's flavour, with titles at the second level."""

    def plain(text: str) -> str:
        return _escaped(text, lambda mark: "\\" + mark)

    def shown(block: Math) -> str:
        lead = f"{plain(block.lead)}\n\n" if block.lead else ""
        return lead + "```math\n" + ", \\qquad ".join(block.pieces) + "\n```"

    return _document(blocks, {**_FORMS, "title": "## {}"}, plain, shown, "$`{}`$")


def as_notebook_markdown(blocks: list[Block]) -> str:
    """What the Markdown readers of Colab, VS Code, JupyterLab and pandoc all understand."""

    def plain(text: str) -> str:
        # A backslash would not do: some look for mathematics before they read the Markdown, and
        # MathJax looks afterwards, though it cannot pair a delimiter across elements.
        return _escaped(
            text,
            lambda mark: ("<span>&#{};</span>" if mark in "$\\" else "&#{};").format(ord(mark)),
        )

    def shown(block: Math) -> str:
        # The braces keep KaTeX from breaking the line inside a piece.
        pieces = [rf"$\displaystyle {{{_inline(piece)}}}$" for piece in block.pieces]
        return " &emsp; ".join([plain(block.lead), *pieces] if block.lead else pieces)

    forms = {**_FORMS, "title": "**{}**", "answer": "> **{}**", "note": "> {}"}
    return _document(blocks, forms, plain, shown, "${}$")


def _document(
    blocks: list[Block],
    forms: dict[str, str],
    plain: Callable[[str], str],
    shown: Callable[[Math], str],
    inline: str,
) -> str:
    def entry(cell: str | Math) -> str:
        return plain(cell) if isinstance(cell, str) else inline.format(_inline(cell.pieces[0]))

    def written(block: Block) -> str:
        block = block.as_table() if isinstance(block, Tornado) else block
        if isinstance(block, Text):
            return forms.get(block.role, "{}").format(plain(block.text))
        if isinstance(block, Table):
            rows = [[*map(plain, block.header)], ["---"] * len(block.header)]
            rows += [[*map(entry, row)] for row in block.rows]
            return "\n".join(f"| {' | '.join(row)} |" for row in rows)
        return shown(block)

    return re.sub(r"(?m)^(- .*)\n\n(?=- )", "\\1\n", "\n\n".join(map(written, blocks))) + "\n"


def _escaped(text: str, escape: Callable[[str], str]) -> str:
    """On one line, as in HTML, since a line break or an indent can start a new block."""
    text = _MARKUP.sub(lambda mark: escape(mark[0]), re.sub(r"[ \t\r\n]+", " ", text).strip())
    return re.sub(r"^(\d+)([.)])(?= |$)", lambda item: item[1] + escape(item[2]), text)


def _inline(latex: str) -> str:
    """Without the characters that would end a table's cell or open a tag."""
    for mark, macro in ((r"\|", r"\Vert{}"), ("|", r"\vert{}"), ("<", r"\lt{}")):
        latex = latex.replace(mark, macro)
    return " ".join(latex.split())
