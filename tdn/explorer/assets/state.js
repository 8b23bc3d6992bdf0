// What the user has done, and the ways to change it.

// `picked` are the checks that the user chose to follow, and `isLost` says that a shift took the
// followed ones off the code. `shifted` is the last step, with the type before it.
const UNTOUCHED = { error: new Set(), picked: new Set(), isLost: false, shifted: null };
// Each setting is the value of the control with its name. Without a zoom, the page chooses one.
const USUAL = {
  view: "error",
  pauli: "X",
  onCheck: "follow",
  symmetry: 0,
  logical: 0,
  graph: 1,
  step: 0,
  layer: 0,
  zoom: 0,
};
const state = { ...UNTOUCHED, ...USUAL, refusal: "", cursor: 0, pointed: null };
const [earlierStates, laterStates] = [[], []];

const work = ({ error, picked, isLost, shifted }) => ({ error, picked, isLost, shifted });
const workText = ({ error, picked }) => `${sorted(error)} ${sorted(picked)}`;

// A change that changes nothing leaves nothing to undo.
function change(news) {
  const before = work(state);
  Object.assign(state, { isLost: false, shifted: null, refusal: "" }, news);
  const violated = syndrome();
  state.picked = new Set([...state.picked].filter((check) => violated.has(check)));
  if (workText(state) === workText(before)) return;
  earlierStates.push(before);
  laterStates.length = 0;
}

function travel(from, to) {
  if (!from.length) return;
  to.push(work(state));
  Object.assign(state, from.pop(), { refusal: "" });
}

const undo = () => travel(earlierStates, laterStates);
const redo = () => travel(laterStates, earlierStates);

function syndrome() {
  return sumOfRows(data.syndromes, state.error);
}

// Until the user picks some, the first violated check is followed.
function followed() {
  if (state.picked.size || state.isLost) return state.picked;
  return new Set(
    sorted(syndrome())
      .filter((check) => typeOf([check]))
      .slice(0, 1),
  );
}

function addToError(entries) {
  change({ error: plus(state.error, entries) });
}

function paste(text) {
  try {
    change({ error: operatorOf(text) });
  } catch (error) {
    state.refusal = error.message;
  }
}

function randomError(weight) {
  const qubits = new Set();
  while (qubits.size < Math.min(weight, data.n)) qubits.add(Math.floor(Math.random() * data.n));
  const error = new Set([...qubits].flatMap((qubit) => entriesOf(qubit, state.pauli)));
  change({ ...UNTOUCHED, error });
}

function pick(check) {
  if (syndrome().has(check)) change({ picked: plus(state.picked, [check]) });
}

function shift(step) {
  const images = data.shifts[step];
  const outside = qubitsOf(state.error).find((qubit) => images.qubits[qubit] < 0);
  if (outside !== undefined) {
    const code = data.torus ? "code" : "patch";
    state.refusal = `That shift would take the error on qubit ${outside} off the ${code}.`;
    return;
  }
  const moved = (entry) => entry - (entry % data.n) + images.qubits[entry % data.n];
  const error = new Set([...state.error].map(moved));
  const [own, violated] = [followed(), sumOfRows(data.syndromes, error)];
  const checks = [...own].map((check) => images.checks[check]);
  const isLost = state.isLost || !checks.every((check) => violated.has(check));
  const shifted = own.size && !isLost ? { step, before: typeOf(own) } : null;
  change({ error, picked: new Set(isLost ? [] : checks), isLost, shifted });
}

// The schedule is shown from the first reset of one round to its last measurement.
const FIRST_RESET = data.schedule && Math.min(...data.schedule.resets);
const STEP_COUNT = data.schedule
  ? Math.max(...data.schedule.lives.map((life, check) => life - ageOf(check, 0))) + 1
  : 0;

// The steps since a check's ancilla was reset, which are negative before that.
function ageOf(check, step) {
  return step + FIRST_RESET - data.schedule.resets[check];
}

// Whether the ancilla's gates so far have met the error an odd number of times.
function isFlipped(check, step) {
  const clashes = data.schedule.gates[check].filter(([qubit, pauli, age]) => {
    const error = pauliOn(state.error, qubit);
    return age <= ageOf(check, step) && error && error !== pauli;
  });
  return clashes.length % 2 === 1;
}
