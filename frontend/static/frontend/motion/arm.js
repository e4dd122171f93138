// Plays an arm's path among its obstacles.

import { COLOURS, line, solid, viewOf } from "./view.js";

const [element, moment, time] = ["view", "moment", "time"].map((id) => document.getElementById(id));
const { obstacles, stack, slot, load, times, joints } = JSON.parse(document.getElementById("drawing").textContent);

// A corner's number has a bit for each axis.
const SIDES = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]];
const halves = (quads) => quads.flatMap(([a, b, c, d]) => [[a, b, c], [a, c, d]]);

function corners({ min, max }, offset = [0, 0, 0]) {
  return [...Array(8).keys()].map((n) => offset.map((by, axis) => by + ((n >> axis) & 1 ? max : min)[axis]));
}

function ball({ center, radius }, steps = 20) {
  const cells = [...Array(steps * (steps + 1)).keys()];
  const points = cells.map((n) => {
    const [down, round] = [(Math.PI * Math.floor(n / steps)) / steps, (2 * Math.PI * n) / steps];
    const way = [Math.sin(down) * Math.cos(round), Math.sin(down) * Math.sin(round), Math.cos(down)];
    return center.map((mm, axis) => mm + radius * way[axis]);
  });
  const next = (n) => n - (n % steps) + ((n + 1) % steps);
  return [points, halves(cells.slice(0, -steps).map((n) => [n, n + steps, next(n) + steps, next(n)]))];
}

const shape = ({ box, sphere }) => (box ? [corners(box), halves(SIDES)] : ball(sphere));
const outline = (box) => SIDES.flatMap((side) => [...[...side, side[0]].map((n) => corners(box)[n]), null]);

// One trace for many shapes, since plotly slows down with every trace.
function merged(shapes, color) {
  const [points, faces] = [[], []];
  for (const [own, triangles] of shapes.map(shape)) {
    faces.push(...triangles.map((face) => face.map((n) => n + points.length)));
    points.push(...own);
  }
  return points.length ? [solid(points, faces, { color })] : [];
}

const standing = [
  ...merged(obstacles, COLOURS.solid),
  ...merged(stack, COLOURS.box),
  line(stack.flatMap(({ box }) => outline(box)), COLOURS.air, 1.5),
  line(outline(slot), COLOURS.path, 3),
  line(joints.map(([, , tool]) => tool), COLOURS.path, 5),
];
const extent = [[0, 0, 0], ...joints.flat(), ...corners(slot), ...[...obstacles, ...stack].flatMap((each) => shape(each)[0])];
const show = viewOf(element, extent, { x: -0.3, y: -1.8, z: 1.1 });

function draw() {
  const [shoulder, elbow, tool] = joints[moment.value];
  const arm = line([[0, 0, 0], shoulder, elbow, tool, [tool[0], tool[1], tool[2] + load.max[2]]], COLOURS.ink, 14);
  const carried = solid(corners(load, tool), halves(SIDES), { color: COLOURS.chosen });
  time.textContent = `${times[moment.value].toFixed(1)} s`;
  return show([...standing, { ...arm, mode: "lines+markers", marker: { size: 6, color: COLOURS.ink } }, carried]);
}

let playing = null;
document.getElementById("play").addEventListener("click", async () => {
  const started = (playing = performance.now());
  while (playing === started) {
    const next = times.findIndex((seconds) => 1000 * seconds >= performance.now() - started);
    moment.value = next < 0 ? moment.max : next;
    if (next < 0) playing = null;
    await draw();
    await new Promise(requestAnimationFrame);
  }
});
moment.addEventListener("input", () => {
  playing = null;
  draw();
});
moment.max = times.length - 1;
moment.value = times.length >> 1;
draw();
