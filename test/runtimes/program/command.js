import { observe } from "./observe.js";

console.log(JSON.stringify(await observe()));
