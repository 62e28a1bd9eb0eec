#!/usr/bin/env node
import { main } from "./main.js";

// Not `process.exit`, which would cut off output that a pipe has yet to take.
process.exitCode = await main(process.argv.slice(2));
