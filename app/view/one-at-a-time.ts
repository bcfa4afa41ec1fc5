/** Calls `work` soon, but never twice at once: whatever is asked for meanwhile becomes one further call. */
export function oneAtATime(work: () => Promise<unknown> | unknown): () => Promise<void> {
  let running: Promise<void> | undefined;
  let wanted = false;
  const drain = async (): Promise<void> => {
    try {
      // So that `running` is set before the first call.
      await Promise.resolve();
      while (wanted) {
        wanted = false;
        await work();
      }
    } finally {
      running = undefined;
    }
  };
  return () => {
    wanted = true;
    return (running ??= drain());
  };
}
