// The state as the end of the address, so that a reload, Back and a shared link all restore it.

const VIEWS = ["error", "symmetry", data.schedule && "schedule", data.layers && "layers"];
const MOST_ZOOM = 16;

// Whether a setting can have a value. The address is the user's text, and may be wrong.
function isAllowed(name, value) {
  const within = (count) => Number.isInteger(value) && value >= 0 && value < count;
  return {
    view: VIEWS.includes(value),
    pauli: ["X", "Y", "Z"].includes(value),
    onCheck: ["follow", "add"].includes(value),
    symmetry: within(data.symmetries.length),
    logical: within((data.symmetries[state.symmetry]?.logicals.length ?? 0) + 1),
    graph: within(2),
    step: within(STEP_COUNT),
    layer: within(data.layers?.steps.length),
    zoom: value >= 1 && value <= MOST_ZOOM,
  }[name];
}

function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  for (const [name, usual] of Object.entries(USUAL)) {
    const value = typeof usual === "number" ? Number(fields.get(name) ?? NaN) : fields.get(name);
    state[name] = value !== null && isAllowed(name, value) ? value : usual;
  }
  const picked = new Set((fields.get("follow") ?? "").match(/\d+/g)?.map(Number));
  try {
    const error = fields.has("error") ? operatorOf(fields.get("error")) : new Set(data.error);
    change({ error, picked });
  } catch (error) {
    state.refusal = `The address has another code's error. ${error.message}`;
  }
}

function writeAddress() {
  const fields = new URLSearchParams({ error: pauliText(state.error) });
  if (state.picked.size) fields.set("follow", sorted(state.picked).join(" "));
  for (const [name, usual] of Object.entries(USUAL)) {
    if (state[name] !== usual) fields.set(name, state[name]);
  }
  try {
    history.replaceState(null, "", `#${fields}`);
  } catch {
    // A notebook's frame has no address of its own.
  }
}
