// What each view draws on the lattice.

const shownSymmetry = () => data.symmetries[state.symmetry];
const shownLogical = () => shownSymmetry()?.logicals[state.logical];
const shownLayer = () => data.layers.steps[state.layer];

function drawQubits() {
  for (let qubit = 0; qubit < data.n; qubit++) {
    const letter = LETTERS[pauliOn(state.error, qubit)].replace("I", "");
    styleNode(qubit, ["qubit", letter, letter && "on"], letter);
  }
}

function styleCheck(check, isOn, more = "", text = isOn ? "!" : "") {
  styleNode(data.n + check, ["check", data.checkKinds[check], isOn && "on", more], text);
}

function drawError() {
  const violated = syndrome();
  data.checks.forEach((_, check) => styleCheck(check, violated.has(check)));
}

function drawSymmetry() {
  const [symmetry, logical, violated] = [shownSymmetry(), shownLogical(), syndrome()];
  if (!symmetry) return drawError();
  const members = new Set(symmetry.checks);
  data.checks.forEach((_, check) => {
    styleCheck(check, violated.has(check), members.has(check) ? "member" : "faint");
  });
  drawGraph(symmetry, new Set(logical?.edges), shownMatching() ?? new Set());
  const operator = new Set(logical?.entries);
  for (const qubit of qubitsOf(operator)) {
    const [x, y] = places[qubit];
    ring([x, y], "logical");
    const letter = LETTERS[pauliOn(operator, qubit)];
    if (!symmetry.basis) draw(rings, "text", { class: "tag", x: x + 0.5, y: -y - 0.5 }, letter);
  }
}

// An edge to the boundary ends on its qubit.
function drawGraph(symmetry, crossing, matched) {
  const ends = ([first, second, entry]) => [
    data.checkPlaces[first],
    second < 0 ? places[entry % data.n] : data.checkPlaces[second],
  ];
  for (const edge of matched) link(links, ...ends(symmetry.edges[edge]), "matched");
  symmetry.edges.forEach((own, edge) => {
    const classes = [crossing.has(edge) && "crossing", state.error.has(own[2]) && "erred"];
    const isShown = state.graph || matched.has(edge) || state.error.has(own[2]);
    if (isShown) link(links, ...ends(own), classes.filter(Boolean).join(" "));
  });
}

function drawLayer() {
  const { operators = [], gates = [], marks = [] } = shownLayer();
  const violated = syndrome();
  data.checks.forEach((_, check) => styleCheck(check, violated.has(check), "faint"));
  for (const entries of operators.filter((each) => each.length)) {
    const [operator, isHit] = [new Set(entries), anticommute(state.error, entries)];
    const middle = middleOf(qubitsOf(operator).map((qubit) => places[qubit]));
    for (const qubit of qubitsOf(operator)) {
      const classes = `measured ${LETTERS[pauliOn(operator, qubit)]}${isHit ? " flipped" : ""}`;
      link(links, middle, places[qubit], classes);
    }
  }
  for (const [control, target, swaps] of gates) {
    arrow(links, places[control], places[target], swaps ? "cx swaps" : "cx");
  }
  for (const [qubit, letter] of marks) {
    const [x, y] = places[qubit];
    ring([x, y], `marked ${letter}`);
    draw(rings, "text", { class: "tag", x: x + 0.5, y: -y - 0.5 }, letter);
  }
}

// Each is [check, qubit, Pauli].
function gatesNow() {
  return data.schedule.gates.flatMap((gates, check) =>
    gates
      .filter(([, , age]) => age === ageOf(check, state.step))
      .map(([qubit, pauli]) => [check, qubit, pauli]),
  );
}

// R for a reset and M for a measurement, or else nothing.
function ancillaLetter(check) {
  const age = ageOf(check, state.step);
  return age === 0 ? "R" : age === data.schedule.lives[check] ? "M" : "";
}

