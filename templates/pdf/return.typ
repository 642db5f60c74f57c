#import "lettering.typ": fonts
#import "return-page.typ": return-page
#let d = json(bytes(sys.inputs.data))

#set document(title: d.title + " " + d.number)
#set text(font: fonts, lang: "ja", cjk-latin-spacing: none)
#set page(paper: "a4", margin: (x: 17mm, y: 15mm))

#return-page(d)
