// Replays a trace on one environment. envbench's src/hosts/program.rs describes the arguments.

import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

/** @typedef {(env: any, ...rest: any[]) => any} Operation */
/** @typedef {"enter" | "define" | "extend" | "get" | "assign" | "close"} Name */
/** @typedef {{ empty: () => any, UNBOUND?: unknown, Scope?: any } & Record<Name, Operation>} Design */

const GET = 0;
const GET_GLOBAL = 1;
const ENTER = 2;
const CLOSE = 3;
const DEFINE = 4;
const DEFINE_GLOBAL = 5;
const NOTHING = 6;
const ASSIGN = 7;
const EXTEND = 8;
const SCOPE = 9;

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
npx esbuild ${source} --bundle --platform=node --format=esm --outfile=baseline.mjs\n`);
  process.exit(1);
}

/** @type {() => Promise<Design>} */
async function load() {
  process.chdir(process.env.ENVBENCH_SCRATCH ?? ".");
  const module = await import(pathToFileURL(source).href).catch((error) => {
    // Outside a package of modules, older versions of Node take a .js file for CommonJS.
    const text = readFileSync(source, "utf8");
    const isMisread = error instanceof SyntaxError || error.code === "ERR_UNKNOWN_FILE_EXTENSION";
    if (/\.[cm]?ts$/.test(source)) return giveUp(error);
    if (!isMisread || source.endsWith(".mjs") || !/^export /m.test(text)) throw error;
    return import(`data:text/javascript,${encodeURIComponent(text)}`).catch(giveUp);
  });
  const exported = module.enter || module.Env ? module : module.default;
  if (exported?.enter) return exported;
  const Env = exported?.Env ?? exported;
  if (typeof Env !== "function") throw new Error("the file exports neither a class Env nor a function enter");
  return {
    UNBOUND: exported.UNBOUND,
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
  if (kind === NOTHING || convention.startsWith("names")) return kind === ENTER ? names : (names[0] ?? "");
  if (convention !== "resolved") {
    if (kind === ENTER || kind === CLOSE) return kind === ENTER ? numbers[0] : numbers;
    return convention === "flat-1" ? { index: numbers[0], inCell: false } : { depth: numbers[0], index: numbers[1] };
  }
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
    name: names[0] ?? "",
    key: keyOf(Number(kind), words.map(Number), names),
    values: Array.from(names, () => new Value(1)),
  };
}

const { empty, enter, define, extend, get, assign, close, UNBOUND, Scope } = await load();
const scopes = convention === "resolved" ? [new Scope()] : [];
const unbound = convention.endsWith("-1") ? null : UNBOUND;
const sites = readFileSync(sitesPath, "utf8").slice(0, -1).split("\n").map(readSite);
const bytes = readFileSync(stepsPath);
const steps = Int32Array.from({ length: bytes.length / 4 }, (_, i) => bytes.readInt32LE(4 * i));

// Counting the misses keeps the compiler from removing the lookups.
const counts = { misses: 0 };

/** @type {(start: number, end: number, envs: any[], table: Map<string, Value>) => unknown} */
function run(start, end, envs, table) {
  let found;
  for (let i = start; i < end; i += 3) {
    const site = sites[steps[i]];
    const env = envs[steps[i + 2]];
    switch (site.kind) {
      case GET:
        found = get(env, site.key) ?? unbound;
        if (found === unbound && (found = table.get(site.name)) === undefined) counts.misses++;
        break;
      case GET_GLOBAL:
        found = table.get(site.name);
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
      case DEFINE_GLOBAL:
        table.set(site.name, site.values[0]);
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
    const [envs, table] = [newEnvs(), new Map()];
    for (; 3 * done < steps.length; done++) {
      const site = sites[steps[3 * done]];
      if (site.kind > GET_GLOBAL) site.values = site.values.map(() => new Value(++number));
      const found = run(3 * done, 3 * done + 3, envs, table);
      answers.setInt32(4 * done, found === undefined ? 0 : found instanceof Value ? found.number : -1, true);
    }
  } finally {
    writeFileSync(answersPath, new Uint8Array(answers.buffer, 0, 4 * done));
  }
}

/** @type {() => bigint} */
function cpuTime() {
  const { user, system } = process.cpuUsage();
  return BigInt(user + system) * 1000n;
}

/** @type {(least: bigint) => bigint} */
function time(least) {
  const start = cpuTime();
  let passes = 0n;
  do {
    const [envs, table] = [newEnvs(), new Map()];
    for (let i = 0; i < steps.length; i += STRIDE) run(i, Math.min(i + STRIDE, steps.length), envs, table);
    passes++;
  } while (cpuTime() - start < least);
  return (cpuTime() - start) / passes;
}

if (answersPath) {
  check();
} else {
  for await (const request of createInterface({ input: process.stdin })) {
    process.stdout.write(`\nenvbench-time ${time(BigInt(request))}\n`);
  }
}
// An author's file may have started a timer, which would keep the process alive.
process.exit(0);
