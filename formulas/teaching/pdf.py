"""nbconvert's PDF in fonts that have Greek letters: `jupyter nbconvert --to pdf-greek`.

The usual fonts drop them, silently, from Markdown cells, printed text and pandas tables. Notebook
metadata cannot choose a font, so this exporter does.
"""

from pathlib import Path
from typing import Any

from nbconvert.exporters import LatexExporter, PDFExporter

# For each of fontspec's families: a font that comes with matplotlib, and its name for italics.
_FONTS = {"main": ("DejaVuSerif", "Italic"), "mono": ("DejaVuSansMono", "Oblique")}
_SETTING = (
    r"\set{family}font{{{font}}}[Extension=.ttf,Path=./,Scale=0.86,"
    "BoldFont=*-Bold,ItalicFont=*-{italic},BoldItalicFont=*-Bold{italic}]\n"
)


class GreekLatexExporter(LatexExporter):
    """The fonts go beside the LaTeX, as its figures do, so none need be installed."""

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> tuple[Any, Any]:
        import matplotlib

        latex, resources = super().from_notebook_node(nb, resources, **options)
        folder = Path(matplotlib.get_data_path()) / "fonts/ttf"
        files, settings = dict(resources.get("outputs") or {}), ""
        for family, (font, italic) in _FONTS.items():
            settings += _SETTING.format(family=family, font=font, italic=italic)
            for style in ("", "-Bold", f"-{italic}", f"-Bold{italic}"):
                files[f"{font}{style}.ttf"] = (folder / f"{font}{style}.ttf").read_bytes()
        resources["outputs"] = files
        return latex.replace(r"\begin{document}", settings + r"\begin{document}", 1), resources


class GreekPDFExporter(PDFExporter, GreekLatexExporter):
    """In this order of bases, the PDF is built from the LaTeX above."""

    export_from_notebook = "PDF with Greek letters"
