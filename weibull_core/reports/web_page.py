"""The report as one HTML file with interactive charts, which loads nothing else."""

import base64
import json
from html import escape

from plotly.offline import get_plotlyjs

from weibull_core.charts.style import CONFIG
from weibull_core.reports import html_table
from weibull_core.reports.blocks import Block, Chart, Code, Formula, Lead, Notice, Table, Text
from weibull_core.reports.drawing.formula import formula_svg
from weibull_core.reports.layout import answer_first
from weibull_core.reports.report import PRODUCT, Report

# The browser itself then refuses any request, whatever a script may try.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)
_LONG_TITLE = 80
_STYLE = f"""
body {{ font: 16px/1.5 system-ui, sans-serif; color: #1c2630; background: #fff; margin: 0 auto;
  max-width: 58rem; padding: 2rem 1.5rem 3rem; overflow-wrap: break-word; }}
h1 {{ font-size: 1.9rem; line-height: 1.2; margin: 0 0 .4rem; }}
h1.long {{ font-size: 1.35rem; }}
h2 {{ color: #0b6aa8; font-size: 1.35rem; border-bottom: 1px solid; margin-top: 2.8rem; }}
header {{ border-bottom: 2px solid #0b6aa8; padding-bottom: .7rem; }}
header p {{ color: #5b6670; margin: 0 0 .4rem; }}
nav a {{ color: #0b6aa8; font-size: .9rem; margin-right: 1.1rem; display: inline-block; }}
footer, .small {{ color: #5b6670; font-size: .87rem; }}
footer {{ margin-top: 3rem; }}
figure {{ margin: 1.5rem 0; break-inside: avoid; }}
figcaption {{ margin-top: .6rem; }}
figure > b {{ font-weight: 600; }}
.wb-table + p:not(.wb-caption) {{ margin-top: 1.5rem; }}
.notes, .text {{ white-space: pre-wrap; }}
.lead {{ font-size: 1.2rem; font-weight: 600; line-height: 1.35; }}
.formula {{ zoom: 1.3; max-width: 100%; }}
.notice, pre {{ border-left: 3px solid; padding: .55rem .8rem; }}
.info {{ border-color: #0b6aa8; background: #e9f2f7; }}
.warning {{ border-color: #c47a00; background: #faf3e8; }}
.error {{ border-color: #c0392b; background: #f9edec; }}
pre {{ border-color: #5b6670; background: #f1f4f7; font-size: .85rem; overflow: auto; }}
{html_table.STYLE}
.wb-table {{ margin-top: 1.5rem; max-height: none; }}
.wb-table td:not(.number, .short, :last-child) {{ max-width: 28vw; }}
.wb-table:has(td:nth-child(9)) table {{ font-size: .86em; }}
.wb-table:has(td:nth-child(9)) :is(th, td):not(:last-child) {{ padding-right: .7rem; }}
.wb-table:has(td:nth-child(9)) td.number {{ white-space: normal; }}
@page {{ margin: 15mm; }}
@media print {{
  /* A chart keeps the width it had on screen, so the whole page is scaled to the paper. */
  body {{ width: 58rem; padding: 0; zoom: .72; print-color-adjust: exact; }}
  nav, .modebar-container {{ display: none; }}
  section:first-of-type {{ break-before: page; }}
  h2, .lead, .text, p:has(.formula) {{ break-after: avoid; }}
  .wb-caption {{ break-before: avoid; }}
  p, pre, tr, .wb-table:not(:has(tr:nth-child(20))) {{ break-inside: avoid; }}
  .wb-table {{ overflow: visible; }}
  pre {{ white-space: pre-wrap; }}
}}
"""
_DRAW = f"""
for (const place of document.querySelectorAll(".chart")) {{
  const figure = JSON.parse(place.dataset.figure);
  figure.layout.font = {{ family: "system-ui, sans-serif", ...figure.layout.font }};
  Plotly.newPlot(place, figure.data, figure.layout, {json.dumps(CONFIG | {"responsive": True})});
}}
"""


def write(report: Report) -> bytes:
    report = answer_first(report)
    numbered = list(enumerate(report.sections, 1))
    links = "".join(f'<a href="#part-{n}">{escape(each.title)}</a>' for n, each in numbered)
    size = ' class="long"' if len(report.title) > _LONG_TITLE else ""
    notes = f'<p class="notes">{escape(report.notes)}</p>' if report.notes else ""
    sections = "\n".join(
        f'<section id="part-{n}"><h2>{escape(each.title)}</h2>\n{_blocks(each.blocks)}</section>'
        for n, each in numbered
    )
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(report.title)}</title><style>{_STYLE}</style></head>
<body><header><h1{size}>{escape(report.title)}</h1><p>{escape(report.subtitle)}</p>
<nav>{links}</nav></header>
<main>{notes}<noscript><p class="notice info">The charts need JavaScript.</p></noscript>
{_blocks(report.summary.blocks)}
{sections}</main>
<footer>{PRODUCT}</footer>
<script>{get_plotlyjs()}</script>
<script>{_DRAW}</script>
</body></html>
""".encode()


def _blocks(blocks: tuple[Block, ...]) -> str:
    return "\n".join(map(_block, blocks))


def _block(block: Block) -> str:
    match block:
        case Lead(text):
            return f'<p class="lead">{escape(text)}</p>'
        case Text(text, small):
            return f'<p class="{"small" if small else "text"}">{escape(text)}</p>'
        case Notice(text, level):
            return f'<p class="notice {level}">{escape(text)}</p>'
        case Formula(text, latex):
            if (svg := formula_svg(latex)) is None:
                return _block(Text(text))
            source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
            return f'<p><img class="formula" alt="{escape(text)}" src="{source}"></p>'
        case Table():
            return html_table.table_html(block)
        case Chart(title, figure, caption):
            return (
                f'<figure><b>{escape(title)}</b><div class="chart" '
                f'data-figure="{escape(figure.to_json())}"></div>'
                f'<figcaption class="small">{escape(caption)}</figcaption></figure>'
            )
        case Code(text):
            return f"<pre><code>{escape(text)}</code></pre>"
