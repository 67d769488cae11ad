package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.adaptation.gp.ResidualKernel.Term;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Chooses the variances of the residuals' terms by their marginal likelihood. Their logarithms have
 * a Gaussian prior in three levels: how wrong the model's structure is as a whole, how wrong for
 * one output, and how that is shared among the terms. So all outputs together show quickly that a
 * structure is right. Once it is known to be wrong, a term that the data do not show sinks only to
 * where they would begin to show it: the model is trusted as far as the moves have tested it.
 */
final class Amplitudes {
  /** The prior variances of those three levels, and of a term that has nothing to do with them. */
  private static final double MODEL = 16;

  private static final double OUTPUT = 4;
  private static final double TERM = 4;
  private static final double ALONE = 12;

  /** Likewise, of one output's stiction round that of all. */
  private static final double STICTION = 1;

  /**
   * The share of its logarithm's variance by which a term is raised. A half gives the mean of the
   * log-normal variance, and serves if the structure is wrong.
   */
  private static final double CAUTION_IF_WRONG = 0.5;

  private static final double CAUTION_IF_RIGHT = 0.2;

  /** A structure that is right has this share of the fitted variances: a tenth of the sizes. */
  static final double RIGHT = 0.01;

  /** The logarithm of the evidence at which a wrong structure is as probable as a right one. */
  private static final double WRONG = 3;

  private static final double SURE = 0.99;

  /** The terms' shapes never fit a transient better than this share of their sizes. */
  private static final double LEAST_MISFIT = 0.03;

  private static final double LONGEST_STEP = 2.5;

  /** A Gaussian likelihood of the logarithm of a variance over its usual value. */
  record Evidence(double mean, double precision) {
    /** With the true gradient here, and its peak at MacKay's (1992) update: fit over freedom. */
    static Evidence of(double present, double fit, double freedom) {
      double up = Math.max(1e-9, fit);
      double down = Math.max(1e-9, freedom);
      double step = Math.max(-LONGEST_STEP, Math.min(LONGEST_STEP, Math.log(up / down)));
      return new Evidence(
          present + step, Math.abs(step) < 1e-6 ? up / 2 : (up - down) / (2 * step));
    }

    /** Of the level above, from which this one differs with a variance. */
    Evidence blurred(double variance) {
      return new Evidence(mean, precision / (1 + precision * variance));
    }

    Evidence and(Evidence other) {
      double sum = precision + other.precision;
      return new Evidence((precision * mean + other.precision * other.mean) / sum, sum);
    }

    double given(double above, double variance) {
      return and(new Evidence(above, 1 / variance)).mean;
    }
  }

  private Amplitudes() {}

  /** Returns whether the structure is now known to be wrong. */
  static boolean update(List<OutputProcess> processes, ParameterPath path) {
    List<List<Evidence>> terms = processes.stream().map(process -> process.evidence(path)).toList();
    List<Evidence> outputs =
        terms.stream()
            .map(
                each ->
                    Stream.of(Term.values())
                        .filter(Term::structural)
                        .map(term -> each.get(term.ordinal()).blurred(TERM))
                        .reduce(Evidence::and)
                        .orElseThrow())
            .toList();
    Evidence whole = pooled(outputs.stream(), OUTPUT, MODEL);
    // A valve that sticks shows in every output that it moves.
    double stiction =
        pooled(terms.stream().map(each -> each.get(Term.STICTION.ordinal())), STICTION, ALONE).mean;
    double wrong = wrongStructure(processes, path);
    double caution = CAUTION_IF_RIGHT + (CAUTION_IF_WRONG - CAUTION_IF_RIGHT) * wrong;
    for (int o = 0; o < processes.size(); o++) {
      double output = outputs.get(o).given(whole.mean, OUTPUT);
      double doubt = 1 / (outputs.get(o).precision + 1 / (OUTPUT + 1 / whole.precision));
      for (Term term : Term.values()) {
        Evidence own = terms.get(o).get(term.ordinal());
        double spread = 1 / (own.precision + 1 / (TERM + Math.min(doubt, TERM / 2)));
        double alone = term == Term.STICTION ? own.given(stiction, STICTION) : own.given(0, ALONE);
        approach(
            processes.get(o),
            term,
            term.structural() ? own.given(output, TERM) + caution * spread : alone);
      }
      keepMisfit(processes.get(o));
      if (wrong > SURE && !path.parameters.isEmpty()) {
        freeLevels(processes.get(o));
      }
      processes.get(o).refactor();
    }
    return wrong > SURE;
  }

  /** Of a level with a prior variance, round which the others lie with theirs. */
  private static Evidence pooled(Stream<Evidence> members, double within, double prior) {
    return members
        .map(each -> each.blurred(within))
        .reduce(new Evidence(0, 1 / prior), Evidence::and);
  }

  private static void approach(OutputProcess process, Term term, double logarithm) {
    double present = process.variance(term);
    double wanted =
        Math.min(present * Math.exp(2 * LONGEST_STEP), process.usual(term) * Math.exp(logarithm));
    process.variances[term.ordinal()] = Math.max(present * Math.exp(-LONGEST_STEP), wanted);
  }

  /**
   * Under a wrong structure an output's level says nothing of the parameters. Bent to match it,
   * they would spoil the model's gains and time constants, which are what the loop needs. Without
   * parameters it would only hide what the first moves show.
   */
  private static void freeLevels(OutputProcess process) {
    process.variances[Term.OFFSET.ordinal()] = Math.max(process.variance(Term.OFFSET), 1);
    if (!process.set.settled) {
      // The way to that offset is shared among the start's four shapes.
      process.variances[Term.START.ordinal()] = Math.max(process.variance(Term.START), 1.0 / 4);
    }
  }

  /** Without noise, the likelihood would give up the steady gains for a transient's fine detail. */
  private static void keepMisfit(OutputProcess process) {
    double shapes =
        process.variance(Term.TREND) + process.variance(Term.FAST) + process.variance(Term.SLOW);
    process.variances[Term.MISFIT.ordinal()] =
        Math.max(process.variance(Term.MISFIT), LEAST_MISFIT * LEAST_MISFIT * shapes);
  }

  /**
   * The probability that the structure is wrong, from how much worse a far smaller residual fits.
   */
  private static double wrongStructure(List<OutputProcess> processes, ParameterPath path) {
    double asFitted = logEvidence(processes, path);
    List<double[]> fitted = processes.stream().map(process -> process.shrink(RIGHT)).toList();
    double ifRight = logEvidence(processes, path);
    IntStream.range(0, fitted.size()).forEach(o -> processes.get(o).restore(fitted.get(o)));
    return 1 / (1 + Math.exp(WRONG + ifRight - asFitted));
  }

  static double logEvidence(List<OutputProcess> processes, ParameterPath path) {
    path.fill(processes);
    return path.logEvidence() - processes.stream().mapToDouble(OutputProcess::logScale).sum();
  }
}
