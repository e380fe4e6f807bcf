"""A table as HTML, the same on a page and in a report."""

from html import escape

from weibull_core.reports.blocks import Table, cell_text
from weibull_core.reports.layout import numeric_columns

_SHORT = 16
STYLE = """
.wb-table { overflow: auto; max-height: 44rem; }
/* Some systems hide scroll bars, and a table that is cut off then looks whole. */
.wb-table::-webkit-scrollbar { width: .5rem; height: .5rem; }
.wb-table::-webkit-scrollbar-thumb { background: rgba(132, 141, 150, .6); border-radius: .25rem; }
.wb-table table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
.wb-table caption { caption-side: top; text-align: left; font-weight: 600; color: inherit;
  padding: 0 0 .3rem; white-space: nowrap; }
.wb-table th, .wb-table td { padding: .3rem 1.6rem .3rem 0; text-align: left; vertical-align: top;
  border-bottom: 1px solid rgba(132, 141, 150, .3); }
.wb-table th:last-child, .wb-table td:last-child { padding-right: 0; }
.wb-table th { font-weight: 600; font-size: .9em; opacity: .75; vertical-align: bottom; }
.wb-table .number { text-align: right; }
.wb-table td.number, .wb-table td.short { white-space: nowrap; }
@media (max-width: 1100px) {
  .wb-table { font-size: .9em; }
  .wb-table th, .wb-table td { padding-right: .8rem; }
  .wb-table:has(td:nth-child(10)) table { font-size: .9em; }
  .wb-table:has(td:nth-child(10)) :is(th, td):not(:last-child) { padding-right: .55rem; }
}
.wb-caption { font-size: .87em; opacity: .7; margin: .4rem 0 0; }
"""


def table_html(table: Table) -> str:
    def style_of(column: int, is_numeric: bool) -> str:
        # A narrow window would otherwise break a label such as "200 V" in two.
        is_short = all(len(cell_text(row[column])) <= _SHORT for row in table.rows)
        return ' class="number"' if is_numeric else (' class="short"' if is_short else "")

    styles = [style_of(*column) for column in enumerate(numeric_columns(table))]

    def line(tag: str, texts: list[str]) -> str:
        cells = (
            f"<{tag}{style}>{escape(text)}</{tag}>"
            for text, style in zip(texts, styles, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    title = f"<caption>{escape(table.title)}</caption>" if table.title else ""
    head = line("th", list(table.columns)) if any(table.columns) else ""
    body = "".join(line("td", [cell_text(cell) for cell in row]) for row in table.rows)
    caption = f'<p class="wb-caption">{escape(table.caption)}</p>' if table.caption else ""
    return (
        f'<div class="wb-table"><table>{title}<thead>{head}</thead><tbody>{body}</tbody></table>'
        f"</div>{caption}"
    )
