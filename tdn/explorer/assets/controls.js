// The mouse and the keyboard.

const ARROWS = {
  ArrowRight: ["right", [1, 0]],
  ArrowLeft: ["left", [-1, 0]],
  ArrowUp: ["up", [0, 1]],
  ArrowDown: ["down", [0, -1]],
};

function show() {
  drawLattice();
  writePanels();
  point(state.pointed);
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

function click(number) {
  const check = number - data.n;
  state.cursor = number;
  if (check < 0) addToError(entriesOf(number, chosen("pauli")));
  else if (chosen("onCheck") === "add") addToError(data.checks[check]);
  else pick(check);
}

function stepBy(count) {
  byId("step").value = (shownStep() + count + data.schedule.steps) % data.schedule.steps;
}

function moveCursor(number) {
  state.cursor = (number + nodes.length) % nodes.length;
  nodes[state.cursor].scrollIntoView({ block: "nearest", inline: "nearest" });
}

// What a key does on the lattice, if anything.
function actionOf({ key, shiftKey }) {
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
  return {
    PAGEUP: () => moveCursor(state.cursor - 1),
    PAGEDOWN: () => moveCursor(state.cursor + 1),
    U: undo,
    ",": () => stepBy(-1),
    ".": () => stepBy(1),
  }[letter];
}

function fill(id, labels) {
  byId(id).replaceChildren(...labels.map((label, number) => new Option(label, number)));
}

function listLogicals() {
  const label = ({ cut, loop }, number) =>
    cut ? `${cut} cut` : `decided logical ${number + 1}, d_Σ = ${loop ?? "∞"}`;
  const logicals = shownSymmetry()?.logicals ?? [];
  fill("symmetry-logical", [...logicals.map(label), "no logical"]);
}

const nodeAt = (event) => event.target.closest(".node")?.dataset.node;
on(lattice, "click", (event) => nodeAt(event) && click(Number(nodeAt(event))));
lattice.addEventListener("pointerover", (event) =>
  point(nodeAt(event) ? Number(nodeAt(event)) : null),
);
lattice.addEventListener("pointerleave", () => point(null));
lattice.addEventListener("keydown", (event) => {
  const action = actionOf(event);
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
  state.pointed = state.cursor;
  show();
});

for (const step of Object.keys(data.shifts)) on(byId(step), "click", () => shift(step));
on(byId("undo"), "click", undo);
on(byId("clear"), "click", () => change(UNTOUCHED));
on(byId("add-logical"), "click", () => addToError(data.logicals[byId("logical").value]));
on(byId("add-symmetry-logical"), "click", () => addToError(shownLogical().entries));
on(byId("symmetry"), "change", listLogicals);
on(byId("earlier"), "click", () => stepBy(-1));
on(byId("later"), "click", () => stepBy(1));
for (const id of ["step", "graph", "symmetry-logical"]) byId(id).addEventListener("input", show);
for (const view of document.getElementsByName("view")) on(view, "change", drawLegend);
byId("zoom").addEventListener("input", () =>
  lattice.style.setProperty("--zoom", byId("zoom").value),
);

fill(
  "logical",
  data.logicals.map((_, row) => `logical ${logicalName(row)}`),
);
fill(
  "symmetry",
  data.symmetries.map(
    ({ basis, checks }, number) =>
      `${number + 1}: a symmetry of ${counted(checks.length, basis ? `${basis} check` : "check")}`,
  ),
);
byId("logical").hidden = byId("add-logical").hidden = !data.k;
byId("unchosen").hidden = data.schedule.isChosen;
byId("step").max = data.schedule.steps - 1;
listLogicals();
drawLegend();
show();
