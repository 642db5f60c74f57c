// Every string comes from the data, already translated.
#import "brand.typ": issuer-block
#import "lettering.typ": breakable, fonts
#import "return-page.typ": return-page
#import "slip.typ": slip-page
#let data = json(bytes(sys.inputs.data))
#let muted = rgb("#57534e")
#let rule = 0.4pt + rgb("#d6d3d1")

#set document(title: data.title + " " + data.number)

// One bill, or several with a title of their own.
#for d in data.at("bills", default: (data,)) [
  #let accent = rgb(d.brand.accent)
  #set text(font: fonts, size: 9pt, lang: d.language, cjk-latin-spacing: none)
  #set page(paper: "a4", margin: (x: 17mm, y: 15mm), footer: context text(7pt, muted)[
    #d.number #h(1fr) #counter(page).display("1 / 1", both: true)
  ])
  #show heading: it => block(above: 13pt, below: 6pt, text(10.5pt, accent, it.body))
  #set table(stroke: (_, _) => (bottom: rule), inset: (x: 3pt, y: 4pt))

  #for warning in d.warnings {
    block(width: 100%, inset: 6pt, stroke: 0.8pt + accent, text(8pt, accent, warning))
  }

  #text(16pt, d.title) #h(1fr) #text(10pt, d.subtitle)
  #v(-7pt)
  #line(length: 100%, stroke: 1.2pt + accent)

  #grid(
    columns: (3fr, 2fr),
    gutter: 10mm,
    [#text(muted, breakable(d.address)) \ #v(1pt) #text(13pt, breakable(d.recipient))],
    issuer-block(d.brand, d.issuer),
  )

  #block(fill: rgb(d.brand.tint), inset: 10pt, radius: 3pt, grid(
    columns: d.headline.map(_ => 1fr),
    row-gutter: 7pt,
    align: bottom,
    ..d.headline.map(pair => text(8pt, muted, pair.first())),
    ..d.headline.enumerate().map(((n, pair)) => text(if n == 0 { 18pt } else { 12pt }, pair.last())),
  ))

  #grid(
    columns: (88mm, 1fr),
    gutter: 8mm,
    table(
      columns: (auto, 1fr),
      ..d.facts.map(((label, value)) => (text(muted, label), value)).flatten(),
    ),
    [
      #table(
        columns: (1fr, auto),
        align: (left, right),
        table.header(table.cell(colspan: 2, text(accent, d.items_title))),
        ..d.items.flatten(),
        ..if d.sundries.len() > 0 {
          (..d.subtotal, table.cell(colspan: 2, text(accent, d.sundries_title)), ..d.sundries.flatten())
        },
        table.hline(stroke: 0.9pt),
        ..d.totals.flatten(),
      )
      #for note in d.notes { par(text(7.5pt, muted, note)) }
    ],
  )

  = #d.working_title
  #set text(7.5pt)
  #text(muted, d.terms)
  #table(
    columns: (42mm, 1fr, 24mm, 33mm),
    align: (left, left, right, left),
    inset: (x: 3pt, y: 3.2pt),
    table.header(..d.working_headings.map(heading => text(muted, heading))),
    ..for section in d.working {
      (table.cell(colspan: 4, fill: rgb("#f5f5f4"), section.title),)
      for (label, formula, rounding, result, clause) in section.lines {
        (label, [#formula #h(3pt) #text(6.5pt, muted, rounding)], result, clause)
      }
    },
  )

  #for paper in d.returns { return-page(paper) }

  #if d.slip != none { slip-page(d.slip) }
]
