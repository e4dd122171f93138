// The configurator and the basket. The server says what follows from the choices.

import { fetchFragment } from "./fragment.js";
import { morph } from "./morph.js";

const TYPING_MS = 250;
const PENDING_MS = 1500;
const PRIVATE = ["csrfmiddlewaretoken", "ticket", "seen", "file"];

const form = document.getElementById("choices");
const offer = document.getElementById("offer");
let drawn = null; // the choices that the drawing shows
let latest = 0;
let timer;

function choices() {
  const data = new FormData(form);
  for (const name of PRIVATE) data.delete(name);
  return new URLSearchParams(data);
}

const look = () => String([...choices()].filter(([name]) => !["quantity", "revision"].includes(name)));

function show(html) {
  const answer = document.createElement("template");
  answer.innerHTML = html;
  for (const part of answer.content.children) morph(document.getElementById(part.id), part.innerHTML);
  // A rule may have moved a choice.
  for (const radio of document.querySelectorAll("[type=radio]")) radio.checked = radio.defaultChecked;
}

async function update() {
  const [turn, asked] = [latest, choices()];
  if (look() === drawn) asked.set("same_look", "");
  try {
    const html = await fetchFragment(`${form.dataset.source}?${asked}`);
    if (turn !== latest) return;
    show(html);
    drawn = look();
  } catch {
    if (turn !== latest) return;
    offer.textContent = offer.dataset.failure;
    return schedule(2 * PENDING_MS);
  }
  offer.ariaBusy = null;
  if (offer.querySelector("[data-pending]")) schedule(PENDING_MS);
}

function schedule(ms) {
  latest += 1;
  clearTimeout(timer);
  timer = setTimeout(update, ms);
}

function chosen({ target }) {
  if (target.type === "file") return;
  offer.ariaBusy = "true";
  schedule(target.type === "number" ? TYPING_MS : 0);
}

// On a slow line, a buyer can choose before this script has arrived.
function isTouched(control) {
  if (control.options) return [...control.options].some((one) => one.value && one.selected !== one.defaultSelected);
  if (control.type === "radio") return control.checked !== control.defaultChecked;
  return control.type === "number" && control.value !== control.defaultValue;
}

if (form) {
  document.addEventListener("input", chosen);
  document.addEventListener("design-chosen", chosen);
  if ([...form.elements].some(isTouched)) schedule(0);
  else drawn = look();
  if (drawn !== null && offer.querySelector("[data-pending]")) schedule(PENDING_MS);
}
