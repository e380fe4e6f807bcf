// The PDF's layout. Everything in it arrives as JSON strings, which Typst never reads as markup.
#let report = json(bytes(sys.inputs.report))
#let (ink, muted, rule, accent) = (rgb("#1c2630"), rgb("#5b6670"), rgb("#d5d9dd"), rgb("#0b6aa8"))
#let levels = (info: accent, warning: rgb("#c47a00"), error: rgb("#c0392b"))
#let margin = (x: 19mm, top: 17mm, bottom: 20mm)
#let (page-width, page-height) = (210mm - 2 * margin.x, 297mm - margin.top - margin.bottom)

// The first page has the title at its head, so its foot lists the contents instead.
#let footer = context {
  set text(8.5pt, fill: muted)
  let entries = query(heading).map(it => {
    box(link(it.location())[#it.body~#text(fill: accent, str(it.location().page()))])
  })
  let named = if here().page() == 1 { entries } else { (report.short_title,) }
  grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    (..named, box(report.product)).join(" · "),
    if not report.is_preview { counter(page).display("1 / 1", both: true) },
  )
}

#set document(title: report.title)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, fill: ink, number-type: "lining")
#set par(spacing: 0.9em)
#set page(paper: "a4", margin: margin, footer: footer)
#show heading: it => block(above: 1.7em, below: 0.9em, sticky: true, width: 100%,
  inset: (bottom: 5pt), stroke: (bottom: 0.6pt + accent), text(14pt, fill: accent, it.body))
#show raw: set text(7.8pt)
// The font's own raised digits are too small to read.
#let raised = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".clusters().zip("−0123456789".clusters()).to-dict()
#show regex("[−0-9.)]*×10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+"): it => {
  let (figure, power) = it.text.split("×10")
  let digits = power.clusters().map(digit => raised.at(digit)).join()
  box(figure + "×10" + super(typographic: false, size: 0.75em, digits))
}

#let small(body) = text(9pt, fill: muted, body)
#let boxed(colour, body, ..options) = block(width: 100%, fill: colour.lighten(91%), spacing: 0.8em,
  stroke: (left: 2pt + colour), inset: (x: 8pt, y: 6pt), ..options, body)

// Tables

#let (table-size, table-gap) = (9.8pt, 14pt)
#let table-text = text.with(number-width: "tabular")
#let column-name = text.with(weight: "semibold", fill: muted)

// Each column's width: with all wrapped that may be, with only its name wrapped, and with nothing.
#let column-needs(item) = item.columns.enumerate().map(((x, name)) => {
  let widest(pieces) = measure(table-text(table-size, stack(..pieces))).width + 0.1pt
  let cells = item.rows.map(row => row.at(x)).dedup()
  let words(cell) = cell.split(" ").map(word => {
    if "\u{200b}" in word { word.clusters().slice(0, 24).join() } else { word }
  })
  let name-words = words(name).map(column-name)
  let pieces = cells.map(cell => if item.numeric.at(x) { cell } else { words(cell) }).flatten()
  (
    least: widest(name-words + pieces),
    body: widest(name-words + cells),
    most: widest((column-name(name), ..cells)),
  )
})

#let total(needs, kind, gap) = needs.map(need => need.at(kind)).sum() + gap * (needs.len() - 1)

// A crowded table gives up its gaps, then some size, then wraps. A number never wraps.
#let fitted(needs, width) = {
  let gap = if total(needs, "most", table-gap) <= width { table-gap } else { 0.65 * table-gap }
  let zoom = calc.clamp(width / total(needs, "body", gap), 0.86, 1)
  zoom = calc.min(zoom, width / total(needs, "least", gap))
  let (low, high) = if zoom == 1 { ("body", "most") } else { ("least", "body") }
  let (narrow, wide) = (total(needs, low, gap), total(needs, high, gap))
  let share = calc.clamp((width / zoom - narrow) / calc.max(wide - narrow, 0.01pt), 0, 1)
  let widths = needs.map(need => zoom * (need.at(low) + share * (need.at(high) - need.at(low))))
  (zoom * table-size, zoom * gap, widths)
}

