// A payment slip on a page of its own, for an invoice or a letter.
#let muted = rgb("#57534e")

#let slip-page(slip) = {
  // Four dots of a 600 dpi printer, so that no bar is rounded to another width.
  let module = 1in / 150
  let part(title, body) = block(inset: 4mm, height: 100%, width: 100%)[
    #text(11pt, title)
    #table(
      columns: (auto, 1fr),
      ..slip.facts.map(((label, value)) => (text(muted, label), value)).flatten(),
    )
    #body
  ]
  let stamp = align(bottom + right, box(width: 24mm, height: 24mm, stroke: 0.4pt, inset: 5pt, align(top + center, text(6pt, slip.stamp))))
  pagebreak(weak: true)
  set text(8pt)
  set table(stroke: (_, _) => (bottom: 0.4pt + rgb("#d6d3d1")), inset: (x: 3pt, y: 4pt))
  heading(slip.title)
  for note in slip.notes { par(note) }
  v(6mm)
  grid(
    columns: (1fr, 1fr),
    rows: 92mm,
    stroke: (dash: "dashed", thickness: 0.5pt),
    part(slip.store_copy, if slip.bars != () {
      pad(left: 3mm, top: 3mm)[
        #box(width: 288 * module, height: 11mm, for (start, width) in slip.bars {
          place(dx: start * module, rect(width: width * module, height: 11mm, fill: black))
        }) \
        #text(7pt, slip.caption.map(text).join(linebreak()))
      ]
    }),
    part(slip.customer_copy, stamp),
  )
}
