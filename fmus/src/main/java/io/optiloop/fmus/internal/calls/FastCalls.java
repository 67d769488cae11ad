package io.optiloop.fmus.internal.calls;

/**
 * The FMI functions of the inner loops, with pointers and sizes as longs. A 2 or 3 in a name is the
 * FMI version; the others have one signature in both.
 */
interface FastCalls {
  int get2(long instance, long references, long count, long values);

  int set2(long instance, long references, long count, long values);

  int get3(long instance, long references, long count, long values, long size);

  int set3(long instance, long references, long count, long values, long size);

  int step2(long instance, double time, double size, int noRollback);

  int step3(
      long instance,
      double time,
      double size,
      int noRollback,
      long event,
      long terminate,
      long early,
      long reached);

  int setTime(long instance, double time);

  int setStates(long instance, long states, long count);

  int getRates(long instance, long rates, long count);

  int getIndicators(long instance, long indicators, long count);

  int derive2(
      long instance, long unknowns, long rows, long knowns, long columns, long seeds, long values);

  int derive3(
      long instance,
      long unknowns,
      long rows,
      long knowns,
      long columns,
      long seeds,
      long seedCount,
      long values,
      long size);

  int completeStep(long instance, int noRollback, long event, long terminate);
}
