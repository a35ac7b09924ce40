// Writes run.trace for `envbench pick`. Give each environment a Traced, and tell it what happens.

import { Buffer } from "node:buffer";
import { openSync, writeSync } from "node:fs";
import process from "node:process";
import { threadId } from "node:worker_threads";

// A worker shares no environments with the main thread, so it has a trace of its own.
const file = openSync(threadId ? `run-${threadId}.trace` : "run.trace", "w");
let [lines, written, made] = [["envtrace 3\n"], 0, 0];
process.on("exit", flush);

// If the stack overflows in here, the next call writes the same lines to the same place.
function flush() {
  const bytes = Buffer.from(lines.join(""));
  writeSync(file, bytes, 0, bytes.length, written);
  written += bytes.length;
  lines = [];
}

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
   * Call it once for each read, on the scope that the code is running in.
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
