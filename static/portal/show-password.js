// Adds a button that shows what was typed to each password field. The forms work without it.
{
  const { show, hide } = document.currentScript.dataset;
  for (const field of document.querySelectorAll("input[type=password]")) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "link" });
    const reveal = (shown) => {
      field.type = shown ? "text" : "password";
      button.textContent = shown ? hide : show;
    };
    // A browser may send a text field to its spelling service, or remember it once it is sent.
    field.spellcheck = false;
    field.autocapitalize = "none";
    field.form.addEventListener("submit", () => reveal(false));
    button.addEventListener("click", () => reveal(field.type === "password"));
    reveal(false);
    field.after(button);
  }
}
