// usage: node client.mjs PROGRAM CALLS
// Connects the official MCP client to `PROGRAM mcp`, makes the calls of the JSON list CALLS, and prints what it saw.
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import process from "node:process";

const [command, calls] = process.argv.slice(2);
const client = new Client({ name: "tagseek-tests", version: "1" });
const faults = [];
client.onerror = (error) => faults.push(error.message);
await client.connect(new StdioClientTransport({ command, args: ["mcp"], env: process.env }));
const seen = {
  server: client.getServerVersion(),
  capabilities: client.getServerCapabilities(),
  ping: await client.ping(),
  tools: (await client.listTools()).tools,
  results: await Promise.all(JSON.parse(calls).map((call) => client.callTool(call).catch(({ code }) => ({ code })))),
};
await client.close();
process.stdout.write(JSON.stringify({ ...seen, faults }));
