import { defineMorphigaView } from "morphiga/element";

defineMorphigaView();

const view = document.querySelector("morphiga-view");
const button = document.querySelector("button");
button.onclick = () => (view.playing ? view.pause() : view.play());
view.addEventListener("play", () => (button.textContent = "Pause"));
view.addEventListener("pause", () => (button.textContent = "Play"));
view.addEventListener("frame", () => (document.querySelector("output").value = `t = ${view.time.toFixed(3)}`));
