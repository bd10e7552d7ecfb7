"""The --plot flag."""

from __future__ import annotations

import argparse
import os

from bddfta.cli.output import write_bytes
from bddfta.cli.reporting import Layout, report
from bddfta.errors import needing_extra, unknown


def add_plot_argument(group: argparse._ArgumentGroup, purpose: str = "draw it") -> None:
    group.add_argument("--plot", metavar="FILE", help=f"{purpose}, as .png, .svg or .pdf")


def report_and_plot(arguments: argparse.Namespace, layout: Layout) -> int:
    if not arguments.plot:
        return report(arguments, layout)
    with needing_extra("plot", "--plot needs matplotlib"):
        from bddfta.report.plots import PICTURE_FORMATS, picture
        from bddfta.report.sweep_plots import sweep_picture
    form = os.path.splitext(arguments.plot)[1].lstrip(".").lower()
    if form not in PICTURE_FORMATS:
        raise unknown("picture format", form, ("png", "svg", "pdf"))
    draw = sweep_picture if getattr(arguments, "vary", None) else picture
    return report(arguments, layout, lambda found: write_bytes(arguments.plot, draw(found, form)))
