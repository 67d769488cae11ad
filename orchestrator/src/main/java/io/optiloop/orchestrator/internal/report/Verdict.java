package io.optiloop.orchestrator.internal.report;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.orchestrator.internal.score.Evaluations;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Scores;
import io.optiloop.orchestrator.internal.score.Summary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a run came to, in words, for the terminal and the report alike.
 *
 * @param good whether it ended on the optimum with nothing to attend to
 */
public record Verdict(String headline, boolean good, List<Fact> facts) {

  private static final double NEAR = 0.5;

  /** One figure, with what is needed to read it. */
  public record Fact(String label, String value, String note) {}

  public static Verdict of(Result result) {
    if (DynamicVerdict.concerns(result)) {
      return DynamicVerdict.of(result);
    }
    Summary summary = result.summary();
    ControlProblem problem = result.setup().problem();
    String unit = result.setup().filled().objective().unit();

    List<Fact> facts = new ArrayList<>();
    Double steady = summary.steadyObjective();
    Summary.Point optimum = summary.optimum();
    String name = problem.economics().maximize() ? "Profit" : "Cost";
    facts.add(
        new Fact(
            name,
            Figures.quantity(steady == null ? summary.finalObjective() : steady, unit),
            (steady == null ? "at the last sample" : "steady, at the end")
                + "; "
                + Figures.digits(summary.totalObjective(), 6)
                + " over the run"));
    EarningFacts.gain(summary.gain(), unit).ifPresent(facts::add);
    Scores scores = result.scores();
    if (scores != null && summary.gap() != null) {
      facts.add(gap(result, scores, unit));
      facts.add(settling(result));
    }
    Evaluations evaluations = summary.evaluations();
    if (evaluations != null) {
      facts.addAll(facts(evaluations, unit));
    }
    facts.add(violations(summary));
    EarningFacts.heldBack(summary.heldBackBy(), unit).ifPresent(facts::add);
    facts.add(
        new Fact(
            "Failed solves",
            Long.toString(summary.failedSolves()),
            "in " + summary.samples() + (evaluations == null ? " samples" : " evaluations")));
    facts.add(
        new Fact(
            "Final inputs",
            Figures.inputs(problem, summary.finalInputs()),
            optimum == null ? "" : "optimum: " + Figures.inputs(problem, optimum.inputs())));
    boolean good =
        scores != null
            && scores.gap() <= NEAR
            && scores.withinLimits()
            && broken(summary).isEmpty();
    return new Verdict(
        (good ? "" : unrest(summary)) + trouble(result).orElseGet(() -> headline(result, good)),
        good,
        facts);
  }

  private static Fact gap(Result result, Scores scores, @Nullable String unit) {
    double optimum = scores.optimum().objective();
    double scale = scores.scale().at(optimum);
    String which =
        scores.ageing()
            ? ", which moves as the plant ages and ends at "
            : result.history().endsUnderChange()
                ? ", which moves with the conditions and ends at "
                : " of ";
    return new Fact(
        "Gap",
        Figures.percent(scores.gap()),
        "to the plant's optimum"
            + which
            + Figures.quantity(optimum, unit)
            + (scale < 0.99 * Math.abs(optimum)
                ? ", in percent of "
                    + Figures.digits(scale, 4)
                    + ", twice what the inputs can change it by"
                : ""));
  }

  private static Fact settling(Result result) {
    Double time = result.summary().settlingTime();
    if (result.scores() != null && !result.scores().followed()) {
      return new Fact(
          "Settling",
          "not judged",
          result.scores().ageing() ? "the plant ages" : "the conditions never stop changing");
    }
    return new Fact(
        "Settling",
        time == null ? "not settled" : Figures.Clock.of(result.setup()).text(time),
        "to within 0.5% of the optimum"
            + (result.summary().constraints().isEmpty() ? "" : " and within the limits")
            + (result.summary().evaluations() == null ? "" : ", probes aside"));
  }

