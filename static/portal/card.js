// The card's number goes from Stripe's own frame to Stripe. Our form only says that it is done.
const form = document.querySelector("#card-form");
const { key, secret, step } = form.dataset;
const stripe = Stripe(key, { locale: document.documentElement.lang });

if (step === "confirm") {
  stripe.confirmCardPayment(secret).finally(() => form.submit());
} else {
  const card = stripe.elements().create("card", { hidePostalCode: true });
  const button = form.querySelector("button");
  card.mount("#card");
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    button.disabled = true;
    const { error } = await stripe.confirmCardSetup(secret, { payment_method: { card } });
    if (error) {
      document.querySelector("#card-error").textContent = error.message;
      button.disabled = false;
    } else {
      form.submit();
    }
  });
}
