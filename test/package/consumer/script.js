import process from "node:process";
import { solve } from "./solve.js";

console.log(JSON.stringify(await solve(process.argv[2])));
