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
}
