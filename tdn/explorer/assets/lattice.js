// The qubits and checks as SVG. Nodes are the qubits and then the checks, and y points up.

const byId = (id) => document.getElementById(id);
const places = [...data.qubitPlaces, ...data.checkPlaces];
const lattice = byId("lattice");

function draw(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(lattice.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// A qubit is round, an X check is a diamond, and any other check is a square.
function drawNode(parent, kind, classes = "", text = "") {
  const node = draw(parent, "g", { class: `node ${classes}` });
  draw(node, "rect", { class: "target", x: -0.5, y: -0.5, width: 1, height: 1 });
  if (kind === "qubit") draw(node, "circle", { class: "mark", r: 0.3 });
  else if (kind === "X") draw(node, "path", { class: "mark", d: "M0 -.37L.37 0L0 .37L-.37 0z" });
  else draw(node, "path", { class: "mark", d: "M-.27 -.27h.54v.54h-.54z" });
  draw(node, "text", {}, text);
  return node;
}

function boxOf(axis) {
  if (data.torus) return [-0.5, data.torus[axis] * data.pitch - 0.5];
  const values = places.map((place) => place[axis]);
  return [Math.min(...values) - 1, Math.max(...values) + 1];
}

const [left, right] = boxOf(0);
const [low, high] = boxOf(1);
const box = { x: left, y: -high, width: right - left, height: high - low };
const tick = Math.max(0.4, Math.max(box.width, box.height) / 55);

function drawSites(layer) {
  const [width, height, twist] = data.torus;
  const every = Math.ceil((2.5 * tick) / data.pitch);
  const label = (x, y, text) => draw(layer, "text", { class: "tick", x, y }, text);
  for (let i = 0; i < width; i++) {
    const x = i * data.pitch - 0.5;
    draw(layer, "path", { class: "grid", d: `M${x} ${box.y}v${box.height}` });
    if (i % every === 0) label(x + data.pitch / 2, 0.5 + tick, i);
  }
  for (let j = 0; j < height; j++) {
    const y = 0.5 - j * data.pitch;
    draw(layer, "path", { class: "grid", d: `M${box.x} ${y}h${box.width}` });
    if (j % every === 0) label(-0.5 - tick, y - data.pitch / 2, j);
  }
  label(right + tick, 0.5 + tick, "x");
  label(left - tick, box.y - tick / 2, "y");
  draw(layer, "rect", { class: "seam", ...box });
  if (!twist) return;
  label(left, 0.5, "★");
  label(left + twist * data.pitch, box.y, "★");
}

const margin = data.torus ? 2 * tick : 0;
const viewBox = [box.x - margin, box.y - margin, box.width + 2 * margin, box.height + 2 * margin];
lattice.setAttribute("viewBox", viewBox.join(" "));
lattice.style.setProperty("--tick", `${tick}px`);
draw(draw(lattice, "clipPath", { id: "box" }), "rect", box);
if (data.torus) drawSites(draw(lattice, "g"));
const links = draw(lattice, "g", { "clip-path": "url(#box)" });
const pointedLinks = draw(lattice, "g", { "clip-path": "url(#box)" });
const nodes = places.map(([x, y], number) => {
  const check = number - data.n;
  const node = drawNode(lattice, check < 0 ? "qubit" : data.checkKinds[check]);
  node.id = check < 0 ? `qubit-${number}` : `check-${check}`;
  node.dataset.node = number;
  node.setAttribute("transform", `translate(${x} ${-y})`);
  return node;
});
const rings = draw(lattice, "g");
const cursor = draw(lattice, "rect", { class: "ring cursor", width: 1, height: 1 });

// The shortest way from one place to another, which on a torus may cross the seams.
function way([x, y], [toX, toY]) {
  if (!data.torus) return [toX - x, toY - y];
  const [width, height, twist] = data.torus.map((sites) => sites * data.pitch);
  const ways = [0, 1, -1, 2, -2].map((turns) => {
    const across = toX - x + turns * twist;
    return [across - width * Math.round(across / width), toY - y + turns * height];
  });
  return ways.reduce((best, other) => (Math.hypot(...other) < Math.hypot(...best) ? other : best));
}

// A link across a seam leaves from both of its ends.
function link(layer, from, to, classes) {
  const [dx, dy] = way(from, to);
  const isStraight = Math.hypot(from[0] + dx - to[0], from[1] + dy - to[1]) < 1e-6;
  const back = isStraight ? "" : `M${to[0]} ${-to[1]}l${-dx} ${dy}`;
  draw(layer, "path", {
    class: `link ${classes}`,
    d: `M${from[0]} ${-from[1]}l${dx} ${-dy}${back}`,
  });
}

// A link with a head that points at its second end.
function arrow(layer, from, to, classes) {
  link(layer, from, to, classes);
  const [dx, dy] = way(from, to);
  const transform = `translate(${to[0]} ${-to[1]})rotate(${(-Math.atan2(dy, dx) * 180) / Math.PI})`;
  draw(layer, "path", { class: "head", d: "M-.32 0l-.34 .14v-.28z", transform });
}

// The middle of some places. On a torus, each is taken where it is nearest to the first.
function middleOf(own) {
  const ways = own.map((place) => way(own[0], place));
  const mean = (axis) => own[0][axis] + ways.reduce((sum, each) => sum + each[axis], 0) / own.length;
  if (!data.torus) return [mean(0), mean(1)];
  const [width, height, twist] = data.torus.map((sites) => sites * data.pitch);
  const turns = Math.floor((mean(1) + 0.5) / height);
  const across = mean(0) - turns * twist;
  return [across - width * Math.floor((across + 0.5) / width), mean(1) - turns * height];
}

// A finger needs a target of about this many pixels.
const FINGER = 36;

// The lattice fits its frame, unless its nodes would then be too small to touch.
function usualZoom() {
  if (!matchMedia("(pointer: coarse), (max-width: 600px)").matches) return 1;
  const slot = Math.min(byId("frame").clientWidth / viewBox[2], (0.72 * innerHeight) / viewBox[3]);
  return Math.min(Math.max(Math.ceil((4 * FINGER) / slot) / 4, 1), MOST_ZOOM);
}

function ring([x, y], classes) {
  draw(rings, "circle", { class: `ring ${classes}`, cx: x, cy: -y, r: 0.47 });
}

function styleNode(number, classes, text) {
  const node = nodes[number];
  const all = ["node", ...classes].filter(Boolean).join(" ");
  if (node.getAttribute("class") !== all) node.setAttribute("class", all);
  if (node.lastChild.textContent !== text) node.lastChild.textContent = text;
}

// The nearest node in a direction, with a preference for those straight ahead.
function neighbour(number, [dx, dy]) {
  const costs = places.map(([x, y]) => {
    const ahead = (x - places[number][0]) * dx + (y - places[number][1]) * dy;
    const aside = Math.abs((x - places[number][0]) * dy - (y - places[number][1]) * dx);
    return ahead > 0 ? ahead + 1.5 * aside : Infinity;
  });
  const least = Math.min(...costs);
  return least === Infinity ? number : costs.indexOf(least);
}
