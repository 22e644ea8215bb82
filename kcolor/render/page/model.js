// The colouring, what the user has chosen, and what follows from the two.

const { vertices, classes, meetInCycles, layout, placement, partDashes, labels } = JSON.parse(document.getElementById("data").textContent);
const n = vertices.length;
for (const colorClass of classes) colorClass.held = colorClass.parts.flat().sort((u, v) => u - v);

const state = { layout, picked: [], vertex: null, hovered: null, hidden: new Set() };

const partOf = (color, [end]) => classes[color].parts.findIndex((part) => part.includes(end));
const colorsAt = (vertex) => [...classes.keys()].filter((color) => classes[color].held.includes(vertex));
const sharedVertices = (first, second) => classes[first].held.filter((v) => classes[second].held.includes(v));

const isFaulty = ({ split, clashes, cyclic }) => split || cyclic || clashes.length > 0;
const smallestFirst = (parts) => [...parts].sort((first, second) => first.length - second.length);

// Where a class's edges touch, or else all of a split class but its largest part.
const faultyVertices = (color) => (classes[color].split ? smallestFirst(classes[color].parts).slice(0, -1).flat() : classes[color].clashes);

// The vertices of a shortest cycle in the edges, in order round it; none if they form a forest.
function shortestCycle(edges) {
  const neighbors = vertices.map(() => []);
  for (const [u, v] of edges) {
    neighbors[u].push(v);
    neighbors[v].push(u);
  }
  let best = [];
  for (const [first, last] of edges) {
    const ways = new Map([[first, [first]]]); // from one end to the other without this edge; the loop sees it grow
    for (const [vertex, way] of ways) {
      for (const next of neighbors[vertex]) {
        if (!ways.has(next) && !(vertex === first && next === last)) ways.set(next, [...way, next]);
      }
    }
    if (ways.has(last) && (!best.length || ways.get(last).length < best.length)) best = ways.get(last);
    if (best.length === 3) break;
  }
  return best;
}

const cycleEdges = (cycle) => cycle.map((vertex, index) => [vertex, cycle[(index + 1) % cycle.length]]);

// Pointing at a class previews a pick, so that one picked class can be compared with many.
function comparedClasses() {
  const { picked, hovered } = state;
  return hovered === null || picked.includes(hovered) || picked.length === 2 ? picked : [...picked, hovered];
}

// The classes to bring forward, the vertices to mark, and the cycle on which those lie, if any.
function currentFocus() {
  const lit = comparedClasses();
  if (state.vertex !== null) {
    return { lit: lit.length ? lit : colorsAt(state.vertex), marked: [state.vertex], star: !lit.length, cycle: [] };
  }
  if (meetInCycles) {
    const cycle = shortestCycle(lit.flatMap((color) => classes[color].edges));
    return { lit, marked: cycle, star: false, cycle };
  }
  return { lit, marked: lit.length === 2 ? sharedVertices(...lit) : lit.flatMap(faultyVertices), star: false, cycle: [] };
}

const count = (number, one, many = `${one}s`) => `${number} ${number === 1 ? one : many}`;
const vertexList = (list) => list.map((vertex) => vertices[vertex]).join(", ");

function describe({ lit, marked, star, cycle }) {
  const names = lit.map((color) => classes[color].name);
  if (star) return `Vertex ${vertices[state.vertex]} has ${count(lit.length, "colour")}: ${names.join(", ")}.`;
  const round = [...cycle, ...cycle.slice(0, 1)].map((vertex) => vertices[vertex]).join(" – ");
  if (lit.length === 2 && meetInCycles) return `Classes ${names[0]} and ${names[1]} make ${round ? `the cycle ${round}` : "no cycle"}.`;
  if (cycle.length) return `Class ${names[0]} holds the cycle ${round}.`;
  if (lit.length === 2) {
    const where = marked.length ? `meet at ${marked.length === 1 ? "vertex" : "vertices"} ${vertexList(marked)}` : "never meet";
    return `Classes ${names[0]} and ${names[1]} ${where}.`;
  }
  if (lit.length === 1) {
    const { edges, parts, held, split, clashes } = classes[lit[0]];
    if (clashes.length) return `Class ${names[0]} has edges that touch, at ${vertexList(clashes)}.`;
    if (split) {
      const listed = smallestFirst(parts).map((part) => (part.length > 12 ? `one of ${part.length} vertices` : `{${vertexList(part)}}`)).join(", ");
      return `Class ${names[0]} is split into ${parts.length} parts: ${listed}.`;
    }
    const whole = edges.length === held.length - 1 ? "a tree" : "connected, with a cycle,";
    const shape = parts.length === 1 ? whole : parts.length === edges.length ? "a matching" : `in ${parts.length} parts,`;
    return `Class ${names[0]} is ${shape} with ${count(edges.length, "edge")} on the vertices ${vertexList(held)}.`;
  }
  const hidden = state.hidden.size ? ` ${count(state.hidden.size, "class is", "classes are")} hidden.` : "";
  const meeting = meetInCycles ? "the cycle that they make" : "where they meet";
  return `Click a class to isolate it, and a second to see ${meeting}. Its box hides or shows it.${hidden}`;
}
