// What real devices report between events: position, battery and progress.

const percent = new Intl.NumberFormat(undefined, { style: "percent" });
const metres = new Intl.NumberFormat(undefined, { minimumFractionDigits: 1, maximumFractionDigits: 1 });

const STALE_MS = 5000; // readings are repeated every 2 s
const placedAt = new Map();
let farthest; // the node that gives the map's scale most exactly

// Such a vehicle needs no guess from its commands.
export const placesItself = (name) => performance.now() < placedAt.get(name) + STALE_MS;

export function learnMap({ nodes }) {
  farthest = nodes.reduce((a, b) => (Math.hypot(a.x, a.y) > Math.hypot(b.x, b.y) ? a : b));
}

export function showTelemetry(devices) {
  for (const [name, readings] of Object.entries(devices)) {
    if (readings.position) place(name, readings.position);
    const row = document.getElementById(`readings-${name}`);
    row?.replaceChildren(...describe(readings, row.dataset));
  }
}

function place(name, { x, y }) {
  const vehicle = document.getElementById(`vehicle-${name}`);
  const spot = farthest && document.getElementById(`node-${farthest.name}`);
  if (!vehicle || !spot) return;
  const drawn = Math.hypot(spot.cx.baseVal.value, spot.cy.baseVal.value);
  const scale = drawn / Math.hypot(farthest.x, farthest.y);
  placedAt.set(name, performance.now());
  vehicle.style.transition = "transform 0.15s linear";
  vehicle.style.transform = `translate(${x * scale}px, ${y * scale}px)`;
}

function* describe({ position, battery, progress }, words) {
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const text = (textContent) => element("span", { textContent });
  if (battery != null) yield text(`${words.battery} ${percent.format(battery / 100)}`);
  if (position) yield text(`x ${metres.format(position.x)}  y ${metres.format(position.y)}`);
  if (progress != null) {
    yield element("progress", { value: progress, ariaLabel: words.progress });
    yield text(percent.format(progress));
  }
}
