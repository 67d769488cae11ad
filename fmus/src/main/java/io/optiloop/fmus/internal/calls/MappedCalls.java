package io.optiloop.fmus.internal.calls;

/** JNA's direct mapping ties a class to one library, so each library gets a copy of this one. */
final class MappedCalls implements FastCalls {
  @Override
  public native int get2(long instance, long references, long count, long values);

  @Override
  public native int set2(long instance, long references, long count, long values);

  @Override
  public native int get3(long instance, long references, long count, long values, long size);

  @Override
  public native int set3(long instance, long references, long count, long values, long size);

  @Override
  public native int step2(long instance, double time, double size, int noRollback);

  @Override
  public native int step3(
      long instance,
      double time,
      double size,
      int noRollback,
      long event,
      long terminate,
      long early,
      long reached);

  @Override
  public native int setTime(long instance, double time);

  @Override
  public native int setStates(long instance, long states, long count);

  @Override
  public native int getRates(long instance, long rates, long count);

  @Override
  public native int getIndicators(long instance, long indicators, long count);

  @Override
  public native int completeStep(long instance, int noRollback, long event, long terminate);

  @Override
  public native int derive2(
      long instance, long unknowns, long rows, long knowns, long columns, long seeds, long values);

  @Override
  public native int derive3(
      long instance,
      long unknowns,
      long rows,
      long knowns,
      long columns,
      long seeds,
      long seedCount,
      long values,
      long size);
}
