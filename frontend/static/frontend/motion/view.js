// A rotatable 3D view, drawn by plotly.

export const COLOURS = { solid: "#b4bcc4", chosen: "#8db4ee", path: "#123f85", air: "#5a636c", ink: "#1f2429", box: "#d9bc8c" };

export function columns(points) {
  const [x, y, z] = [0, 1, 2].map((axis) => points.map((point) => point?.[axis] ?? null));
  return { x, y, z };
}

export function solid(vertices, faces, style) {
  const { x: i, y: j, z: k } = columns(faces);
  const lighting = { ambient: 0.62, diffuse: 0.5, specular: 0, fresnel: 0, facenormalsepsilon: 0 };
  const lightposition = { x: 4e4, y: 6e4, z: 1e5 };
  return { type: "mesh3d", ...columns(vertices), i, j, k, flatshading: true, hoverinfo: "skip", lighting, lightposition, ...style };
}

// A null among the points leaves a gap.
export function line(points, color, width) {
  return { type: "scatter3d", mode: "lines", ...columns(points), line: { color, width }, hoverinfo: "skip" };
}

// The view holds all of `extent`, and keeps its camera when it is drawn again.
export function viewOf(element, extent, eye) {
  const bounds = Object.values(columns(extent)).map((values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]);
  const size = Math.hypot(...bounds.map(([low, high]) => high - low));
  const scene = { aspectmode: "manual", aspectratio: {}, camera: { eye }, dragmode: "turntable", hovermode: false };
  const zoom = 1.9 * Math.min(1, element.clientWidth / element.clientHeight);
  [..."xyz"].forEach((axis, index) => {
    const [low, high] = [bounds[index][0] - size / 3, bounds[index][1] + size / 3];
    scene[`${axis}axis`] = { visible: false, range: [low, high] };
    scene.aspectratio[axis] = (zoom * (high - low)) / size;
  });
  const layout = { scene, uirevision: "kept", showlegend: false, margin: { l: 0, r: 0, t: 0, b: 0 }, paper_bgcolor: "rgba(0,0,0,0)" };
  return (traces) => Plotly.react(element, traces, layout, { displayModeBar: false, responsive: true });
}

// The index of the nearest face under a pointer, or -1. Plotly's own picking would find the
// path's lines first, so this projects the faces with the matrices that plotly draws with.
export function faceAt(element, event, vertices, faces) {
  const { glplot, dataScale } = element._fullLayout.scene._scene;
  const { model, view, projection } = glplot.cameraParams;
  const frame = glplot.canvas.getBoundingClientRect();
  const x = (2 * (event.clientX - frame.left)) / frame.width - 1;
  const y = 1 - (2 * (event.clientY - frame.top)) / frame.height;
  const times = (v, m) => [0, 1, 2, 3].map((r) => m[r] * v[0] + m[4 + r] * v[1] + m[8 + r] * v[2] + m[12 + r] * v[3]);
  const seen = vertices.map((vertex) => {
    const [a, b, , w] = [model, view, projection].reduce(times, [...vertex.map((mm, axis) => mm * dataScale[axis]), 1]);
    return { x: a / w - x, y: b / w - y, nearness: 1 / w };
  });
  let [found, nearest] = [-1, 0];
  faces.forEach((face, index) => {
    const [a, b, c] = face.map((corner) => seen[corner]);
    const shares = [[b, c], [c, a], [a, b]].map(([p, q]) => p.x * q.y - p.y * q.x);
    const whole = shares[0] + shares[1] + shares[2];
    const nearness = (shares[0] * a.nearness + shares[1] * b.nearness + shares[2] * c.nearness) / whole;
    if (shares.every((share) => share / whole >= 0) && nearness > nearest) [found, nearest] = [index, nearness];
  });
  return found;
}
