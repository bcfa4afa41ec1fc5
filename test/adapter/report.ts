import { describeAdapter, requestAdapter } from "../../host/gpu/adapter.ts";
import { doubleOn } from "./doubling.ts";

const adapter = (await requestAdapter())!;
const doubled = await doubleOn(await adapter.requestDevice());
console.log(JSON.stringify({ name: describeAdapter(adapter.info), doubled }));
