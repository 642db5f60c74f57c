// Paper bills, one A4 sheet each. Every string comes from the data, already translated.
// Folded in three at the marks, the address shows in the window of a 長3 envelope.
#import "brand.typ": issuer-block
#import "lettering.typ": breakable, fonts
#let data = json(bytes(sys.inputs.data))
#let muted = rgb("#57534e")
#let rule = 0.4pt + rgb("#d6d3d1")
#let (left-edge, width, panel) = (15mm, 180mm, 99mm)

#set document(title: data.title)
#set page(paper: "a4", margin: 0pt)
// The font treats all its scripts alike. Without one named, text is cut and shaped at each change.
#set text(font: fonts, size: 8.5pt, lang: "ja", script: "hani", cjk-latin-spacing: none)
#set par(leading: 4.5pt, spacing: 5pt)

// Shrinks what is too long for its place, so that a bill never takes a second sheet.
#let fitted(wide, high, body) = context {
  let factor = 1.0
  while measure(block(width: wide / factor, body)).height * factor > high { factor *= 0.95 }
  scale(factor * 100%, origin: top + left, reflow: true, block(width: wide / factor, body))
}
#let at(x, y, wide, high, body, fit: false) = place(dx: x, dy: y, {
  if fit { fitted(wide, high, body) } else { block(width: wide, body) }
})
// A grid costs five times what two paragraphs do, so it is only for rows that may wrap.
#let pitch = 4.6mm
#let ruled(count, wide) = place(curve(stroke: rule, ..for n in range(count) {
  (curve.move((0pt, (n + 1) * pitch)), curve.line((wide, 0pt), relative: true))
}))
#let column(words, ink, side, x) = {
  set text(ink, top-edge: 0pt, bottom-edge: 0pt)
  set par(leading: pitch, linebreaks: "simple")
  place(top + side, dx: if side == left { x + 2pt } else { -2pt }, dy: 3.4mm, words.join("\n"))
}
#let rows(pairs, columns, inks, side: left, wraps: false) = if wraps {
  grid(
    columns: columns.map(wide => wide / 1mm * 1fr),
    inset: (x: 2pt, y: 3.4pt),
    align: (left, side),
    stroke: (_, _) => (bottom: rule),
    ..pairs.map(pair => pair.map(breakable).zip(inks).map(((words, ink)) => text(ink, words))).flatten(),
  )
} else {
  block(width: columns.sum(), height: pairs.len() * pitch, {
    // Typst lays out a block once, however many sheets have it.
    place(block(width: 100%, {
      ruled(pairs.len(), columns.sum())
      column(pairs.map(array.first), inks.first(), left, 0pt)
    }))
    column(pairs.map(array.last), inks.last(), side, columns.first())
  })
}

// What is the same on all of a retailer's sheets.
#let form(brand) = {
  for y in (panel, 2 * panel) { place(dx: 5mm, dy: y, line(length: 4mm, stroke: 0.3pt)) }
  place(dx: left-edge, dy: 72mm, line(length: width, stroke: 1.2pt + rgb(brand.accent)))
  place(dx: left-edge, dy: 75mm, rect(width: width, height: 19mm, radius: 3pt, fill: rgb(brand.tint)))
  at(left-edge, 191mm, width, 4mm, text(7pt, muted, data.working))
}

#let addressee(d) = [
  #text(10pt, d.postcode) \ #text(10pt, breakable(d.address))
  #block(above: 9pt, text(12pt, breakable(d.recipient)))
]

#let headline(pairs) = for (n, (label, value)) in pairs.enumerate() {
  let x = left-edge + 4mm + n * (width - 8mm) / pairs.len()
  place(dx: x, dy: 78.5mm, text(8pt, muted, label))
  place(bottom + left, dx: x, dy: 90mm - 3 * panel, text(if n == 0 { 18pt } else { 12pt }, value))
}

#let details(d, accent) = {
  let sums(pairs, ink: black) = if pairs != () {
    rows(pairs, (62mm, 24mm), (ink, ink), side: right, wraps: d.is_long)
  }
  let title(words) = sums(((words, ""),), ink: accent)
  let items = (title(d.items_title), sums(d.items))
  if d.sundries != () {
    items += (if d.subtotal != () { sums((d.subtotal,)) }, title(d.sundries_title), sums(d.sundries))
  }
  // Text that is shrunk has a wider place, which the two halves share.
  let half(body) = if d.is_long { block(width: 50% - 4mm, body) } else { body }
  let above-totals = line(length: if d.is_long { 100% } else { 86mm }, stroke: 0.9pt)
  stack(
    dir: ltr,
    spacing: 8mm,
    half(rows(d.facts, (30mm, 56mm), (muted, black), wraps: d.is_long)),
    half(stack(..items.filter(each => each != none), above-totals, sums(d.totals))),
  )
  v(2mm)
  for warning in d.warnings { block(spacing: 5pt, text(7.5pt, accent, warning)) }
  for note in d.notes { block(spacing: 5pt, text(7.5pt, muted, note)) }
}

#let slip-form(titles, stamp) = {
  let dashed = (dash: "dashed", thickness: 0.5pt)
  place(dy: 2 * panel + 3mm, line(length: 100%, stroke: dashed))
  place(dx: 105mm, dy: 2 * panel + 3mm, line(length: panel - 3mm, angle: 90deg, stroke: dashed))
  for (x, title) in (left-edge, 111mm).zip(titles) { place(dx: x, dy: 208mm, text(11pt, title)) }
  place(dx: 171mm, dy: 262mm, box(width: 24mm, height: 24mm, stroke: 0.4pt, inset: 5pt, {
    align(top + center, text(6pt, stamp))
  }))
}

#let slip(s, is-long) = {
  // Four dots of a 600 dpi printer, so that no bar is rounded to another width.
  let module = 1in / 150
  let facts = rows(s.facts, (32mm, 52mm), (muted, black), wraps: is-long)
  slip-form((s.title + "（" + s.store_copy + "）", s.customer_copy), s.stamp)
  for x in (left-edge, 111mm) { at(x, 214mm, 84mm, 42mm, facts, fit: is-long) }
  at(111mm, 262mm, 56mm, 24mm, text(7.5pt, s.notes.join(" ")))
  if s.bars != "" {
    let frame = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 288 1' preserveAspectRatio='none'>"
    let bars = bytes(frame + "<path d='" + s.bars + "'/></svg>")
    place(dx: 120 * module, dy: 263mm, image(bars, format: "svg", width: 288 * module, height: 11mm, fit: "stretch"))
    place(dx: 120 * module, dy: 276mm, text(7pt, s.caption.join("\n")))
  }
}

#for d in data.sheets {
  let brand = data.brands.at(d.retailer)
  pagebreak(weak: true)
  form(brand)
  at(27mm, 20mm, 78mm, 31mm, addressee(d), fit: d.is_long)
  at(120mm, 15mm, 75mm, 42mm, issuer-block(brand, d.issuer), fit: d.is_long)
  at(left-edge, 64.5mm, width, 7mm, text(16pt, d.title))
  at(left-edge, 66.5mm, width, 5mm, align(right, text(10pt, d.subtitle)))
  headline(d.headline)
  at(left-edge, 103mm, width, 86mm, details(d, rgb(brand.accent)), fit: d.is_long)
  if d.slip != none { slip(d.slip, d.is_long) }
  if d.payment != () {
    at(left-edge, 208mm, width, 70mm, {
      block(below: 9pt, text(11pt, rgb(brand.accent), data.payment_title))
      for each in d.payment { par(each) }
    })
  }
}
