#!/usr/bin/env bun
import { main } from "./cli/main.ts";

const code = await main(process.argv.slice(2));
if (code !== 0) process.exitCode = code;