function drawSchedule() {
  data.checks.forEach((_, check) => {
    styleCheck(check, isFlipped(check, state.step), "lettered", ancillaLetter(check));
  });
  for (const [check, qubit, pauli] of gatesNow()) {
    link(links, data.checkPlaces[check], places[qubit], `gate ${LETTERS[pauli]}`);
  }
}

// The pairs of a check and a qubit that a node is in.
function meetings(number) {
  if (state.view === "schedule") {
    return gatesNow().filter(([check, qubit]) => number === qubit || number === data.n + check);
  }
  const isQubit = number < data.n;
  const checks = isQubit
    ? new Set(entriesOf(number, "Y").flatMap((entry) => data.syndromes[entry]))
    : [number - data.n];
  return [...checks].flatMap((check) => {
    const operator = new Set(data.checks[check]);
    const qubits = isQubit ? [number] : qubitsOf(operator);
    return qubits.map((qubit) => [check, qubit, pauliOn(operator, qubit)]);
  });
}

function drawPointed() {
  const [x, y] = places[state.cursor];
  cursor.setAttribute("transform", `translate(${x - 0.5} ${-y - 0.5})`);
  pointedLinks.replaceChildren();
  if (state.pointed !== null) {
    const [cx, up] = places[state.pointed];
    draw(pointedLinks, "circle", { class: "spot", cx, cy: -up, r: 0.75 });
  }
  links.style.opacity = state.pointed !== null && state.view === "schedule" ? 0.25 : 1;
  if (state.pointed === null || ["symmetry", "layers"].includes(state.view)) return;
  for (const [check, qubit, pauli] of meetings(state.pointed)) {
    link(pointedLinks, data.checkPlaces[check], places[qubit], `heavy ${LETTERS[pauli]}`);
  }
}

function drawLattice() {
  links.replaceChildren();
  rings.replaceChildren();
  drawQubits();
  const views = { error: drawError, symmetry: drawSymmetry, schedule: drawSchedule };
  (views[state.view] ?? drawLayer)();
  for (const check of followed()) ring(data.checkPlaces[check], "followed");
}

function drawLegend() {
  const legend = byId("legend");
  const entry = (text) => {
    const item = legend.appendChild(document.createElement("li"));
    const icon = draw(item, "svg", { viewBox: "-.55 -.55 1.1 1.1", "aria-hidden": true });
    item.append(text);
    return icon;
  };
  const line = (text, classes) =>
    draw(entry(text), "path", { class: `link ${classes}`, d: "M-1 0H1" });
  const circle = (text, classes) =>
    draw(entry(text), "circle", { class: `ring ${classes}`, r: 0.47 });
  const kinds = [...new Set(data.checkKinds)];
  legend.replaceChildren();
  drawNode(entry("qubit"), "qubit", "qubit");
  drawNode(entry("error"), "qubit", "qubit on X", "X");
  for (const kind of kinds) drawNode(entry(`${kind} check`), kind, `check ${kind}`);
  if (state.view === "schedule") {
    drawNode(entry("reset"), "", "check lettered", "R");
    drawNode(entry("measured"), "", "check lettered", "M");
    const paulis = new Set(data.schedule.gates.flat().map(([, pauli]) => LETTERS[pauli]));
    for (const letter of paulis) line(`gate for ${letter}`, `heavy ${letter}`);
  } else {
    drawNode(entry("violated"), kinds.at(-1), `check on ${kinds.at(-1)}`, "!");
  }
  circle("followed", "followed");
  if (state.view === "symmetry") {
    drawNode(entry("in the symmetry"), "", "check member");
    circle("on the logical", "logical");
    line("edge", "");
    line("edge across the logical", "crossing");
    line("edge of the error", "erred");
    line("edge of the matching", "matched");
  }
  if (state.view === "layers" && data.layers.steps[0].operators) {
    for (const letter of "XYZ") line(`measured in ${letter}`, `measured ${letter}`);
    line("flipped by the error", "measured flipped");
  }
  if (data.torus)
    entry(`The dashed seams are glued${data.torus[2] ? ", with ★ on ★" : ""}.`).remove();
}
