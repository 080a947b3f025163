// Starts `gsgc lsp` for .gsg files.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = (context) => {
  const command = vscode.workspace.getConfiguration("gsg").get("command");
  const watcher = vscode.workspace.createFileSystemWatcher("**/*.gsg");
  context.subscriptions.push(watcher);
  client = new LanguageClient("gsg", "GSG", { command, args: ["lsp"] }, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "gsg" })),
    synchronize: { fileEvents: watcher },
  });
  return client.start();
};

exports.deactivate = () => client?.stop();
