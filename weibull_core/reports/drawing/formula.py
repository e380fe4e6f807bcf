"""A LaTeX formula as an SVG of outlines, which needs no font where it is shown."""

from functools import lru_cache

from matplotlib.figure import Figure

from weibull_core.reports.drawing.canvas import drawing, picture


@lru_cache(maxsize=64)
def formula_svg(latex: str) -> str | None:
    """None for LaTeX that Matplotlib cannot set. The formula's plain text then serves."""
    source = latex.replace(r"\frac", r"\dfrac")
    with drawing(**{"svg.fonttype": "path"}):
        figure = Figure()
        figure.text(0, 0, f"${source}$", parse_math=True, size=12)
        try:
            drawn = picture(figure, "svg", bbox_inches="tight", pad_inches=0.02, transparent=True)
        except ValueError:
            return None
    return drawn.decode()
