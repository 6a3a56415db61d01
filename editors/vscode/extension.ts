// Starts `rankcert lsp`, and starts it again when its settings change.

import { ExtensionContext, commands, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

export async function activate(context: ExtensionContext): Promise<void> {
  const start = async (): Promise<LanguageClient> => {
    const settings = workspace.getConfiguration("rankcert");
    const started = new LanguageClient(
      "rankcert",
      { command: settings.get("path", "rankcert"), args: ["lsp"] },
      {
        documentSelector: [{ language: "rankcert" }],
        initializationOptions: { proveOnSave: settings.get("proveOnSave"), flags: settings.get("flags") },
        synchronize: { fileEvents: watcher },
      },
    );
    // The client shows why it could not start, and a corrected setting tries again.
    await started.start().catch(() => undefined);
    return started;
  };
  const stop = (): Promise<void> => (client.isRunning() ? client.stop() : Promise.resolve());
  const watcher = workspace.createFileSystemWatcher("**/*.{live,pyv}");
  let client = await start();
  context.subscriptions.push(
    watcher,
    { dispose: stop },
    commands.registerCommand("rankcert.proveModel", () =>
      commands.executeCommand("rankcert.prove", window.activeTextEditor?.document.uri.toString()),
    ),
    workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("rankcert")) {
        await stop();
        client = await start();
      }
    }),
  );
}
