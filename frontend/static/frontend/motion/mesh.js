// Picks faces on a part, and shows the tool's path over them.

import { COLOURS, faceAt, line, solid, viewOf } from "./view.js";

const SETTLE_MS = 300;
const STILL_PX = 5; // a pointer that moves farther is turning the part

const [element, form, outcome] = ["view", "area", "outcome"].map((id) => document.getElementById(id));
const { vertices, faces, smooth_area_of: smoothAreaOf } = await (await fetch(element.dataset.surface)).json();
const show = viewOf(element, vertices, { x: 1.4, y: -1.7, z: 1.4 });
const picked = new Set(JSON.parse(form.elements.faces.value || "[]"));
let asking = new AbortController();

function draw(waypoints = []) {
  const some = (wanted) => faces.filter((_, face) => picked.has(face) === wanted);
  const parts = [[some(false), COLOURS.solid], [some(true), COLOURS.chosen]].filter(([own]) => own.length);
  const lines = [line(moves(waypoints, true), COLOURS.path, 4), line(moves(waypoints, false), COLOURS.air, 2)];
  show([...parts.map(([own, color]) => solid(vertices, own, { color })), ...lines]);
}

// Drawn a little above the surface, which would otherwise hide half of each line.
function moves(waypoints, inContact) {
  const lift = form.elements.radius_mm.value / 20;
  const raised = ({ position, normal }) => position.map((mm, axis) => mm + lift * normal[axis]);
  return waypoints.slice(1).flatMap((to, index) => {
    const from = waypoints[index];
    return (from.contact && to.contact) === inContact ? [raised(from), raised(to), null] : [];
  });
}

async function update() {
  form.elements.faces.value = JSON.stringify([...picked]);
  asking.abort();
  const { signal } = (asking = new AbortController());
  draw();
  outcome.textContent = picked.size ? "…" : form.dataset.empty;
  let answer = { again: picked.size && form.dataset.preview };
  let request = { method: "POST", body: new FormData(form) };
  while (answer.again) {
    await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    answer = await fetch(answer.again, { ...request, signal }).then((response) => response.json()).catch(() => ({ text: form.dataset.silent }));
    if (signal.aborted) return;
    outcome.textContent = answer.text;
    request = {};
  }
  if (answer.waypoints) draw(answer.waypoints);
}

function toggle(face, wholeArea) {
  const change = picked.has(face) ? "delete" : "add";
  smoothAreaOf.forEach((area, other) => (wholeArea ? area === smoothAreaOf[face] : other === face) && picked[change](other));
  update();
}

let pressed = null;
element.addEventListener("pointerdown", (event) => (pressed = event), true);
element.addEventListener("pointerup", (event) => {
  if (!pressed || event.button || Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > STILL_PX) return;
  const face = faceAt(element, event, vertices, faces);
  if (face >= 0) toggle(face, document.querySelector("[name=picks]:checked").value === "smooth");
}, true);

document.getElementById("largest").addEventListener("click", () => {
  const left = smoothAreaOf.filter((_, face) => !picked.has(face));
  const largest = left.reduce((a, b) => Math.min(a, b), Infinity);
  if (left.length) toggle(smoothAreaOf.findIndex((area, face) => area === largest && !picked.has(face)), true);
});
document.getElementById("clear").addEventListener("click", () => {
  picked.clear();
  update();
});
form.addEventListener("change", ({ target }) => target.name !== "name" && update());
update();
