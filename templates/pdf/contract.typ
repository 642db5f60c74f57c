#import "contract-pages.typ": contract-pages
#import "lettering.typ": fonts
#let d = json(bytes(sys.inputs.data))

#set document(title: d.title)
#set text(font: fonts, size: 9pt)
#set page(paper: "a4", margin: 18mm, numbering: "1 / 1")
#contract-pages(d, d.brand)
