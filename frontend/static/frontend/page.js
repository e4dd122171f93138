// What every page does: confirmations, forms that are sent once, and uploads.

const dialog = document.getElementById("confirmation");

// The dialog lies outside the live part of a page, so no update can close it.
async function askFirst(link) {
  await htmx.ajax("GET", link.href, { source: dialog, target: dialog, swap: "innerHTML" });
  if (dialog.firstElementChild) dialog.showModal();
  else location.assign(link.href);
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-confirm], dialog a[data-dismiss]");
  if (!link) return;
  event.preventDefault();
  if (dialog.contains(link)) dialog.close();
  else askFirst(link);
});
dialog.addEventListener("close", () => dialog.replaceChildren());

document.addEventListener("submit", (event) => {
  if (event.target.ariaBusy) event.preventDefault();
  event.target.ariaBusy = "true";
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
