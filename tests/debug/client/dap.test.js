// Drives `isakit dap` as an editor does. ISAKIT names the command.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { afterEach, beforeEach, test } = require("node:test");
const { DebugClient } = require("@vscode/debugadapter-testsupport");

const example = (name) => path.resolve(__dirname, "../../../examples", name);
const HANOI = example("vm16/hanoi.asm");
const THREAD = { threadId: 1 };
let client, folder, output;

beforeEach(async () => {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "isakit-"));
  client = new DebugClient(process.env.ISAKIT ?? "isakit", "dap", "isakit", {}, true);
  client.defaultTimeout = 60_000;
  output = "";
  client.on("output", ({ body }) => (output += body.category === "stdout" ? body.output : ""));
  await client.start();
});

afterEach(async () => {
  await client.stop();
  fs.rmSync(folder, { recursive: true });
});

function written(name, text) {
  fs.writeFileSync(path.join(folder, name), text);
  return path.join(folder, name);
}

const ask = async (command, body) => (await client.send(command, body)).body;
const event = (name) => new Promise((resolve) => client.once(name, ({ body }) => resolve(body)));
const frames = async () => (await ask("stackTrace", THREAD)).stackFrames;
const value = async (expression) => (await ask("evaluate", { expression })).result;

/** The reason for the stop that a request leads to, and its line. */
async function move(command, body = {}) {
  const [{ reason }] = await Promise.all([event("stopped"), ask(command, { ...THREAD, ...body })]);
  return [reason, (await frames())[0].line];
}

async function open(program, options = {}) {
  await Promise.all([event("initialized"), client.launch({ program, stopOnEntry: true, ...options })]);
  return move("configurationDone");
}

async function scope(name, frame = 0) {
  const { scopes } = await ask("scopes", { frameId: (await frames())[frame].id });
  const { variablesReference } = scopes.find((each) => each.name === name);
  const { variables } = await ask("variables", { variablesReference });
  return { variablesReference, values: Object.fromEntries(variables.map((each) => [each.name, each.value])) };
}

test("a program runs to its end", async () => {
  const launched = [client.configurationSequence(), client.launch({ program: HANOI })];
  const [exited] = await Promise.all([event("exited"), event("terminated"), ...launched]);
  assert.equal(exited.exitCode, 0);
  assert.equal(output.split("\n").length, 8);
});

test("a breakpoint on the first instruction is hit", () =>
  client.hitBreakpoint({ program: HANOI }, { path: HANOI, line: 8 }));

test("steps go both ways", async () => {
  assert.deepEqual(await open(HANOI), ["entry", 8]);
  for (const line of [9, 10, 11, 12, 13]) assert.deepEqual(await move("next"), ["step", line]);
  assert.deepEqual(await move("stepBack"), ["step", 12]);
  assert.deepEqual(await move("stepIn"), ["step", 24]);
  assert.deepEqual((await frames()).map((frame) => frame.line), [24, 12]);
  assert.deepEqual(await move("stepOut"), ["step", 13]);
  assert.deepEqual(await move("reverseContinue"), ["entry", 8]);
});

test("breakpoints move to code, take conditions, and stop a reverse run", async () => {
  await open(HANOI);
  const wanted = [{ line: 48, condition: "[X + 4] == 2" }, { line: 900 }, { line: 9, condition: "A =" }];
  const { breakpoints } = await ask("setBreakpoints", { source: { path: HANOI }, breakpoints: wanted });
  assert.deepEqual(breakpoints.map((each) => each.verified), [true, false, false]);
  assert.equal(breakpoints[0].line, 49);
  await ask("setExceptionBreakpoints", { filters: ["halt"] });
  assert.deepEqual(await move("continue"), ["breakpoint", 49]);
  assert.equal(output, "disk 1 from A to C\n");
  await move("continue");
  assert.equal((await move("continue"))[0], "pause");
  assert.deepEqual(await move("reverseContinue"), ["breakpoint", 49]);
  await ask("setBreakpoints", { source: { path: HANOI }, breakpoints: [] });
  await ask("setFunctionBreakpoints", { breakpoints: [{ name: "done" }] });
  assert.deepEqual(await move("reverseContinue"), ["function breakpoint", 46]);
});

test("a data breakpoint finds who wrote a word", async () => {
  await open(example("vsm/reverse.vsa"));
  const { variablesReference } = await scope("Labels");
  const { dataId } = await ask("dataBreakpointInfo", { variablesReference, name: "left" });
  await ask("setDataBreakpoints", { breakpoints: [{ dataId }] });
  assert.deepEqual(await move("continue"), ["data breakpoint", 12]);
  assert.equal((await scope("Labels")).values.left, "5");
  assert.deepEqual(await move("reverseContinue"), ["data breakpoint", 10]);
  assert.equal(await value("[left]"), "0");
});

