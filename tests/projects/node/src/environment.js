// trace: import { Traced } from "./recorder.mjs";
import { Unbound } from "#errors";

export class Environment {
  constructor(parent) {
    this.parent = parent;
    this.values = new Map();
    // trace: this.traced = new Traced(parent?.traced);
  }

  define(name, value) {
    // trace: this.traced.add(name);
    this.values.set(name, value);
  }

  get(name) {
    if (this.values.has(name)) return this.values.get(name);
    if (!this.parent) throw new Unbound(name);
    return this.parent.get(name);
  }

  assign(name, value) {
    if (this.values.has(name)) this.values.set(name, value);
    else this.parent.assign(name, value);
  }

  // resolver: ancestor = (depth) => (depth ? this.parent.ancestor(depth - 1) : this);
  // resolver: getAt = (depth, name) => this.ancestor(depth).values.get(name);
  // resolver: assignAt = (depth, name, value) => this.ancestor(depth).values.set(name, value);
}
