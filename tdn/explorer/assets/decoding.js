// The decoder of arXiv:2602.22770: match the violated checks of a symmetry, and count crossings.

function shownMatching() {
  const [{ checks, edges }, violated] = [shownSymmetry(), syndrome()];
  return matchingOf(
    edges,
    checks.filter((check) => violated.has(check)),
  );
}

// Matching says that the error flips a logical if it crosses that an odd number of times.
function judged(matched, logical) {
  const crossings = logical.edges.filter((edge) => matched.has(edge)).length;
  const isFlipped = anticommute(state.error, logical.entries);
  return { crossings, isFlipped, isRight: (crossings % 2 === 1) === isFlipped };
}

const tooMany = `more than ${MOST_MATCHED} violated checks, which are too many to match here`;

function writeSymmetry() {
  const [symmetry, logical, violated] = [shownSymmetry(), shownLogical(), syndrome()];
  say("logical-facts", logical ? logicalFacts(logical) : "");
  say("matching-facts", "");
  if (!symmetry) return say("symmetry-facts", "This code has no symmetry to match on.");
  const count = symmetry.checks.filter((check) => violated.has(check)).length;
  const graph = `Its graph has ${counted(symmetry.edges.length, "edge")}.`;
  say("symmetry-facts", `The error violates ${count} of its checks. ${graph}`);
  const matched = shownMatching();
  if (!matched) return say("matching-facts", `This symmetry has ${tooMany}.`);
  const weight = `The matching joins them by ${counted(matched.size, "edge")}.`;
  say("matching-facts", logical?.edges ? `${weight} ${outcomeText(matched, logical)}` : weight);
}

function outcomeText(matched, logical) {
  const { crossings, isRight } = judged(matched, logical);
  const says = crossings % 2 ? "flips" : "does not flip";
  return (
    `It crosses the logical ${counted(crossings, "time")}, so it says that the error ${says} it. ` +
    `That is ${isRight ? "right" : "wrong"}.`
  );
}

function logicalFacts({ cut, loop, entries }) {
  const what = `${classText(entries)}, of weight ${qubitsOf(entries).length}`;
  if (cut) return `Cutting the symmetry open along the ${cut} seam leaves ${what}.`;
  const shortest = loop
    ? `The shortest loop that crosses it has d_Σ = ${loop} edges. Matching is right if the error ` +
      "has fewer than half as many."
    : "No loop crosses it, so d_Σ = ∞, and matching is always right.";
  return `This graph decides ${what}: its matching tells whether that was flipped. ${shortest}`;
}

// Each logical of a basis, with whether its own graph decides it rightly. That may be unknown.
function verdicts() {
  const violated = syndrome();
  return data.deciders.flatMap(({ checks, edges, logicals, onCover }) => {
    const nodes = checks.flatMap((check, node) => (violated.has(check) ? [node] : []));
    const matched = matchingOf(edges, nodes);
    return logicals.map((each) => ({ ...each, onCover, ...(matched && judged(matched, each)) }));
  });
}

function verdictText(all) {
  const count = (isRight) => all.filter((each) => each.isRight === isRight).length;
  const [wrong, unknown, undecided] = [count(false), count(undefined), 2 * data.k - all.length];
  if (!data.k) return "This code has no logical to decide.";
  const rest = [
    unknown && `The graphs of ${counted(unknown, "logical")} have ${tooMany}.`,
    undecided && `No graph here decides ${undecided} of the ${2 * data.k} logicals.`,
  ].filter(Boolean);
  if (wrong) return [`Matching fails: it is wrong on ${counted(wrong, "logical")}.`, ...rest].join(" ");
  if (rest.length) return [`Matching is right on ${counted(count(true), "logical")}.`, ...rest].join(" ");
  return `Matching corrects this error: it is right on all ${all.length} logicals.`;
}

function pythonLine() {
  const violated = `numpy.isin(range(${data.checks.length}), [${sorted(syndrome()).join(", ")}])`;
  const decoder = `decoders.build(${data.source}, noise="depolarizing")`;
  const parts = `[part.nonzero()[0] for part in ${decoder}.decode(${violated}).reshape(2, -1)]`;
  return `import decoders, numpy, tdn; print(${parts})`;
}

function writeDecoding() {
  writeSymmetry();
  const all = verdicts();
  say("decoded", verdictText(all));
  say("python", pythonLine());
  byId("decided").replaceChildren();
  for (const { entries, loop, onCover, isRight } of all) {
    const row = byId("decided").insertRow();
    const name = sorted(sumOfRows(data.classes, entries)).map(logicalName).join(" ");
    const outcome = { true: "right", false: "wrong" }[isRight] ?? "not matched";
    const cells = [name, onCover ? "cover" : "code", loop ?? "∞", outcome];
    for (const text of cells) row.insertCell().textContent = text;
    row.className = isRight === false ? "wrong" : "";
  }
}
