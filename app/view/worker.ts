// The script of the worker that runs the CPU backend.
import { expose } from "comlink";
import { keepErrorClasses } from "./errors-across.ts";
import { Session } from "./session.ts";

keepErrorClasses();
expose(Session);
