// What every page does: dialogs, forms that are sent once, and uploads.

import { ask, dismiss, send } from "./dialog.js";

// So that the server can give times in the reader's zone.
const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
document.cookie = `zone=${zone}; path=/; max-age=31536000; samesite=lax`;

document.addEventListener("click", (event) => {
  if (event.target.closest("[aria-disabled=true]")) return event.preventDefault();
  const link = event.target.closest("a[data-dialog], dialog a[data-dismiss]");
  if (!link) return;
  event.preventDefault();
  if (link.hasAttribute("data-dismiss")) dismiss();
  else ask(link.href);
});

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.method === "dialog") return;
  if (form.ariaBusy) return event.preventDefault();
  form.ariaBusy = "true";
  // A dialog that was opened as a page of its own has no page behind it to go back to.
  if (!form.hasAttribute("data-in-place") || form.closest("#own-page")) return;
  event.preventDefault();
  await send(form, event.submitter);
  form.ariaBusy = null;
});
addEventListener("pageshow", () => {
  for (const form of document.forms) form.ariaBusy = null;
});

// After a session has ended, a request for a fragment is answered with the sign-in page.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const asked = new URL(detail.pathInfo.finalRequestPath, location);
  if (new URL(detail.xhr.responseURL).pathname === asked.pathname) return;
  detail.shouldSwap = false;
  location.reload();
});

function refuseUpload(input, reason) {
  const notice = input.closest(".design").querySelector("[role=alert]");
  notice.textContent = reason;
  notice.hidden = false;
  input.value = "";
}

document.addEventListener("htmx:confirm", (event) => {
  const input = event.target;
  if (input.type !== "file") return;
  const [file] = input.files;
  if (file && file.size <= Number(input.dataset.maxBytes)) return;
  event.preventDefault();
  if (file) refuseUpload(input, input.dataset.tooLarge);
});

for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, ({ target }) => {
    if (target.type === "file") refuseUpload(target, target.dataset.notSent);
  });
}
