// Asks before a page with unsaved work is left.

export function guard(form, hasChanged) {
  let isSent = false;
  form.addEventListener("submit", () => (isSent = true));
  addEventListener("beforeunload", (event) => {
    if (!isSent && (hasChanged() || form.hasAttribute("data-unsaved"))) event.preventDefault();
  });
}
