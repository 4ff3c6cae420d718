// Lays out the blocks of document.py. Every string is set as text, and none is evaluated.
#let report = json("report.json")
#let (ink, faint, red) = (luma(20), luma(95), rgb("#a3150f"))
#let margin(name) = report.margins.at(name, default: "")
#let alert(words) = text(weight: "bold", fill: red, words)
#let cell(value) = if type(value) == str { value } else { alert(value.alert) }

#set document(title: report.title, date: none)
#set text(font: "Libertinus Serif", size: 10pt, fill: ink, number-width: "tabular", ligatures: false)
#set page(
  paper: "us-letter",
  margin: (x: 0.8in, top: 0.95in, bottom: 0.95in),
  header: grid(
    columns: (1fr, auto),
    column-gutter: 1em,
    text(size: 8.5pt, fill: faint, margin("running_title")),
    text(size: 9.5pt, alert(margin("warning"))),
  ),
  footer: context text(size: 7.5pt, fill: faint, grid(
    columns: (1fr, auto),
    [#margin("software") \ #margin("head")],
    counter(page).display("1 / 1", both: true),
  )),
)
#set heading(numbering: (first, ..rest) => if rest.pos() == () [#first#h(0.4em)])
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 1): set block(above: 1.9em, below: 0.8em)
#show heading.where(level: 2): it => block(above: 1.4em, below: 0.6em, sticky: true, text(size: 10.5pt, it.body))

#let ruled(block) = {
  set text(size: 8.5pt * block.scale)
  set table.cell(breakable: block.tall_rows)
  table(
    columns: block.widths.map(width => width * 1fr),
    align: (x, y) => (if block.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => if block.numeric.at(x) { (left: 0pt, right: 0.6em, y: 2.8pt) } else { (left: 0.7em, right: 0pt, y: 2.8pt) },
    stroke: none,
    fill: (x, y) => if y > 0 and calc.even(y) { luma(244) },
    table.header(
      table.hline(stroke: 0.6pt),
      ..block.headings.map(words => text(weight: "bold", words)),
      table.hline(stroke: 0.3pt),
    ),
    ..block.cells.map(cell),
    table.hline(stroke: 0.6pt),
  )
}

#text(size: 9pt, fill: faint, tracking: 0.08em, upper[Source test data package])
#block(above: 0.8em, below: 1em, text(size: 19pt, weight: "bold", report.title))

#for each in report.blocks {
  if each.kind == "heading" {
    if each.new_page { pagebreak(weak: true) }
    heading(level: each.level, each.text)
  } else if each.kind == "text" {
    par(cell(each.text))
  } else if each.kind == "caption" {
    block(sticky: true, below: 0.7em, text(size: 9pt, fill: faint, each.text))
  } else if each.kind == "facts" {
    block(breakable: each.rows.len() > 5, grid(
      columns: (1.7in, 1fr),
      gutter: 0.6em,
      ..each.rows.map(((name, fact)) => (text(fill: faint, cell(name)), cell(fact))).flatten(),
    ))
  } else if each.kind == "table" {
    block(breakable: each.breakable, ruled(each))
  } else if each.kind == "equation" {
    block(breakable: false, above: 1.1em)[
      #show regex("_[A-Za-z0-9]+"): it => sub(typographic: false, it.text.slice(1))
      #strong(each.name) #h(1fr) #text(size: 9pt, fill: faint, each.source)
      #block(above: 0.6em, inset: (left: 1.2em), grid(
        columns: 2,
        gutter: 0.5em,
        ..each.steps.map(step => ([=], step)).flatten(),
      ))
    ]
  } else if each.full_page {
    image(each.name, page: each.page, width: 100%, height: 8.1in, fit: "contain")
  } else {
    image(each.name, width: 100%)
  }
}
