// Replays a trace on one environment. envbench's src/hosts/program.rs describes the arguments.

import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

/** @typedef {(env: any, ...rest: any[]) => any} Operation */
/** @typedef {"enter" | "define" | "extend" | "get" | "assign" | "close"} Name */
/** @typedef {{ empty: () => any, Scope?: any } & Record<Name, Operation>} Design */

const GET = 0;
const ENTER = 1;
const DEFINE = 2;
const CLOSE = 3;
const ASSIGN = 4;
const EXTEND = 5;
const NOTHING = 6;
const SCOPE = 7;

// A function that is called often is compiled whole, as an interpreter's are. One long loop would be
// compiled while it runs, and worse.
const STRIDE = 3 * 1024;

const [source, convention, registers, sitesPath, stepsPath, answersPath] = process.argv.slice(2);

/** An object and not a small integer, which V8 would store in a cheaper kind of array. */
class Value {
  /** @param {number} number */
  constructor(number) {
    this.number = number;
  }
}

/**
 * For a file that Node cannot load as it is. The error may quote all of the source as a URL.
 * @type {(error: Error) => never}
 */
function giveUp(error) {
  process.stderr.write(`${String(error).replace(/data:\S+/g, source)}
Node cannot load this file as it is. Bundle it, and give that file as --current:
npx esbuild ${JSON.stringify(source)} --bundle --platform=node --format=esm --outfile=baseline.mjs\n`);
  process.exit(1);
}

/** @type {() => Promise<Design>} */
async function load() {
  process.chdir(process.env.ENVBENCH_SCRATCH ?? ".");
  const module = await import(pathToFileURL(source).href).catch((error) => {
    // Outside a package of modules, older versions of Node take a .js file for CommonJS.
    const text = readFileSync(source, "utf8");
    const isMisread = error instanceof SyntaxError || error.code === "ERR_UNKNOWN_FILE_EXTENSION";
    // Whatever this file is called, the trouble may be in TypeScript that it imports.
    if (/\.[cm]?ts\b/.test(`${source} ${text} ${error.stack}`) || /TYPESCRIPT/.test(error.code)) return giveUp(error);
    if (!isMisread || source.endsWith(".mjs") || !/^export /m.test(text)) throw error;
    return import(`data:text/javascript,${encodeURIComponent(text)}`).catch(giveUp);
  });
  const exported = module.enter || module.Env ? module : module.default;
  if (exported?.enter) return exported;
  const Env = exported?.Env ?? exported;
  if (typeof Env !== "function") throw new Error("the file exports neither a class Env nor a function enter");
  return {
    Scope: exported.Scope,
    empty: () => new Env(),
    enter: (env, shape, values) => env.enter(shape, values),
    define: (env, key, value) => env.define(key, value),
    extend: (env, key, value) => env.extend(key, value),
    get: (env, key) => env.get(key),
    assign: (env, key, value) => env.assign(key, value),
    close: (env, captures) => env.close(captures),
  };
}

/**
 * The argument that tells an operation which variable or scope is meant.
 * @type {(kind: number, numbers: number[], names: string[]) => unknown}
 */
function keyOf(kind, numbers, names) {
  if (kind === NOTHING || scopes.length === 0) return kind === ENTER ? names : (names[0] ?? "");
  const scope = scopes[numbers[0]];
  if (kind === SCOPE) {
    const inner = scope[numbers[1] ? "function" : "block"](names.slice(0, numbers[2]));
    names.forEach((name) => inner.declare(name));
    scopes.push(inner);
  }
  if (kind === SCOPE || kind === ENTER || kind === CLOSE) return scope;
  return kind === DEFINE ? scope.declare(names[0]) : scope.resolve(names[0]);
}

/**
 * What the syntax tree would hold for one operation.
 * @param {string} line
 */
function readSite(line) {
  const [[kind], words, names] = line.split("\t").map((field) => (field ? field.split(" ") : []));
  return {
    kind: Number(kind),
    key: keyOf(Number(kind), words.map(Number), names),
    values: Array.from(names, () => new Value(1)),
  };
}

const { empty, enter, define, extend, get, assign, close, Scope } = await load();
const scopes = convention === "resolved" ? [new Scope()] : [];
const sites = readFileSync(sitesPath, "utf8").slice(0, -1).split("\n").map(readSite);
const bytes = readFileSync(stepsPath);
const steps = Int32Array.from({ length: bytes.length / 4 }, (_, i) => bytes.readInt32LE(4 * i));

// Counting the misses keeps the compiler from removing the lookups.
const counts = { misses: 0 };

/** @type {(start: number, end: number, envs: any[]) => unknown} */
function run(start, end, envs) {
  let found;
  for (let i = start; i < end; i += 3) {
    const site = sites[steps[i]];
    const env = envs[steps[i + 2]];
    switch (site.kind) {
      case GET:
        found = get(env, site.key);
        if (found === undefined) counts.misses++;
        break;
      case ENTER:
        envs[steps[i + 1]] = enter(env, site.key, site.values);
        break;
      case CLOSE:
        envs[steps[i + 1]] = close(env, site.key);
        break;
      case DEFINE:
        define(env, site.key, site.values[0]);
        break;
      case ASSIGN:
        assign(env, site.key, site.values[0]);
        break;
      case EXTEND:
        envs[steps[i + 1]] = extend(env, site.key, site.values[0]);
        break;
    }
  }
  return found;
}

/** @type {() => any[]} */
function newEnvs() {
  return new Array(Number(registers)).fill(empty());
}

/** @type {() => void} */
function check() {
  const answers = new DataView(new ArrayBuffer(bytes.length / 3));
  let [done, number] = [0, 0];
  try {
    const envs = newEnvs();
    for (; 3 * done < steps.length; done++) {
      const site = sites[steps[3 * done]];
      if (site.kind !== GET) site.values = site.values.map(() => new Value(++number));
      const found = run(3 * done, 3 * done + 3, envs);
      answers.setInt32(4 * done, found instanceof Value ? found.number : 0, true);
    }
  } finally {
    writeFileSync(answersPath, new Uint8Array(answers.buffer, 0, 4 * done));
  }
}

/** @type {(passes: number) => number} */
function time(passes) {
  const start = process.cpuUsage();
  for (; passes > 0; passes--) {
    const envs = newEnvs();
    for (let i = 0; i < steps.length; i += STRIDE) run(i, Math.min(i + STRIDE, steps.length), envs);
  }
  const { user, system } = process.cpuUsage(start);
  return 1000 * (user + system);
}

if (answersPath) {
  check();
} else {
  for await (const request of createInterface({ input: process.stdin })) {
    process.stdout.write(`\nenvbench-time ${time(Number(request))}\n`);
  }
}
// An author's file may have started a timer, which would keep the process alive.
process.exit(0);
