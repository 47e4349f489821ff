// Unpacking what player_data() sends.

function unpack(base64, ArrayType) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new ArrayType(bytes.buffer);
}

function isOfOneShape({ dmp, graph, states, steps }) {
  const bytes = 2 * (steps + 1) * graph.labels.length * states.length;
  return dmp.length === 4 * Math.ceil(bytes / 3);
}

class Graph {
  constructor({ labels, positions, edges, directed, rings, layers }, frame) {
    this.layers = layers && { ...layers, bits: unpack(layers.bits, Uint32Array) };
    this.rings = rings;
    this.labels = labels;
    this.size = labels.length;
    this.hasLongLabels = labels.some((label) => label.length > 4);
    this.directed = directed;
    this.positions = unpack(positions, Float32Array);
    this.edges = unpack(edges, Uint32Array);
    this.neighbours = labels.map(() => []); // those that a node acts on
    for (let e = 0; e < this.edges.length; e += 2) {
      this.neighbours[this.edges[e]].push(this.edges[e + 1]);
      if (!directed) this.neighbours[this.edges[e + 1]].push(this.edges[e]);
    }
    const degree = this.neighbours.map((list) => list.length);
    this.maxDegree = degree.reduce((a, b) => Math.max(a, b), 1);
    this.meanDegree = degree.reduce((a, b) => a + b, 0) / this.size;
    this.hubsLast = labels.map((_, node) => node).sort((a, b) => degree[a] - degree[b]);
    this.extent = [0.01, 0.01];
    this.positions.forEach((value, i) => {
      this.extent[i % 2] = Math.max(this.extent[i % 2], Math.abs(value));
    });
    this.extent = rings ? [1, 1] : (frame?.extent ?? this.extent);
    this.frameSize = frame?.size ?? this.size;
  }
}

// Probabilities by [step][node][state].
class Series {
  constructor(values, nodes, states) {
    this.values = typeof values === "string" ? unpack(values, Uint16Array) : values;
    this.states = states;
    this.stride = nodes * states;
    this.frame = new Float32Array(this.stride);
  }

  at(step, node, state) {
    return this.values[step * this.stride + node * this.states + state] / 65535;
  }

  // Blends the two nearest steps, so that playback is smooth. The array is reused.
  frameAt(time) {
    const from = Math.floor(time) * this.stride;
    const to = Math.ceil(time) * this.stride;
    const part = time - Math.floor(time);
    for (let i = 0; i < this.stride; i++) {
      this.frame[i] = (this.values[from + i] * (1 - part) + this.values[to + i] * part) / 65535;
    }
    return this.frame;
  }

  // Over all steps, so that a colour means the same at every time.
  largestGap(other, state) {
    let gap = 0;
    for (let i = state; i < this.values.length; i += this.states) {
      gap = Math.max(gap, Math.abs(this.values[i] - other.values[i]));
    }
    return gap / 65535;
  }
}

// Which edges of a changing network act in each step.
class Contacts {
  constructor({ first, edges, moments }) {
    Object.assign(this, { first, moments, edges: unpack(edges, Uint32Array) });
  }

  activeAt(step) {
    return this.edges.subarray(this.first[step], this.first[step + 1]);
  }
}
