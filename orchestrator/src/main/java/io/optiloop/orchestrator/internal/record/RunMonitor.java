package io.optiloop.orchestrator.internal.record;

/** Is shown each sample of a run, also those that give no row. It must return at once. */
public interface RunMonitor {
  /** Called on the actors' thread, outside which the history must not be read. */
  void sample(Entry entry, History history);
}
