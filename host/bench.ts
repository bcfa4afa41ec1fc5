// What `morphiga bench` and the benchmark page share. It is not an entry of the package.
export { benchmark, type BenchmarkOptions, type BenchmarkReport } from "./bench/benchmark.ts";
export { reportNotes, reportTables, type Table } from "./bench/tables.ts";
