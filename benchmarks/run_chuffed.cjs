// @ts-check
// Solves a MiniZinc model with Chuffed, and prints the result: node run_chuffed.cjs PACKAGE MILLISECONDS < MODEL
//
// PACKAGE is the folder of MiniZinc's own npm package, which has MiniZinc and Chuffed as WebAssembly. It is made for a
// browser's worker, so this script plays the browser. The time that it reports leaves out compiling the model.

const { readFileSync } = require("node:fs");
const { resolve } = require("node:path");

/** @typedef {{type: string, status?: string, output?: {raw: string}, statistics?: {solveTime?: number}}} Message */

/** The time that compiling may take beside the limit. With more, the run would be ended from outside. */
const COMPILING_MILLISECONDS = 1_000;

/**
 * Runs MiniZinc on a model, and returns all that it says.
 * @param {string} folder
 * @param {string} model
 * @param {string[]} args
 * @returns {Promise<Message[]>}
 */
async function runMiniZinc(folder, model, args) {
  /** @type {Message[]} */
  const messages = [];
  /** @type {(event: {data: object}) => Promise<void>} */
  let send = async () => {};
  /** @type {(kind: string, listener: typeof send) => void} */
  const addEventListener = (_, listener) => (send = listener);
  /** @type {(message: Message) => void} */
  const postMessage = (message) => messages.push(message);
  const worker = readFileSync(resolve(folder, "minizinc-worker.js"), "utf8");
  new Function("require", "__dirname", "addEventListener", "postMessage", worker)(require, folder, addEventListener, postMessage);

  await send({ data: { wasmURL: resolve(folder, "minizinc.wasm"), dataURL: resolve(folder, "minizinc.data") } });
  await send({ data: { jsonStream: true, files: { "model.mzn": model }, args: [...args, "model.mzn"] } });
  return messages;
}

/**
 * @param {Message[]} messages
 * @returns {object}
 */
function resultOf(messages) {
  const error = messages.find((message) => message.type === "error");
  if (error) throw new Error(JSON.stringify(error));
  if (messages.some((message) => message.status === "UNSATISFIABLE")) return { status: "infeasible" };
  const solution = messages.findLast((message) => message.type === "solution")?.output?.raw;
  if (solution === undefined) return { status: "unknown" };
  const isOptimal = messages.some((message) => message.status === "OPTIMAL_SOLUTION");
  const seconds = messages.findLast((message) => message.statistics?.solveTime !== undefined)?.statistics?.solveTime;
  return { ...JSON.parse(solution), status: isOptimal ? "optimal" : "feasible", seconds };
}

/** @returns {Promise<void>} */
async function main() {
  const [folder, limit] = process.argv.slice(2);
  const limits = ["--solver-time-limit", limit, "--time-limit", String(Number(limit) + COMPILING_MILLISECONDS)];
  // In its free search, Chuffed takes turns at the model's own order and at the variables in recent conflicts.
  const args = ["--solver", "chuffed", "--free-search", "--intermediate", "--statistics", ...limits];
  console.log(JSON.stringify(resultOf(await runMiniZinc(resolve(folder, "dist"), readFileSync(0, "utf8"), args))));
  process.exitCode = 0;
}

main();
