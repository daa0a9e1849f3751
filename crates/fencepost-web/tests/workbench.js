// Starts the real server, and Chromium.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { chromium } from "playwright-core";

export const PROGRAM = process.env.FENCEPOST ?? "target/debug/fencepost";

export async function startServer() {
  const server = spawn(PROGRAM, ["serve", "--port", "0"], { stdio: ["ignore", "pipe", "ignore"] });
  const [line] = await once(server.stdout, "data");
  return { server, address: String(line).trim() };
}

export function startBrowser() {
  return chromium.launch({ executablePath: process.env.CHROMIUM });
}

export const link = (address, state) => `${address}#${new URLSearchParams({ v: "1", ...state })}`;

export const settled = (page) =>
  page.waitForFunction(() => !document.querySelector('[aria-busy="true"]'));
