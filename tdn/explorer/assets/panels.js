// The text beside the lattice. It is only ever set as text, never as markup.

// An anyon that moves along x is multiplied by the inverse of P_x.
const MATRIX_NAMES = {
  right: ["x", true],
  left: ["x", false],
  up: ["y", true],
  down: ["y", false],
};
const MOST_MATRIX_ROWS = 48;
const FRUSTRATED = "frustrated: going once around it changes the type of some anyons";

const say = (id, text) => (byId(id).textContent = text);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function logicalName(row) {
  return (row < data.k ? "X̄" : "Z̄") + (row % data.k);
}

// In a CSS code, a blank parts the anyons of the Z checks from those of the X checks.
function typeText(type) {
  if (!type) return "none";
  const { copies, isSplit } = data.anyons;
  const bits = Array.from({ length: 2 * copies }, (_, bit) => Number(type.has(bit))).join("");
  return (isSplit ? `${bits.slice(0, copies)}\u00a0${bits.slice(copies)}` : bits).trim() || "0";
}

function checkName(check) {
  const [row, i, j] = data.checkSites[check];
  const place = row < 0 ? (data.torus ? "of no site" : "at the boundary") : `at (${i}, ${j})`;
  return `${data.checkKinds[check]} check ${check} ${place}`.trim();
}

function classText(operator) {
  const rows = sorted(sumOfRows(data.classes, operator));
  if (rows.length) return `the logical operator ${rows.map(logicalName).join(" ")}`;
  return data.hasGauges ? "a product of gauge checks" : "a stabilizer";
}

function writeError() {
  const [weight, violated] = [qubitsOf(state.error).length, syndrome().size];
  const verdict = violated
    ? `violates ${counted(violated, "check")}`
    : `is ${classText(state.error)}`;
  say(
    "verdict",
    weight ? `This error of weight ${weight} ${verdict}.` : "Click a qubit to add an error.",
  );
  say("error", pauliText(state.error));
  say("refusal", state.refusal);
}

function writePointed() {
  const [number, check] = [state.pointed, state.pointed - data.n];
  if (number === null) return say("pointed", "");
  if (check >= 0) {
    const type = data.anyons ? `, type ${typeText(typeOf([check]))}` : "";
    return say("pointed", `${checkName(check)}${type}: ${pauliText(new Set(data.checks[check]))}`);
  }
  const [inCell, i, j] = data.qubitSites[number];
  const site = `the site (${i}, ${j})`;
  if (inCell < 0) return say("pointed", `qubit ${number}: an edge of the merge, near ${site}`);
  const sides = ["L, the first qubit", "R, the second qubit"];
  const name = data.qubitsPerCell === 2 ? sides[inCell] : `number ${inCell}`;
  say("pointed", `qubit ${number}: ${name} of ${site}`);
}

function writeViolated() {
  const [violated, own] = [sorted(syndrome()), followed()];
  byId("violated").replaceChildren();
  for (const check of violated) {
    const row = byId("violated").insertRow();
    row.className = own.has(check) ? "followed" : "";
    row.dataset.check = check;
    const name = Object.assign(document.createElement("button"), { textContent: checkName(check) });
    row.insertCell().append(name);
    Object.assign(row.insertCell(), { className: "bits", textContent: typeText(typeOf([check])) });
  }
  const total = typeOf(violated);
  byId("violated-frame").hidden = !violated.length;
  say("total", typeText(total));
  say("total-facts", violated.length && data.anyons ? totalFacts(total) : "");
}

function totalFacts(total) {
  if (!total)
    return "A check that was added or grafted at the boundary is no check of the plane, and has no type.";
  const single = data.anyons.hasRedundancy
    ? " Some checks are redundant, so the type of a single one is a convention."
    : "";
  if (!total.size) return `The types cancel, as they do for any error on the plane.${single}`;
  const cause = data.torus
    ? `the error reaches across a seam, and this torus is ${FRUSTRATED}`
    : "anyons have ended on the boundary";
  return `The types do not cancel, because ${cause}.${single}`;
}

function explainTypes() {
  const { copies, isSplit } = data.anyons;
  const halves = isSplit ? " The first half is for Z checks, and the second for X checks." : "";
  return (
    `A violated check is an anyon. This code is equivalent to K = ${copies} copies of the toric ` +
    `code, each with two kinds of anyon. So an anyon's type has ${2 * copies} bits, and anyons ` +
    `whose types add up to 0 can be removed by a local operator.${halves}`
  );
}

