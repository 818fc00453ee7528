"""Run each lesson and store its outputs, with no widget state and nothing of this machine."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

LESSONS = Path(__file__).parent.parent / "notebooks"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook, record_timing=False, store_widget_state=False, coalesce_streams=True
    )
    client.execute(cwd=path.parent)
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            forms = output.get("data", {})
            # Without a kernel this would show as an error; the text beside it shows instead.
            forms.pop("application/vnd.jupyter.widget-view+json", None)
            # Markdown adds nothing to the HTML unless it has mathematics to typeset.
            if "text/html" in forms and "$" not in forms.get("text/markdown", ""):
                forms.pop("text/markdown", None)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for lesson in [Path(name) for name in sys.argv[1:]] or sorted(LESSONS.glob("*.ipynb")):
        refresh(lesson)
        print(f"Refreshed {lesson.name}")
