// anywidget calls this, which Safari has had only since 17.4.
AbortSignal.any ??= (signals: AbortSignal[]) => {
  const joined = new AbortController();
  for (const signal of signals) {
    if (signal.aborted) joined.abort(signal.reason);
    else signal.addEventListener("abort", () => joined.abort(signal.reason), { once: true });
  }
  return joined.signal;
};
