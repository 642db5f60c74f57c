// A contract document, alone or enclosed with a letter. Every string comes from the data.
#import "brand.typ": issuer-block
#import "lettering.typ": fonts
#let contract-pages(d, brand) = {
  let accent = rgb(brand.accent)
  let lines(each) = each.map(text).join(linebreak())
  set text(font: fonts, size: 9pt, lang: "ja", cjk-latin-spacing: none)
  set par(leading: 0.65em)

  text(8pt, accent, d.warning)
  parbreak()
  text(14pt, d.title)
  line(length: 100%, stroke: 1pt + accent)
  grid(
    columns: (1fr, 1fr),
    text(13pt, d.recipient), issuer-block(brand, (d.date, ..d.issuer)),
  )

  // The law asks for red type of at least 8 points, in a red frame.
  if d.cooling_off != "" {
    block(width: 100%, inset: 8pt, stroke: 1pt + red, text(red, d.cooling_off))
  }

  table(
    columns: (42mm, 1fr),
    stroke: (_, _) => (bottom: 0.4pt + gray),
    inset: (x: 3pt, y: 5pt),
    ..d.items.map(((label, words)) => (text(label), lines(words))).flatten(),
  )
}
