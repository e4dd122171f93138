// The floor map as data, with its changes and their undoing.

const tidy = (metres) => Math.round(metres * 1000) / 1000;

export class Floor {
  #past = [];
  #lastStep = null;

  constructor(json) {
    this.#load(json);
  }

  #load(json) {
    const { nodes, lanes, output } = JSON.parse(json);
    Object.assign(this, { nodes, lanes, output });
  }

  get json() {
    return JSON.stringify({ nodes: this.nodes, lanes: this.lanes, output: this.output });
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  // Call before a change. Changes in a row under one name, such as typing, are undone together.
  begin(step = null) {
    if (step === null || step !== this.#lastStep) this.#past.push(this.json);
    this.#lastStep = step;
  }

  undo() {
    if (this.canUndo) this.#load(this.#past.pop());
    this.#lastStep = null;
  }

  node(name) {
    return this.nodes.find((node) => node.name === name);
  }

  lane(a, b) {
    return this.lanes.find((lane) => lane.includes(a) && lane.includes(b));
  }

  neighbours(name) {
    return this.lanes.filter((lane) => lane.includes(name)).map((lane) => lane.find((end) => end !== name));
  }

  add(isStation, near = this.nodes.at(-1)) {
    const stem = isStation ? "station-" : "j";
    let number = 1;
    while (this.node(stem + number)) number++;
    const node = { name: stem + number, label: "", ...this.#freeSpot(near), station: isStation, capacity: null, was: "" };
    this.nodes.push(node);
    return node;
  }

  #freeSpot(near) {
    if (!near) return { x: 1, y: 1 };
    for (let reach = 2; ; reach += 2) {
      const spots = [[0, -1], [1, 0], [0, 1], [-1, 0]].map(([dx, dy]) => ({ x: tidy(near.x + dx * reach * 2), y: tidy(near.y + dy * reach) }));
      const spot = spots.find(({ x, y }) => x >= 0 && y >= 0 && this.#isClear(x, y));
      if (spot) return spot;
    }
  }

  #isClear(x, y) {
    return this.nodes.every((node) => Math.hypot(node.x - x, node.y - y) >= 1.5);
  }

  place(node, x, y) {
    Object.assign(node, { x: tidy(x), y: tidy(y) });
  }

  rename(node, name) {
    for (const lane of this.lanes) if (lane.includes(node.name)) lane[lane.indexOf(node.name)] = name;
    if (this.output === node.name) this.output = name;
    node.name = name;
  }

  join(a, b) {
    if (a !== b && !this.lane(a, b)) this.lanes.push([a, b]);
  }

  // A node, with its lanes, or a lane.
  remove(thing) {
    this.nodes = this.nodes.filter((node) => node !== thing);
    this.lanes = this.lanes.filter((lane) => lane !== thing && !lane.includes(thing.name));
    if (this.output === thing.name) this.output = "";
  }
}
