// The dashboard. Vehicles glide while they drive, and otherwise stand where they last reported.

import { follow } from "./live.js";
import { learnMap, placesItself, showTelemetry } from "./telemetry.js";

const SETTLE_S = 0.25;
const reported = new Map(); // device to node

function glide(device, node, seconds) {
  const vehicle = document.getElementById(`vehicle-${device}`);
  const spot = document.getElementById(`node-${node}`);
  if (!vehicle || !spot || placesItself(device)) return;
  vehicle.style.transition = `transform ${seconds}s linear`;
  vehicle.style.transform = `translate(${spot.cx.baseVal.value}px, ${spot.cy.baseVal.value}px)`;
}

function settle(device, node, seconds) {
  reported.set(device, node);
  glide(device, node, seconds);
}

function onMessage({ type, devices, layout, kind, data }) {
  if (type === "telemetry") {
    showTelemetry(devices);
  } else if (type === "snapshot") {
    learnMap(layout);
    for (const device of devices) settle(device.name, device.node, 0);
  } else if (kind === "command.running") {
    if (data.arguments.to) glide(data.device, data.arguments.to, data.real_s);
  } else if (kind.startsWith("command.") || kind === "device.located") {
    const node = data.node ?? data.facts?.[`at(${data.device})`] ?? reported.get(data.device);
    settle(data.device, node, SETTLE_S);
  }
}

follow({ onMessage });