function writeAnyon() {
  const [own, before] = [sorted(followed()), state.shifted?.before];
  const type = typeOf(own);
  byId("action").replaceChildren();
  say("action-facts", "");
  if (!data.anyons) return say("anyon-facts", `There are no types to show: ${data.whyNoAnyons}`);
  const lost = "The followed anyon has left through the boundary. Click a check to follow another.";
  if (!own.length) return say("anyon-facts", state.isLost ? lost : "No anyon is followed.");
  const subject = own.length === 1 ? `${checkName(own[0])} has` : `${own.length} checks have`;
  if (!type) return say("anyon-facts", `The followed ${subject} no type.`);
  const bits = Object.assign(document.createElement("span"), { className: "bits", id: "type" });
  bits.textContent = typeText(type);
  byId("anyon-facts").replaceChildren(`The followed ${subject} the type `, bits);
  if (!data.anyons.copies) return;
  if (before) writeAction(state.shifted.step, before, type);
  else say("action-facts", "Shift the error to see how the type changes.");
}

function writeAction(step, before, type) {
  const [columns, [axis, isInverse]] = [data.anyons.steps[step], MATRIX_NAMES[step]];
  const after = sumOfRows(columns, before);
  const name = ["P", Object.assign(document.createElement("sub"), { textContent: axis })];
  const jump = ` Then the anyon crossed a seam, where its type jumps. This torus is ${FRUSTRATED}.`;
  byId("action-facts").replaceChildren(
    `A step along ${isInverse ? "" : "−"}${axis} multiplies the type by `,
    ...name,
    `${isInverse ? "⁻¹" : ""}, which took ${typeText(before)} to ${typeText(after)}.`,
    plus(after, type).size ? jump : "",
  );
  if (columns.length <= MOST_MATRIX_ROWS) drawProduct(columns, before, after);
}

// The matrix times the old type, with the columns that are summed in colour.
function drawProduct(columns, before, after) {
  const size = columns.length;
  const gap = 1 + size / 8;
  const viewBox = `0 0 ${Math.max(size + 2 + 2 * gap, 12)} ${size}`;
  const picture = draw(byId("action"), "svg", { viewBox, "aria-hidden": true });
  const column = (x, vector, isUsed) => {
    for (let y = 0; y < size; y++) {
      const classes = `cell${vector.has(y) ? " one" : ""}${isUsed ? " used" : ""}`;
      draw(picture, "rect", { class: classes, x, y, width: 1, height: 1 });
    }
  };
  const sign = (x, text) => draw(picture, "text", { x, y: size / 2, "font-size": 0.7 * gap }, text);
  columns.forEach((rows, x) => column(x, new Set(rows), before.has(x)));
  sign(size + gap / 2, "×");
  column(size + gap, before, true);
  sign(size + 1 + 1.5 * gap, "=");
  column(size + 1 + 2 * gap, after, true);
}

function writeSchedule() {
  const letters = data.checks.map((_, check) => ancillaLetter(check));
  const count = (letter, noun) => counted(letters.filter((own) => own === letter).length, noun);
  const work = `${counted(gatesNow().length, "gate")}, ${count("R", "reset")} and ${count("M", "measurement")}`;
  const { steps } = data.schedule;
  const overlap = STEP_COUNT > steps ? ` Rounds overlap, so one begins every ${steps} steps.` : "";
  say("step-facts", `Step ${state.step + 1} of ${STEP_COUNT} has ${work}.${overlap}`);
}

function writeLayer() {
  const { title, operators, gates } = shownLayer();
  const flipped = operators?.filter((entries) => anticommute(state.error, entries)).length;
  const checks = operators && `: ${operators.length} in all, and the error flips ${flipped}`;
  say("layer-facts", `${title}${checks ?? (gates ? `: ${counted(gates.length, "gate")}` : "")}.`);
}

function writePanels() {
  for (const part of document.querySelectorAll("[data-view]")) {
    part.hidden = part.dataset.view !== state.view;
  }
  writeError();
  writeAnyon();
  writeViolated();
  ({ symmetry: writeDecoding, schedule: writeSchedule, layers: writeLayer })[state.view]?.();
}
