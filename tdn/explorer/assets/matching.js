// Minimum-weight matching on a graph whose edges all weigh 1. An end of −1 is the boundary.

// The matching is exact, and its time grows by a factor of 1.6 with each node that it pairs.
const MOST_MATCHED = 22;
const BOUNDARY = -1;

function neighboursIn(edges) {
  const neighbours = new Map();
  edges.forEach(([first, second], edge) => {
    for (const [from, to] of [
      [first, second],
      [second, first],
    ]) {
      if (!neighbours.has(from)) neighbours.set(from, []);
      neighbours.get(from).push([to, edge]);
    }
  });
  return neighbours;
}

// For each node that can be reached, the edges of a shortest path to it.
function pathsFrom(start, neighbours) {
  const paths = new Map([[start, []]]);
  for (const [node, path] of paths) {
    if (node === BOUNDARY) continue;
    for (const [next, edge] of neighbours.get(node) ?? []) {
      if (!paths.has(next)) paths.set(next, [...path, edge]);
    }
  }
  return paths;
}

// The fewest edges that have just these nodes as their ends, or null if the nodes are too many.
function matchingOf(edges, nodes) {
  if (nodes.length > MOST_MATCHED) return null;
  const neighbours = neighboursIn(edges);
  const paths = nodes.map((node) => pathsFrom(node, neighbours));
  const known = new Map([[0, { weight: 0 }]]);

  // `left` has a bit for each node that is not yet paired. The first goes to each partner in turn.
  function best(left) {
    if (known.has(left)) return known.get(left);
    const first = 31 - Math.clz32(left);
    let found = { weight: Infinity };
    for (let partner = 0; partner <= first; partner++) {
      const path = paths[first].get(partner === first ? BOUNDARY : nodes[partner]);
      if (!path || !((left >> partner) & 1)) continue;
      const rest = best(left & ~(1 << first) & ~(1 << partner));
      const weight = path.length + rest.weight;
      if (weight < found.weight) found = { weight, path, rest };
    }
    known.set(left, found);
    return found;
  }

  const matched = new Set();
  for (let pair = best(2 ** nodes.length - 1); pair.path; pair = pair.rest) {
    for (const edge of pair.path) toggle(matched, edge);
  }
  return matched;
}
