import { render } from "preact";
import { App } from "./app.tsx";
import { listen } from "./events.ts";
import { openAddress } from "./open.ts";
import { view } from "./state.ts";

const query = new URLSearchParams(location.search);
view.setAttribute("backend", query.get("backend") ?? "auto");
view.toggleAttribute("wheel", true);
view.toggleAttribute("paused", query.has("paused") || matchMedia("(prefers-reduced-motion: reduce)").matches);
listen();
render(<App />, document.body.appendChild(document.createElement("div")));
void openAddress(location.hash);
