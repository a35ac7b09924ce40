// Writes run.trace for `envbench pick`. Give each environment a Traced, and tell it what happens.

import { appendFileSync, writeFileSync } from "node:fs";
import process from "node:process";

/** @type {string[]} */
const lines = [];
const flush = () => appendFileSync("run.trace", lines.splice(0).join(""));
let made = 0;
writeFileSync("run.trace", "envtrace 3\n");
process.on("exit", flush);

/** @type {(start: string, names?: string[]) => void} */
function print(start, names = []) {
  // White space would split a name in two.
  const tokens = names.map((name) => name.replace(/[\s\\]/g, (c) => `\\${c.charCodeAt(0)};`) || "\\");
  if (lines.push(`${[start, ...tokens].join(" ")}\n`) > 10000) flush();
}

export class Traced {
  /**
   * Makes the outermost scope, a scope inside `parent`, or a closure with these `free` variables.
   * @param {Traced} [parent]
   * @param {string[]} [free]
   */
  constructor(parent, free) {
    this.id = made++;
    print(parent ? `${free ? "capture" : "scope"} ${this.id} ${parent.id}` : `new ${this.id}`, free);
  }

  /** @param {string[]} names */
  add(...names) {
    print(`add ${this.id}`, names);
  }

  /**
   * Call it once for each read, on the scope where the search starts.
   * @param {string} name
   */
  lookup(name) {
    print(`lookup ${this.id}`, [name]);
  }

  /**
   * The same for an assignment.
   * @param {string} name
   */
  assign(name) {
    print(`assign ${this.id}`, [name]);
  }
}