test("a compiled program has variables, which can be set", async () => {
  await open(example("vsl/gcd.vsl"), { machine: "fml" });
  await ask("setBreakpoints", { source: { path: example("vsl/gcd.vsl") }, breakpoints: [{ line: 10 }] });
  await move("continue");
  const { variablesReference, values } = await scope("Variables");
  assert.deepEqual(values, { a: "1071", b: "462" });
  assert.equal((await ask("setVariable", { variablesReference, name: "b", value: "a - 1" })).value, "1070");
  assert.match((await scope("Registers")).values.calls, /2 values/);
});

test("memory is read and written in bytes", async () => {
  await open(HANOI);
  const { memoryReference } = await ask("evaluate", { expression: "disk" });
  const read = async (offset, count) => ask("readMemory", { memoryReference, offset, count });
  await ask("writeMemory", { memoryReference, offset: 1, data: btoa("us") });
  assert.equal(atob((await read(0, 4)).data), "dusk");
  assert.equal((await read(2 * (65536 - 69) - 1, 4)).unreadableBytes, 3);
  await Promise.all([event("terminated"), ask("continue", THREAD)]);
  assert.match(output, /^dusk 1/);
});

test("disassembly surrounds the PC, and takes breakpoints", async () => {
  await open(example("avm/collatz.avm"), { input: "6" });
  await move("stepIn", { granularity: "instruction" });
  const memoryReference = (await frames())[0].instructionPointerReference;
  const { instructions } = await ask("disassemble", { memoryReference, instructionOffset: -3, instructionCount: 9 });
  assert.deepEqual(instructions.slice(0, 5).map((each) => each.address), ["-1", "-1", "0x0", "0x8", "0x9"]);
  await ask("setInstructionBreakpoints", { breakpoints: [{ instructionReference: instructions[7].address }] });
  assert.deepEqual(await move("continue"), ["instruction breakpoint", instructions[7].line]);
});

test("an endless loop can be paused, and given a breakpoint as it runs", async () => {
  const program = written("loop.vsa", "loop: ADD #0\nJUMP loop\n");
  await open(program);
  await ask("continue", THREAD);
  assert.equal((await move("pause"))[0], "pause");
  await ask("continue", THREAD);
  assert.deepEqual(await move("setBreakpoints", { source: { path: program }, breakpoints: [{ line: 2 }] }), ["breakpoint", 2]);
});

test("input is typed in the console, and a fault stops at its line", async () => {
  await open(written("divide.vsa", "VAR n\nREAD n\nDIV n\nHALT\n"));
  assert.deepEqual(await move("continue"), ["pause", 2]);
  assert.deepEqual(await move("evaluate", { expression: ":input 0", context: "repl" }), ["exception", 3]);
  assert.equal((await ask("exceptionInfo", THREAD)).exceptionId, "divide-by-zero");
  assert.match(await value(":who n"), /at step 0, divide.vsa:2/);
  const [exited] = await Promise.all([event("exited"), ask("continue", THREAD)]);
  assert.equal(exited.exitCode, 1);
});

test("bad requests are refused, and the session goes on", async () => {
  await assert.rejects(ask("next", THREAD), /send `launch` first/);
  await assert.rejects(client.launch({ program: written("bad.vsa", "LAOD 1\n") }), /bad.vsa:1:1/);
  await assert.rejects(ask("launch", { program: 3 }), /`program` must be a string/);
  await open(HANOI);
  await assert.rejects(ask("dance"), /not supported/);
  await assert.rejects(value("A +"), /found the end/);
  await assert.rejects(ask("variables", {}), /`variablesReference` is missing/);
  await assert.rejects(ask("writeMemory", { memoryReference: "0xffff", data: btoa("abc") }), /not all in the memory/);
  assert.deepEqual(await move("next"), ["step", 9]);
});

test("each call of a VSL program has its own variables", async () => {
  await open(example("vsl/gcd.vsl"), { machine: "vm16" });
  await ask("setFunctionBreakpoints", { breakpoints: [{ name: "remainder", condition: "b < 100" }] });
  await move("continue");
  const frameId = (await frames())[3].id;
  const { variablesReference, values } = await scope("Variables", 3);
  assert.deepEqual(values, { a: "1071", b: "462" });
  assert.equal((await ask("evaluate", { expression: "a - b", frameId })).result, "609");
  await ask("setVariable", { variablesReference, name: "a", value: "5" });
  assert.deepEqual((await scope("Variables")).values, { a: "147", b: "21" });
  assert.equal((await scope("Variables", 3)).values.a, "5");
});

test("a machine from a file stays at its halt when asked to, and ends on continuing", async () => {
  await open(example("lmc/reverse.lmc"), { machine: example("lmc/lmc.py"), input: "4 7 0" });
  await ask("setExceptionBreakpoints", { filters: ["halt"] });
  await move("continue");
  assert.equal(output, "7\n4\n");
  assert.deepEqual(await move("stepBack"), ["step", 24]);
  await move("continue");
  const [exited] = await Promise.all([event("exited"), ask("continue", THREAD)]);
  assert.equal(exited.exitCode, 0);
});
