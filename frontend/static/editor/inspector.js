// The form beside the map, which edits the selected node. All that dragging does, it can do too.

import { fill, titleOf } from "./drawing.js";
import { identifierOf } from "./identifiers.js";

const byId = (id) => document.getElementById(id);
const known = JSON.parse(byId("known").textContent);

export class Inspector {
  // `change(step, edit)` makes an edit that can be undone, and draws the map again.
  constructor(floor, change) {
    Object.assign(this, { floor, change });
    const edits = {
      label: (node, { value }) => this.#relabel(node, value),
      name: (node, { value }) => this.#rename(node, value),
      x: (node, { valueAsNumber: x }) => Number.isFinite(x) && floor.place(node, x, node.y),
      y: (node, { valueAsNumber: y }) => Number.isFinite(y) && floor.place(node, node.x, y),
      capacity: (node, { valueAsNumber }) => (node.capacity = valueAsNumber || null),
      station: (node, { checked }) => this.#setRole(node, checked, false),
      output: (node, { checked }) => this.#setRole(node, true, checked),
    };
    for (const [key, edit] of Object.entries(edits)) {
      byId(`node-${key}`).addEventListener("input", ({ target }) =>
        change(`${key} of ${floor.nodes.indexOf(this.node)}`, () => edit(this.node, target)),
      );
    }
    byId("add-lane").addEventListener("click", () => {
      const other = byId("node-lane").value;
      if (other) change(null, () => floor.join(this.node.name, other));
    });
  }

  // A new node's identifier follows its name, until somebody types one.
  #relabel(node, label) {
    const follows = !node.was && node !== this.namedByHand;
    node.label = label;
    if (follows && this.#isFree(identifierOf(label), node)) this.floor.rename(node, identifierOf(label));
  }

  #rename(node, name) {
    const field = byId("node-name");
    this.namedByHand = node;
    field.setCustomValidity(this.#isFree(name, node) ? "" : field.dataset.refusal);
    field.ariaInvalid = String(!field.validity.valid);
    if (field.validity.valid) this.floor.rename(node, name);
  }

  #isFree(name, node) {
    return /^[a-z][a-z0-9_-]*$/.test(name) && name !== "joined" && (this.floor.node(name) ?? node) === node;
  }

  #setRole(node, isStation, isOutput) {
    node.station = isStation;
    if (isOutput || this.floor.output === node.name) this.floor.output = isOutput ? node.name : "";
    if (isOutput || !isStation) node.capacity = null;
  }

  focus() {
    byId("node-label").focus();
  }

  show(selected) {
    const isLane = Array.isArray(selected);
    const previous = this.node;
    this.node = isLane ? undefined : selected;
    byId("nothing").hidden = Boolean(selected);
    byId("lane").hidden = !isLane;
    byId("node").hidden = !this.node;
    if (this.node !== previous) {
      byId("node-name").setCustomValidity("");
      byId("node-name").ariaInvalid = null;
      for (const key of ["x", "y", "capacity"]) byId(`node-${key}`).value = "";
    }
    if (isLane) byId("lane").firstElementChild.textContent = selected.map((end) => titleOf(this.floor.node(end))).join(" – ");
    if (this.node) this.#showNode(this.node, this.node === previous ? document.activeElement : null);
  }

  #showNode(node, beingTyped) {
    for (const key of ["label", "name", "x", "y", "capacity"]) {
      const field = byId(`node-${key}`);
      if (field !== beingTyped && !field.validity.customError) field.value = node[key] ?? "";
    }
    const isOutput = this.floor.output === node.name;
    byId("node-name").readOnly = known.published.includes(node.was); // stock and history name it
    byId("node-station").checked = node.station;
    byId("node-output").checked = isOutput;
    byId("if-station").hidden = !node.station;
    byId("if-limited").hidden = !node.station || isOutput;
    const devices = known.devices.filter(([place]) => place === node.was).map(([, label]) => label);
    byId("node-devices").hidden = !devices.length;
    byId("node-devices").textContent = fill(byId("node-devices").dataset.text, { name: devices.join(", ") });
    this.#showLanes(node);
  }

  #showLanes(node) {
    const joined = this.floor.neighbours(node.name);
    const others = this.floor.nodes.filter((other) => other !== node && !joined.includes(other.name));
    byId("node-lane").replaceChildren(new Option(), ...others.map((other) => new Option(titleOf(other), other.name)));
    byId("node-lanes").replaceChildren(...joined.map((name) => this.#laneButton(node, this.floor.node(name))));
  }

  #laneButton(node, other) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "chip" });
    button.textContent = `${titleOf(other)} ×`;
    button.ariaLabel = fill(byId("node-lanes").dataset.label, { name: titleOf(other) });
    button.addEventListener("click", () => {
      this.change(null, () => this.floor.remove(this.floor.lane(node.name, other.name)));
      byId("node-lane").focus();
    });
    return button;
  }
}
