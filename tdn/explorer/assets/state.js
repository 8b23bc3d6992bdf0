// What the user has done, and the ways to change it.

// `picked` are the checks that the user follows. `shifted` is the last step, and the type before it.
const UNTOUCHED = { error: new Set(), picked: new Set(), isPicked: false, shifted: null };
const state = { ...UNTOUCHED, refusal: "", cursor: 0, pointed: null };
const earlierStates = [];

function change(news) {
  const { error, picked, isPicked, shifted } = state;
  earlierStates.push({ error, picked, isPicked, shifted });
  Object.assign(state, { shifted: null, refusal: "" }, news);
}

function undo() {
  Object.assign(state, earlierStates.pop(), { refusal: "" });
}

function syndrome() {
  return sumOfRows(data.syndromes, state.error);
}

// Until the user picks some, the first violated check is followed.
function followed() {
  if (state.picked.size) return state.picked;
  return new Set(
    sorted(syndrome())
      .filter((check) => typeOf([check]))
      .slice(0, 1),
  );
}

function addToError(entries) {
  const picked = state.isPicked ? state.picked : new Set();
  change({ error: plus(state.error, entries), picked });
}

function pick(check) {
  const picked = plus(state.isPicked ? state.picked : [], [check]);
  change({ picked, isPicked: picked.size > 0 });
}

function shift(step) {
  const images = data.shifts[step];
  const outside = qubitsOf(state.error).find((qubit) => images.qubits[qubit] < 0);
  if (outside !== undefined) {
    state.refusal = `That shift would take the error on qubit ${outside} off the patch.`;
    return;
  }
  const moved = (entry) => entry - (entry % data.n) + images.qubits[entry % data.n];
  const checks = [...followed()].map((check) => images.checks[check]);
  const isKept = checks.length > 0 && checks.every((check) => check >= 0);
  change({
    error: new Set([...state.error].map(moved)),
    picked: new Set(isKept ? checks : []),
    isPicked: isKept && state.isPicked,
    shifted: isKept ? { step, before: typeOf(followed()) } : null,
  });
}

// The steps since a check's ancilla was reset.
function ageOf(check, step) {
  const { steps, resets } = data.schedule;
  return (step - resets[check] + steps) % steps;
}

// Whether the ancilla's gates so far have met the error an odd number of times.
function isFlipped(check, step) {
  const clashes = data.schedule.gates[check].filter(([qubit, pauli, age]) => {
    const error = pauliOn(state.error, qubit);
    return age <= ageOf(check, step) && error && error !== pauli;
  });
  return clashes.length % 2 === 1;
}
