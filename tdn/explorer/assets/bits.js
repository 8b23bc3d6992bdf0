"use strict";
// Vectors over F2 are sets of indices. A table has the indices of one vector in each row.

const data = JSON.parse(document.getElementById("data").textContent);
// A Pauli's number is its place here: one for an X, plus two for a Z.
const LETTERS = "IXZY";

function plus(vector, other) {
  const total = new Set(vector);
  for (const index of other) toggle(total, index);
  return total;
}

function toggle(vector, index) {
  if (!vector.delete(index)) vector.add(index);
}

function sumOfRows(table, rows) {
  const total = new Set();
  for (const row of rows) for (const index of table[row]) toggle(total, index);
  return total;
}

function sorted(vector) {
  return [...vector].sort((a, b) => a - b);
}

// An operator is a set of entries of a row [X | Z].
function entriesOf(qubit, letter) {
  return { X: [qubit], Z: [data.n + qubit], Y: [qubit, data.n + qubit] }[letter];
}

function pauliOn(operator, qubit) {
  return operator.has(qubit) + 2 * operator.has(data.n + qubit);
}

function qubitsOf(operator) {
  return sorted(new Set([...operator].map((entry) => entry % data.n)));
}

// The type of a set of checks, or null if one of them has none.
function typeOf(checks) {
  const isTyped = data.anyons && [...checks].every((check) => data.anyons.types[check]);
  return isTyped ? sumOfRows(data.anyons.types, checks) : null;
}

function anticommute(operator, entries) {
  return entries.filter((entry) => operator.has((entry + data.n) % (2 * data.n))).length % 2 === 1;
}

function pauliText(operator) {
  return qubitsOf(operator)
    .map((qubit) => LETTERS[pauliOn(operator, qubit)] + qubit)
    .join(" ");
}

// The operator of a text such as "X20 Z3". If there is none, the error says why.
function operatorOf(text) {
  const factor = /([IXYZ])_?(\d+)/g;
  const rest = text.toUpperCase().replace(factor, "").replace(/[\s*,·⊗]/g, "");
  if (rest) throw new Error(`Cannot read “${rest.slice(0, 20)}”. Write factors such as X0 Z5.`);
  let operator = new Set();
  for (const [, letter, qubit] of text.toUpperCase().matchAll(factor)) {
    if (qubit >= data.n) throw new Error(`The qubits are 0 to ${data.n - 1}, not ${qubit}.`);
    operator = plus(operator, entriesOf(Number(qubit), letter) ?? []);
  }
  return operator;
}