  private static List<Fact> facts(Evaluations evaluations, @Nullable String unit) {
    Double best = evaluations.bestObjective();
    return List.of(
        new Fact(
            "Best feasible",
            best == null ? "none" : Figures.quantity(best, unit),
            evaluations.bestGap() == null
                ? "under the final conditions"
                : Figures.percent(evaluations.bestGap()) + " from the optimum"),
        new Fact(
            "Evaluations",
            evaluations.count() + ", " + evaluations.course().name().toLowerCase(Locale.ROOT),
            "probes: "
                + evaluations.probes()
                + "; infeasible: "
                + evaluations.infeasible()
                + (evaluations.toOptimum() == null
                    ? ""
                    : "; first within 0.5%: number " + evaluations.toOptimum())));
  }

  /** What is said first of iterates that will not come to rest. */
  private static String unrest(Summary summary) {
    return switch (summary.evaluations() == null
        ? Evaluations.Course.MOVING
        : summary.evaluations().course()) {
      case DIVERGING -> "The iterations are diverging. ";
      case CYCLING -> "The iterations are cycling; a lower gain may calm them. ";
      case CONVERGED, MOVING -> "";
    };
  }

  private static List<Summary.Violation> broken(Summary summary) {
    return summary.constraints().stream().filter(Summary.Violation::broken).toList();
  }

  static Fact violations(Summary summary) {
    Optional<Summary.Violation> worst =
        summary.constraints().stream().max(Comparator.comparingDouble(Summary.Violation::worst));
    if (worst.isEmpty() || worst.get().worst() == 0) {
      return new Fact(
          "Violations", "none", worst.isEmpty() ? "there are no constraints" : "at any sample");
    }
    double last =
        summary.constraints().stream().mapToDouble(Summary.Violation::last).max().orElse(0);
    return new Fact(
        "Violations",
        last == 0 ? "none at the end" : Figures.percent(last) + " at the end",
        "worst on the way: "
            + worst.get().constraint()
            + " by "
            + Figures.percent(worst.get().worst()));
  }

  /**
   * What is said before all else: that the run did not complete, or that it ends breaking a limit.
   */
  static Optional<String> trouble(Result result) {
    Summary summary = result.summary();
    if (result.stopped()) {
      return Optional.of("The run was stopped. --resume carries on with it.");
    }
    if (summary.status() != Summary.Status.COMPLETED) {
      return Optional.of(
          summary.error() == null
              ? "The run was interrupted."
              : "The run failed: " + summary.error());
    }
    String broken =
        broken(summary).stream()
            .map(each -> each.constraint() + " by " + Figures.percent(each.last()))
            .collect(Collectors.joining(" and "));
    if (summary.optimum() != null && !summary.optimum().feasible()) {
      return Optional.of(
          "The plant cannot meet the constraints within the inputs' bounds"
              + (broken.isEmpty() ? "." : ": it ends breaking " + broken + "."));
    }
    return broken.isEmpty()
        ? Optional.empty()
        : Optional.of("The plant ends breaking " + broken + ".");
  }

  private static String headline(Result result, boolean good) {
    Summary summary = result.summary();
    if (summary.optimumUnknown() != null) {
      return "The run is complete. The plant's optimum is not known: "
          + summary.optimumUnknown()
          + ".";
    }
    if (summary.gap() == null) {
      return "The run is complete. There is no gap to the optimum, because "
          + (result.setup().plant().simulated()
              ? "the plant does not settle at the inputs tried. Look for a level that drifts, or a"
                  + " sample time that is far too short."
              : "the plant is behind a server.");
    }
    if (result.scores() != null && !result.scores().withinLimits()) {
      return "The plant ends at inputs that would break a limit if they were held.";
    }
    return good
        ? "The plant reached its true optimum."
        : "The plant ends " + Figures.percent(summary.gap()) + " from its true optimum.";
  }

  /** For the terminal. */
  public String text() {
    StringBuilder text = new StringBuilder(headline).append("\n\n");
    for (Fact fact : facts) {
      boolean wraps = fact.value.length() + fact.note.length() > 80;
      String note =
          fact.note.isEmpty() ? "" : (wraps ? "\n" + " ".repeat(17) : " ") + "(" + fact.note + ")";
      text.append(String.format(Locale.ROOT, "  %-14s %s%s\n", fact.label, fact.value, note));
    }
    return text.toString();
  }
}
