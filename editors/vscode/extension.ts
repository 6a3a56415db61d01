// Starts `rankcert lsp`, and starts it again when its settings change.

import { execFile } from "child_process";
import { promisify } from "util";
import { ExtensionContext, commands, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

/** The server, or nothing if it could not be started. Each start waits for the one before it. */
let server: Promise<LanguageClient | undefined> = Promise.resolve(undefined);

export async function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand("rankcert.proveModel", proveModel),
    commands.registerCommand("rankcert.cancelProof", () => execute("rankcert.cancel", [])),
    workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("rankcert")) {
        await restart();
      }
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  await stop(await server);
}

function restart(): Promise<LanguageClient | undefined> {
  server = server.then(stop).then(start);
  return server;
}

async function stop(client: LanguageClient | undefined): Promise<void> {
  if (client?.isRunning()) {
    // The client kills a server that does not answer, and then rejects.
    await client.stop().catch(() => undefined);
  }
}

async function start(): Promise<LanguageClient | undefined> {
  const settings = workspace.getConfiguration("rankcert");
  const program = settings.get<string>("path") || "rankcert";
  // The client runs the server in this folder, so a relative path starts there.
  const folder = workspace.workspaceFolders?.find((folder) => folder.uri.scheme === "file")?.uri.fsPath;
  try {
    // The client's own errors for a missing program name neither it nor the setting.
    await promisify(execFile)(program, ["lsp", "--help"], { cwd: folder });
    const client = new LanguageClient(
      "rankcert",
      { command: program, args: ["lsp"], options: { cwd: folder } },
      {
        // Old revisions and the like are highlighted, but their problems are not the user's.
        documentSelector: ["file", "untitled"].map((scheme) => ({ language: "rankcert", scheme })),
        initializationOptions: { proveOnSave: settings.get("proveOnSave"), flags: settings.get("flags") },
      },
    );
    await client.start();
    return client;
  } catch (error) {
    void window.showErrorMessage(
      `rankcert: cannot run "${program}" (${cause(error)}). Install rankcert, or set rankcert.path to the program.`,
    );
    return undefined;
  }
}

async function proveModel(): Promise<void> {
  const document = window.activeTextEditor?.document;
  if (document?.languageId !== "rankcert") {
    void window.showErrorMessage("rankcert: open a .live or .pyv model, and then prove it.");
    return;
  }
  await execute("rankcert.prove", [document.uri.toString()]);
}

async function execute(command: string, words: string[]): Promise<void> {
  let client = await server;
  if (!client?.isRunning()) {
    // The program may have been installed since the last try.
    client = await restart();
  }
  try {
    await client?.sendRequest("workspace/executeCommand", { command, arguments: words });
  } catch (error) {
    void window.showErrorMessage(`rankcert: ${cause(error)}`);
  }
}

function cause(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).split("\n")[0];
}
