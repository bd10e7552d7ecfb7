"""Which picture a lesson has, and any picture in the form of a file."""

from __future__ import annotations

from bddfta.errors import needing_extra
from bddfta.report.drawing.bdd import bdd_svg
from bddfta.report.drawing.charts import chart_svg, truth_table_svg
from bddfta.report.drawing.karnaugh import karnaugh_svg

LESSON_PICTURES = {
    "bdd": bdd_svg,
    "truth-table": truth_table_svg,
    "karnaugh": karnaugh_svg,
    "quine-mccluskey": chart_svg,
}
PICTURE_FORMATS = ("svg", "png", "pdf")


def picture_file(svg: str, form: str) -> bytes:
    if form == "svg":
        return svg.encode()
    with needing_extra("plot", f"{form.upper()} needs matplotlib"):
        from bddfta.report.drawing.printing import printed
    return printed(svg, form)
