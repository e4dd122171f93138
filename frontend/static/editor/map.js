// The floor map's editor: what the pointer, the keys and the buttons do.

import { Drawing } from "./drawing.js";
import { Floor } from "./floor.js";
import { Inspector } from "./inspector.js";
import { guard } from "./unsaved.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const SLACK_PX = 4; // a click that wobbles is no drag

const byId = (id) => document.getElementById(id);
const [form, svg] = [byId("map-form"), byId("floor")];
const floor = new Floor(form.elements.map.value);
const [opened, drawing, inspector] = [floor.json, new Drawing(svg, floor), new Inspector(floor, change)];
let selected, drag, laneStart;

const isDrawingLanes = () => form.elements.tool.value === "lane";
const stepOf = (event) => (event.shiftKey ? 0.1 : 0.5);
const isNode = (thing) => floor.nodes.includes(thing);

function show(sketch) {
  if (!drag) drawing.fit(); // or the map would slide away under the pointer
  drawing.draw(selected, sketch);
  inspector.show(selected);
  form.elements.map.value = floor.json;
  byId("undo").disabled = !floor.canUndo;
  byId("unsaved").hidden = floor.json === opened && !form.hasAttribute("data-unsaved");
}

function change(step, edit) {
  floor.begin(step);
  edit();
  show();
}

function remove(thing) {
  selected = laneStart = undefined;
  change(null, () => floor.remove(thing));
  byId("undo").focus();
}

function undo() {
  selected = laneStart = undefined;
  floor.undo();
  show();
}

// A lane is drawn by a drag, or by choosing its two ends in turn.
function chooseEnd(node) {
  const start = laneStart;
  laneStart = start ? undefined : node;
  selected = node;
  if (start && start !== node) change(null, () => floor.join(start.name, node.name));
  else show();
}

svg.addEventListener("pointerdown", (event) => {
  if (event.button) return;
  selected = drawing.thingOf(event.target);
  if (selected) {
    const nodes = isNode(selected) ? [selected] : selected.map((name) => floor.node(name));
    drag = { from: drawing.metres(event), starts: nodes.map((node) => ({ ...node, node })), step: event };
    svg.setPointerCapture(event.pointerId);
    event.preventDefault();
  } else laneStart = undefined;
  show();
  drawing.focus(selected);
});

svg.addEventListener("pointermove", (event) => {
  if (!drag) return;
  const to = drawing.metres(event);
  const [dx, dy] = [to.x - drag.from.x, to.y - drag.from.y];
  drag.hasMoved ||= Math.hypot(dx, dy) * drawing.scale > SLACK_PX;
  if (!drag.hasMoved) return;
  if (isDrawingLanes() && isNode(selected)) return show([selected, to]);
  const snap = (metres) => Math.round(metres / stepOf(event)) * stepOf(event);
  change(drag.step, () => drag.starts.forEach(({ node, x, y }) => floor.place(node, x + snap(dx), y + snap(dy))));
});

svg.addEventListener("pointerup", (event) => {
  if (!drag) return;
  const end = drawing.thingOf(document.elementFromPoint(event.clientX, event.clientY));
  const isLaneDrawn = isDrawingLanes() && isNode(selected);
  if (isLaneDrawn && drag.hasMoved) laneStart = isNode(end) ? selected : undefined;
  drag = undefined;
  if (isLaneDrawn && isNode(end)) chooseEnd(end);
  else show();
});

svg.addEventListener("pointercancel", () => {
  drag = undefined;
  show();
});

svg.addEventListener("keydown", (event) => {
  const node = drawing.thingOf(event.target);
  if (!node || !(event.key in ARROWS || ["Enter", " ", "Delete"].includes(event.key))) return;
  event.preventDefault();
  selected = node;
  if (event.key === "Delete") return remove(node);
  if (event.key in ARROWS) {
    const [dx, dy] = ARROWS[event.key].map((sign) => sign * stepOf(event));
    return change(node, () => floor.place(node, node.x + dx, node.y + dy));
  }
  if (isDrawingLanes()) return chooseEnd(node);
  show();
  inspector.focus();
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") drawing.focus(selected);
  if (event.target.matches("input:not([type=radio]), select")) return;
  if (event.key === "z" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault(); // or the browser would undo the last typing as well
    undo();
  }
  if (event.key === "Delete" && floor.lanes.includes(selected)) remove(selected);
});

for (const [id, isStation] of [["add-station", true], ["add-junction", false]]) {
  byId(id).addEventListener("click", () => {
    change(null, () => (selected = floor.add(isStation, isNode(selected) ? selected : undefined)));
    inspector.focus();
  });
}
for (const button of form.querySelectorAll("[data-remove]")) button.addEventListener("click", () => remove(selected));
for (const tool of form.elements.tool) {
  tool.addEventListener("change", () => {
    laneStart = undefined;
    svg.classList.toggle("drawing-lanes", isDrawingLanes());
  });
}
byId("undo").addEventListener("click", undo);
addEventListener("resize", () => show());
guard(form, () => floor.json !== opened);
show();
