// Runs the compiled extension against stand-ins for VS Code and its language client.

const assert = require("node:assert");
const Module = require("node:module");
const { test } = require("node:test");
const { contributes } = require("./package.json");

/** A program that succeeds whatever it is asked. */
const WORKING = "true";
const MODEL = { document: { languageId: "rankcert", uri: "file:///m.live" } };

async function activated(path) {
  const editor = { settings: { path }, commands: {}, errors: [], requests: [], running: 0 };
  editor.window = { showErrorMessage: (message) => editor.errors.push(message) };
  const vscode = {
    window: editor.window,
    commands: { registerCommand: (name, run) => (editor.commands[name] = run) },
    workspace: {
      getConfiguration: () => ({ get: (name) => editor.settings[name] }),
      onDidChangeConfiguration: (listen) => (editor.reconfigure = () => listen({ affectsConfiguration: () => true })),
    },
  };
  class LanguageClient {
    start = async () => editor.running++;
    stop = async () => editor.running--;
    isRunning = () => true;
    sendRequest = async (_, params) => editor.requests.push(params);
  }
  const standIns = { vscode, "vscode-languageclient/node": { LanguageClient } };
  const load = Module._load;
  Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);
  delete require.cache[require.resolve("./out/extension.js")];
  const extension = require("./out/extension.js");
  Module._load = load;
  await extension.activate({ subscriptions: [] });
  return editor;
}

test("without the program, the start and each command name it and the setting", async () => {
  const editor = await activated("/nowhere/rankcert");
  editor.window.activeTextEditor = MODEL;
  for (const { command } of contributes.commands) {
    await editor.commands[command]();
  }
  assert.equal(editor.errors.length, 1 + contributes.commands.length);
  for (const error of editor.errors) {
    assert.match(error, /^rankcert: cannot run "\/nowhere\/rankcert".*rankcert\.path/);
  }
});

test("only a model is proved", async () => {
  const editor = await activated(WORKING);
  for (const active of [undefined, { document: { languageId: "markdown" } }, MODEL]) {
    editor.window.activeTextEditor = active;
    await editor.commands["rankcert.proveModel"]();
  }
  assert.deepEqual(editor.errors, Array(2).fill("rankcert: open a .live or .pyv model, and then prove it."));
  assert.deepEqual(editor.requests, [{ command: "rankcert.prove", arguments: ["file:///m.live"] }]);
});

test("corrected settings start one server", async () => {
  const editor = await activated("/nowhere/rankcert");
  editor.settings.path = WORKING;
  await Promise.all([editor.reconfigure(), editor.reconfigure()]);
  assert.equal(editor.running, 1);
});
