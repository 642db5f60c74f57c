// One page for each letter. Every string comes from the data, already translated.
#import "brand.typ": issuer-block
#import "contract-pages.typ": contract-pages
#import "lettering.typ": breakable, fonts
#import "slip.typ": slip-page
#let letters = json(bytes(sys.inputs.data)).letters

#set document(title: letters.first().title)
#set text(font: fonts, size: 10.5pt, lang: "ja", cjk-latin-spacing: none)
#set page(paper: "a4", margin: (x: 22mm, y: 18mm))
#set par(leading: 0.9em)

#for letter in letters {
  let accent = rgb(letter.brand.accent)
  pagebreak(weak: true)
  // The address falls in the window of a 長形3号 envelope.
  grid(
    columns: (90mm, 1fr),
    rows: 48mm,
    [#letter.address.map(breakable).join(linebreak()) \ #v(2pt) #text(13pt, breakable(letter.recipient))],
    text(9pt, issuer-block(letter.brand, (letter.date, ..letter.issuer))),
  )
  align(center, text(16pt, letter.title))
  line(length: 100%, stroke: 1pt + accent)
  {
    // So that a letter with price tables still fits its sheet.
    let long = letter.paragraphs.len() > 10
    set text(9pt) if long
    set par(spacing: 0.8em, leading: 0.7em) if long
    for words in letter.paragraphs { par(words) }
  }
  table(
    columns: (45mm, 1fr),
    stroke: (_, _) => (bottom: 0.4pt + gray),
    inset: (x: 3pt, y: 7pt),
    ..letter.facts.flatten(),
  )
  text(8pt, accent, letter.warning)
  for enclosure in letter.at("enclosures", default: ()) {
    set page(margin: 18mm)
    contract-pages(enclosure, letter.brand)
  }
  for slip in letter.at("slips", default: ()) {
    set page(margin: (x: 17mm, y: 15mm))
    slip-page(slip)
  }
}
