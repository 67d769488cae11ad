package io.optiloop.models.internal.language.code;

import java.util.Arrays;

/** A {@link Program} with its working memory, for one thread. */
public final class Evaluator {
  /** The held arguments come first, and then the terms that depend on them alone. */
  public final double[] held;

  public final double[] entries;
  public final Program program;
  public final Subroutine[] subroutines;
  private final GeneratedFunction plain;
  private final GeneratedFunction withJacobian;
  private final double[] spill;

  public Evaluator(Program program, double[] held, Subroutine... subroutines) {
    this.subroutines = subroutines;
    this.program = program;
    this.held = Arrays.copyOf(held, program.heldCount() + program.hoistedCount());
    plain = program.plain().kernel();
    withJacobian = program.withJacobian().kernel();
    entries = new double[program.sparsity().rows().length];
    int most = Math.max(program.plain().spill(), program.withJacobian().spill());
    spill = new double[Math.max(most, program.hold().spill())];
    hold();
  }

  private void hold() {
    program.hold().kernel().run(held, program.heldCount(), held, held, entries, spill, subroutines);
  }

  /** Gives the held arguments in these slots new values. */
  public void hold(int[] slots, double[] values) {
    boolean changed = false;
    for (int j = 0; j < slots.length; j++) {
      changed |= Double.compare(held[slots[j]], values[j]) != 0;
      held[slots[j]] = values[j];
    }
    if (changed) {
      hold();
    }
  }

  public void values(double[] free, double[] values) {
    plain.run(free, 0, held, values, entries, spill, subroutines);
  }

  /** Also computes {@link #entries}. */
  public void linearize(double[] free, double[] values) {
    withJacobian.run(free, 0, held, values, entries, spill, subroutines);
  }

  /** Writes some columns of the last Jacobian as a row-major matrix. */
  public void expand(int first, int count, double[] matrix) {
    program.sparsity().expand(entries, first, count, matrix);
  }
}
