"""A chart of a curve as SVG."""

from __future__ import annotations

import math

from bddfta.report.curve_charts import LINE, MEAN, Chart
from bddfta.report.drawing.canvas import FAINT, GRID, Canvas, text_width

_LEFT, _RIGHT, _TOP, _BOTTOM = 56.0, 936.0, 30.0, 230.0
_MOST_DECADES_NAMED = 8
_GRID = {"stroke": GRID, "stroke_width": 0.6}


def chart_svg(chart: Chart) -> str:
    canvas = Canvas(_RIGHT + 64, _BOTTOM + 54)
    for band in chart.bands:
        top, bottom = _y(chart, band.high), _y(chart, band.low)
        look = {"fill": band.colour, "stroke": "none"}
        canvas.box((_LEFT + _RIGHT) / 2, top, _RIGHT - _LEFT, bottom - top, **look)
        canvas.text(_RIGHT + 8, (top + bottom) / 2 + 4, band.name, "start")
    _draw_axes(canvas, chart)
    points = " ".join(f"{_x(chart, t):.1f},{_y(chart, value):.1f}" for t, value in chart.points)
    canvas.shape("polyline", points=points, stroke=LINE, stroke_width=1.8, stroke_linejoin="round")
    dashed = {"stroke": MEAN, "stroke_width": 1.6, "stroke_dasharray": "7 4"}
    canvas.shape("path", d=f"M{_LEFT:g} {_y(chart, chart.mean):.1f} H{_RIGHT:g}", **dashed)
    key = chart.mean_text + ": the bands apply to this average" * bool(chart.bands)
    start = _RIGHT - text_width(key)
    canvas.shape("path", d=f"M{start - 36:g} 14 h29", **dashed)
    canvas.text(start, 18, key, "start", fill=MEAN)
    canvas.text(_LEFT, 18, chart.quantity.capitalize(), "start", fill=LINE, font_weight="bold")
    return canvas.svg(f"{chart.quantity.capitalize()} over the mission; {chart.mean_text}")


def _draw_axes(canvas: Canvas, chart: Chart) -> None:
    for decade in chart.decades[:: math.ceil(len(chart.decades) / _MOST_DECADES_NAMED)]:
        y = _y(chart, 10.0**decade)
        canvas.shape("path", d=f"M{_LEFT - 4:g} {y:.1f} H{_RIGHT:g}", **_GRID)
        canvas.text(_LEFT - 8, y + 4, f"1e{decade:+03d}" if decade else "1", "end")
    for tick in chart.ticks:
        x = _x(chart, tick)
        canvas.shape("path", d=f"M{x:.1f} {_TOP:g} V{_BOTTOM + 4:g}", **_GRID)
        canvas.text(x, _BOTTOM + 19, f"{tick:,g}")
    canvas.shape("path", d=f"M{_LEFT:g} {_TOP:g} V{_BOTTOM:g} H{_RIGHT:g}", stroke=FAINT)
    canvas.text((_LEFT + _RIGHT) / 2, _BOTTOM + 38, f"time in {chart.unit}", fill=FAINT)


def _x(chart: Chart, time: float) -> float:
    return _LEFT + (_RIGHT - _LEFT) * time / chart.points[-1][0]


def _y(chart: Chart, value: float) -> float:
    share = (math.log10(value) - chart.decades[0]) / (len(chart.decades) - 1)
    return _BOTTOM - (_BOTTOM - _TOP) * share
