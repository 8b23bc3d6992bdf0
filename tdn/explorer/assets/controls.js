// The mouse and the keyboard. The controls only ever show the state, and never hold it.

const ARROWS = {
  ArrowRight: ["right", [1, 0]],
  ArrowLeft: ["left", [-1, 0]],
  ArrowUp: ["up", [0, 1]],
  ArrowDown: ["down", [0, -1]],
};

function show() {
  showSettings();
  drawLattice();
  drawLegend();
  writePanels();
  point(state.pointed);
  writeAddress();
}

function showSettings() {
  const label = ({ cut, loop }, number) =>
    cut ? `${cut} cut` : `decided logical ${number + 1}, d_Σ = ${loop ?? "∞"}`;
  fill("symmetry-logical", [...(shownSymmetry()?.logicals ?? []).map(label), "no logical"]);
  const values = { ...state, zoom: state.zoom || usualZoom() };
  for (const control of document.querySelectorAll("[name]:not(meta)")) {
    if (control.type === "radio") control.checked = control.value === values[control.name];
    else if (control.type === "checkbox") control.checked = values[control.name] === 1;
    else control.value = values[control.name];
  }
  lattice.style.setProperty("--zoom", values.zoom);
  byId("add-symmetry-logical").disabled = !shownLogical();
}

function readSetting({ name, type, value, checked }) {
  const given = type === "checkbox" ? checked : value;
  state[name] = typeof USUAL[name] === "number" ? Number(given) : given;
  if (name === "symmetry") state.logical = 0;
}

function point(number) {
  state.pointed = number;
  drawPointed();
  writePointed();
}

function on(element, kind, action) {
  element.addEventListener(kind, (event) => {
    action(event);
    show();
  });
}

// A tap has no hover before it, so a click also shows the details.
function click(number) {
  const check = number - data.n;
  state.cursor = state.pointed = number;
  if (check < 0) addToError(entriesOf(number, state.pauli));
  else if (state.onCheck === "add") addToError(data.checks[check]);
  else pick(check);
}

function stepBy(count) {
  const isLayer = state.view === "layers" || !data.schedule;
  const [name, length] = isLayer ? ["layer", data.layers.steps.length] : ["step", STEP_COUNT];
  state[name] = (state[name] + count + length) % length;
}

function moveCursor(number) {
  state.cursor = state.pointed = (number + nodes.length) % nodes.length;
  nodes[state.cursor].scrollIntoView({ block: "nearest", inline: "nearest" });
}

// What a key does on the lattice, if anything.
function latticeAction({ key, shiftKey }) {
  if (Object.hasOwn(ARROWS, key)) {
    const [step, direction] = ARROWS[key];
    return shiftKey ? () => shift(step) : () => moveCursor(neighbour(state.cursor, direction));
  }
  const letter = key.toUpperCase();
  if (["X", "Y", "Z"].includes(letter) && state.cursor < data.n) {
    return () => addToError(entriesOf(state.cursor, letter));
  }
  if (key === " " || key === "Enter") return () => click(state.cursor);
  if (key === "Delete" || key === "Backspace") return () => change(UNTOUCHED);
  return { PageUp: () => moveCursor(state.cursor - 1), PageDown: () => moveCursor(state.cursor + 1) }[key];
}

// What a key does anywhere but in a field of text.
function actionOf(event) {
  const letter = event.key.toUpperCase();
  if (event.altKey || event.target.matches?.("[type=text], [type=number]")) return undefined;
  if (event.ctrlKey || event.metaKey) return { Z: event.shiftKey ? redo : undo, Y: redo }[letter];
  const anywhere = { U: undo, R: redo, ",": () => stepBy(-1), ".": () => stepBy(1) }[letter];
  return anywhere ?? (event.target === lattice ? latticeAction(event) : undefined);
}

// Options that are there already stay, so that an open list is not closed.
function fill(id, labels) {
  if ([...byId(id).options].map((option) => option.text).join() === labels.join()) return;
  byId(id).replaceChildren(...labels.map((label, number) => new Option(label, number)));
}

function listen() {
  const nodeAt = (event) => event.target.closest(".node")?.dataset.node;
  on(lattice, "click", (event) => nodeAt(event) && click(Number(nodeAt(event))));
  lattice.addEventListener("pointerover", (event) => point(nodeAt(event) ? Number(nodeAt(event)) : null));
  lattice.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && point(null));
  byId("violated").addEventListener("click", (event) => {
    moveCursor(data.n + Number(event.target.closest("tr").dataset.check));
    point(state.pointed);
  });
  document.addEventListener("keydown", (event) => {
    const action = actionOf(event);
    if (!action) return;
    event.preventDefault();
    action();
    if (event.target === lattice) state.pointed = state.cursor;
    show();
  });
  byId("paste").addEventListener("keydown", (event) => event.key === "Enter" && byId("set").click());
  const buttons = {
    undo,
    redo,
    clear: () => change(UNTOUCHED),
    set: () => paste(byId("paste").value),
    random: () => randomError(Math.max(Number(byId("weight").value), 1)),
    "add-logical": () => addToError(data.logicals[byId("logical").value]),
    "add-symmetry-logical": () => addToError(shownLogical().entries),
    earlier: () => stepBy(-1),
    later: () => stepBy(1),
    "earlier-layer": () => stepBy(-1),
    "later-layer": () => stepBy(1),
  };
  for (const step of Object.keys(data.shifts)) buttons[step] = () => shift(step);
  for (const [id, action] of Object.entries(buttons)) on(byId(id), "click", action);
  for (const control of document.querySelectorAll("[name]:not(meta)")) {
    on(control, control.type === "range" ? "input" : "change", () => readSetting(control));
  }
  on(window, "hashchange", readAddress);
  // After Back, a browser may put old values into the controls.
  addEventListener("pageshow", () => setTimeout(showSettings));
}

function describeTheCode() {
  const title = ({ basis, checks }, number) =>
    `${number + 1}: a symmetry of ${counted(checks.length, basis ? `${basis} check` : "check")}`;
  fill("symmetry", data.symmetries.map(title));
  fill(
    "logical",
    data.logicals.map((_, row) => `logical ${logicalName(row)}`),
  );
  byId("logical").hidden = byId("add-logical").hidden = !data.k;
  byId("symmetry-choices").hidden = !data.symmetries.length;
  byId("at-the-boundary").hidden = Boolean(data.torus);
  byId("schedule-choice").hidden = !data.schedule;
  byId("layers-choice").hidden = !data.layers;
  byId("unchosen").hidden = data.schedule?.isChosen;
  byId("step").max = STEP_COUNT - 1;
  byId("layer").max = (data.layers?.steps.length ?? 1) - 1;
  byId("zoom").max = MOST_ZOOM;
  say("layers-name", data.layers?.name ?? "");
  say("layers-about", data.layers?.about ?? "");
  say("type-words", data.anyons ? explainTypes() : "");
}

describeTheCode();
listen();
readAddress();
earlierStates.length = 0;
show();
