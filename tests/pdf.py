import pypdfium2


def text_of(pdf):
    """With no white space, since a line may break anywhere."""
    pages = pypdfium2.PdfDocument(bytes(pdf))
    return "".join("".join(page.get_textpage().get_text_range().split()) for page in pages)
