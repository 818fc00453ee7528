"""Write docs/reference/ from the catalogue, docs/formula-notes.toml and the measured bias."""

from importlib import import_module

from reference_entries import conversion_entry, formula_entry, procedure_entry
from reference_facts import ROOT
from reference_tables import TABLES

from formulas import CATALOG
from formulas.catalog import FAMILIES, PROCEDURES, conversions, procedure_named

FOLDER = ROOT / "docs/reference"
NOTICE = (
    "<!-- Written by `python3 run.py reference`. "
    "Edit the catalogue or docs/formula-notes.toml instead. -->"
)


def family_page(family: str, entries: list[str]) -> str:
    module = import_module(f"formulas.catalog.{family}")
    title = str(module.__doc__).partition("\n")[0].rstrip(".").partition(". ")[0]
    return "\n".join([f"# {title}\n", *entries])


def pages() -> dict[str, str]:
    """The text of each file in the folder, by its name."""
    entries = {
        family: [formula_entry(CATALOG[name]) for name in names]
        for family, names in FAMILIES.items()
    }
    entries["procedures"] = [procedure_entry(procedure_named(name)) for name in PROCEDURES]
    entries["conversions"] = [conversion_entry(each) for each in conversions.CONVERSIONS]
    texts = {family: family_page(family, each) for family, each in entries.items()}
    texts |= {name: write() for name, write in TABLES.items()}
    return {f"{name}.md": f"{NOTICE}\n\n{text}" for name, text in texts.items()}


if __name__ == "__main__":
    written = pages()
    FOLDER.mkdir(exist_ok=True)
    for path in FOLDER.glob("*.md"):
        if path.name not in written:
            path.unlink()
    for name, text in written.items():
        (FOLDER / name).write_text(text, encoding="utf-8")