#let tabulate(item, width) = context {
  let (size, gap, widths) = fitted(column-needs(item), width)
  let (count, last) = (item.rows.len(), widths.len() - 1)
  // The title and the caption are rows, so that they stay with a table that breaks.
  let across(body, ..options) = table.cell(stroke: none, align: left, ..options,
    box(width: width, text(number-width: "proportional", body)))
  let head = ()
  if item.title != "" {
    head.push(across(text(10.5pt, strong(item.title)), colspan: last + 2, inset: (top: 0pt, bottom: 3pt)))
  }
  if item.columns.any(name => name != "") {
    head += item.columns.map(name => table.cell(align: bottom, column-name(name))) + (none,)
  }
  // A cell in an unseen last column ties rows together, so that no page holds just one or two.
  let tie(rows) = (table.cell(rowspan: rows, breakable: false, stroke: none, none),)
  let has-caption = item.caption != ""
  let body = item.rows.enumerate().map(((y, row)) => row + {
    if count < 6 or (y > 2 and y < count - 3) { (none,) }
    else if y == 0 { tie(3) }
    else if y == count - 3 { tie(3 + int(has-caption)) }
  })
  let foot = across(small(item.caption), colspan: last + 1, inset: (top: 6pt, bottom: 0pt))
  table-text(size, table(
    columns: widths.enumerate().map(((x, each)) => each + gap * int(x < last)) + (0pt,),
    align: (x, y) => if item.numeric.at(x, default: false) { right } else { left },
    inset: (x, y) => (left: 0pt, right: gap * int(x < last), y: if count > 14 { 3.2pt } else { 4pt }),
    stroke: (x, y) => (bottom: 0.4pt + rule),
    ..if head != () { (table.header(..head),) },
    ..body.flatten(),
    ..if has-caption { (foot,) },
  ))
}

// Blocks

#let show-block(item, sticky: false) = {
  if item.kind == "lead" {
    block(above: 1.4em, below: 0.8em, sticky: sticky, text(12.5pt, weight: "semibold", item.text))
  } else if item.kind == "text" {
    block(sticky: sticky, if item.small { small(item.text) } else { item.text })
  } else if item.kind == "notice" {
    boxed(levels.at(item.level), text(9.8pt, item.text), sticky: sticky, breakable: item.text.len() > 2000)
  } else if item.kind == "formula" {
    block(sticky: sticky, image(bytes(item.svg), format: "svg", alt: item.text))
  } else if item.kind == "code" {
    context {
      let code = raw(item.text, lang: "python", block: true)
      let height = measure(boxed(muted, code), width: page-width).height
      boxed(muted, code, breakable: height > 0.9 * page-height)
    }
  } else if item.kind == "pair" {
    block(spacing: 1.3em, breakable: false,
      grid(columns: (1fr, 1fr), gutter: 16pt, ..item.charts.map(show-block)))
  } else if item.kind == "table" {
    block(spacing: 1.4em, breakable: item.rows.len() > 14, tabulate(item, page-width))
  } else {
    block(spacing: 1.3em, breakable: false, {
      if item.title != "" { block(below: 0.55em, strong(item.title)) }
      if item.svg != "" { image(bytes(item.svg), format: "svg", width: 100%, alt: item.title) }
      if item.caption != "" { block(above: 0.6em, small(item.caption)) }
    })
  }
}

#let half-width = (page-width - 16pt) / 2
#let is-small-table(item) = (
  item.kind == "table" and item.rows.len() < 7
    and total(column-needs(item), "most", 0.65 * table-gap) <= half-width
)

// A passage stays on one page. Small tables that follow each other stand in pairs.
#let show-passages(passages) = context {
  let rest = passages.filter(passage => passage != ()).rev()
  while rest != () {
    let (..words, item) = rest.pop()
    for each in words { show-block(each, sticky: true) }
    if rest != () and is-small-table(item) and is-small-table(rest.last().first()) {
      // A blank title keeps the rows of the two level.
      let pair = (item, rest.pop().first()).map(each => {
        tabulate(each + (title: each.title + "\u{a0}"), half-width)
      })
      block(spacing: 1.4em, breakable: false, grid(columns: (1fr, 1fr), gutter: 16pt, ..pair))
    } else {
      show-block(item)
    }
  }
}

// Pages

#let first-page(notes) = {
  let letters = report.title.clusters().len()
  block(below: 0.9em, text(if letters < 50 { 20pt } else if letters < 130 { 16pt } else { 13pt },
    weight: "bold", report.title))
  block(width: 100%, inset: (bottom: 7pt), stroke: (bottom: 1pt + accent), text(fill: muted, report.subtitle))
  if notes != "" { block(below: 1.4em, emph(notes)) }
  for item in report.summary { show-block(item) }
}

// The height that is left for the plot, as a share of its width. The writer asks before it draws.
#context {
  let room(notes) = (page-height - 1em.to-absolute() - measure(first-page(notes), width: page-width).height) / page-width
  [#metadata((with_notes: room(report.notes), without_notes: room(""))) <room>]
}
#first-page(report.notes)

#if report.sections != () { pagebreak() }
#for (number, section) in report.sections.enumerate(start: 1) {
  heading(section.title)
  let body = show-passages(section.passages)
  if number < report.sections.len() { body } else {
    // The record stays whole, or its code would often have the last page to itself.
    context block(width: 100%, breakable: measure(body, width: page-width).height > 0.7 * page-height, body)
  }
}
