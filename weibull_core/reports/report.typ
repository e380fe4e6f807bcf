// The PDF's layout. Everything in it arrives as JSON strings, which Typst never reads as markup.
#let report = json(bytes(sys.inputs.report))
#let (ink, muted, rule, accent) = (rgb("#1c2630"), rgb("#5b6670"), rgb("#d5d9dd"), rgb("#0b6aa8"))
#let sans = "DejaVu Sans"

#set document(title: report.title)
#set text(font: ("Libertinus Serif", sans), size: 10.5pt, fill: ink, number-type: "lining")
#set par(spacing: 0.9em)
#set page(
  paper: "a4",
  margin: (x: 19mm, top: 17mm, bottom: 20mm),
  footer: context text(8.5pt, fill: muted, grid(
    columns: (1fr, auto),
    column-gutter: 2em,
    report.footer,
    if not report.is_preview { counter(page).display("1 / 1", both: true) },
  )),
)
#show heading: it => block(above: 1.7em, below: 0.9em, sticky: true, width: 100%,
  inset: (bottom: 5pt), stroke: (bottom: 0.6pt + accent), text(14pt, fill: accent, it.body))
#show raw: set text(7.8pt)
// The font's own raised digits are too small to read in a table.
#let raised = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".clusters().zip("−0123456789".clusters()).to-dict()
#let powers(words) = {
  show regex("×10[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+"): it => box("×10" + super(typographic: false, size: 0.75em,
    it.text.clusters().slice(3).map(digit => raised.at(digit)).join()))
  words
}

#let small(body) = text(9pt, fill: muted, body)
#let label(title) = if title != "" { block(sticky: true, below: 0.55em, strong(title)) }
#let caption(words) = if words != "" { block(above: 0.6em, small(words)) }
#let boxed(colour, body) = block(width: 100%, fill: colour.lighten(91%), spacing: 0.8em,
  stroke: (left: 2pt + colour), inset: (x: 8pt, y: 6pt), body)

#let levels = (info: accent, warning: rgb("#c47a00"), error: rgb("#c0392b"))

#let tabulate(item) = layout(room => {
  let head = if item.columns.any(name => name != "") {
    (table.header(..item.columns.map(name => text(weight: "semibold", fill: muted, name))),)
  } else { () }
  let last = item.columns.len() - 1
  // A number never wraps.
  let cells = item.rows.map(row => row.zip(item.numeric).map(((cell, is-number)) => {
    if is-number and cell.len() < 24 { cell.replace(" ", "\u{a0}") } else { cell }
  }))
  let sized(size, gap) = text(size, number-width: "tabular", table(
    columns: item.columns.len(),
    align: (x, y) => (if item.numeric.at(x) { right } else { left })
      + (if y == 0 and head != () { bottom } else { top }),
    inset: (x, y) => (left: if x == 0 { 0pt } else { gap }, right: if x == last { 0pt } else { gap }, y: 4pt),
    stroke: (x, y) => (bottom: 0.4pt + rule),
    ..head,
    ..cells.flatten(),
  ))
  let roomy = sized(9.8pt, 7pt)
  let fits = last < 4 or measure(roomy).width <= room.width
  powers(if fits { roomy } else if last < 7 { sized(9pt, 5pt) } else { sized(8.6pt, 3.5pt) })
})

#let show-block(item) = {
  if item.kind == "lead" {
    block(above: 1.4em, below: 0.8em, sticky: true, text(12.5pt, weight: "semibold", item.text))
  } else if item.kind == "text" {
    par(if item.small { small(item.text) } else { item.text })
  } else if item.kind == "notice" {
    boxed(levels.at(item.level), text(9.8pt, item.text))
  } else if item.kind == "formula" {
    block(image(bytes(item.svg), format: "svg", alt: item.text))
  } else if item.kind == "code" {
    boxed(muted, raw(item.text, lang: "python", block: true))
  } else {
    block(spacing: 1.3em, breakable: item.kind == "table" and item.rows.len() > 14, {
      label(item.title)
      if item.kind == "table" { tabulate(item) } else {
        image(bytes(item.svg), format: "svg", width: 100%, alt: item.title)
      }
      caption(item.caption)
    })
  }
}

#block(below: 0.9em, text(20pt, weight: "bold", report.title))
#block(width: 100%, inset: (bottom: 7pt), stroke: (bottom: 1pt + accent), text(fill: muted, report.subtitle))
#if report.notes != "" { block(below: 1.4em, emph(report.notes)) }
#for item in report.summary { show-block(item) }

#if report.sections != () { pagebreak() }
#for section in report.sections {
  heading(section.title)
  for item in section.blocks { show-block(item) }
}
