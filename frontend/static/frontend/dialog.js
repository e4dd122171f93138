// The one dialog. It lies outside the live part of a page, so no update can close it.
// Whatever HTML the server answers with is shown in it, and an empty answer means done.

const TIMEOUT_MS = 20000;
const NO_CONTENT = 204;
const dialog = document.getElementById("confirmation");

function show(html) {
  dialog.innerHTML = html;
  if (dialog.open) dialog.querySelector("[autofocus]")?.focus();
  else dialog.showModal();
}

export const dismiss = () => dialog.close();

export async function ask(url, request = {}) {
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const response = await fetch(url, { ...request, headers: { "HX-Request": "true" }, signal });
    // The session or the role has ended, which the whole page explains better.
    if (response.redirected || [403, 404].includes(response.status)) return location.reload();
    if (!response.ok) throw new Error(`${url}: ${response.status}`);
    if (response.status !== NO_CONTENT) return show(await response.text());
    dismiss();
    document.dispatchEvent(new Event("acted"));
  } catch {
    show(document.getElementById("no-answer").innerHTML);
  }
}

export function send(form, button) {
  const url = button?.getAttribute("formaction") ?? form.action;
  return ask(url, { method: "POST", body: new FormData(form, button) });
}
