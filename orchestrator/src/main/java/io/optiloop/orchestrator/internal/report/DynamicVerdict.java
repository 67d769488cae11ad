package io.optiloop.orchestrator.internal.report;

import io.optiloop.control.internal.problem.Economics;
import io.optiloop.orchestrator.internal.record.BatchHistory;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.score.Campaign;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Schedule;
import io.optiloop.orchestrator.internal.score.Summary;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The verdict on a run that is not meant to end at rest: one that plans over time, or one of
 * batches.
 */
final class DynamicVerdict {
  /** A run is good within this many percent of what hindsight allows. */
  private static final double NEAR = 3;

  private DynamicVerdict() {}

  static boolean concerns(Result result) {
    return result.setup().plansOverTime() || result.history() instanceof BatchHistory;
  }

  static Verdict of(Result result) {
    Summary summary = result.summary();
    String unit = result.setup().filled().objective().unit();
    Economics economics = result.setup().problem().economics();
    String name = economics.maximize() ? "Profit" : "Cost";
    String total = Figures.digits(summary.totalObjective(), 6) + " over the run";
    List<Verdict.Fact> facts = new ArrayList<>();
    Schedule schedule = summary.schedule();
    Campaign batches = summary.batches();
    if (schedule != null) {
      facts.add(
          new Verdict.Fact(name, Figures.quantity(schedule.mean(), unit), "on average; " + total));
      facts.add(
          rival(
              "Best steady",
              schedule.bestSteady(),
              schedule.mean(),
              economics,
              unit,
              "under the mean conditions"));
      facts.add(
          rival(
              "Best schedule",
              schedule.bestSchedule(),
              schedule.mean(),
              economics,
              unit,
              "the best found with the plant and all courses known"));
    } else if (batches != null) {
      facts.add(
          new Verdict.Fact(
              name,
              Figures.quantity(batches.last(), unit),
              "a batch, over the last quarter; "
                  + Figures.digits(batches.first(), 6)
                  + " in the first"));
      facts.add(
          rival(
              "Best batch",
              batches.best(),
              batches.last(),
              economics,
              unit,
              "the best found with the plant known"));
      facts.add(
          new Verdict.Fact(
              "Batches",
              Long.toString(batches.count()),
              batches.offLimits() + " of them broke a limit"));
    } else {
      facts.add(
          new Verdict.Fact(name, Figures.digits(summary.totalObjective(), 6), "over the run"));
    }
    EarningFacts.gain(summary.gain(), unit).ifPresent(facts::add);
    facts.add(Verdict.violations(summary));
    facts.add(
        new Verdict.Fact(
            "Failed solves",
            Long.toString(summary.failedSolves()),
            "in " + summary.samples() + " samples"));
    Optional<String> trouble = Verdict.trouble(result).or(() -> lateExcess(result));
    Double gap = summary.gap();
    String headline =
        gap == null
            ? "The run is complete."
            : "The %s %s short of the best %s."
                .formatted(
                    batches == null ? "run falls" : "last batches fall",
                    Figures.percent(gap),
                    batches == null ? "schedule" : "batch");
    return new Verdict(
        trouble.orElse(headline), trouble.isEmpty() && gap != null && gap <= NEAR, facts);
  }

  /** A plan touches its limits at some hours only, which the last few samples need not show. */
  private static Optional<String> lateExcess(Result result) {
    Economics economics = result.setup().problem().economics();
    List<Entry> late =
        result.history().entries().stream()
            .filter(entry -> entry.step() >= result.history().count() / 2)
            .toList();
    return IntStream.range(0, economics.constraints().size())
        .filter(
            c ->
                late.stream()
                    .anyMatch(
                        entry ->
                            entry.violations()[c] > 0
                                && economics.violation(c + 1, entry.excesses().get(c).value())
                                    > entry.excesses().get(c).allowedOnce()))
        .mapToObj(
            c ->
                "The plant still breaks "
                    + economics.constraints().get(c).text()
                    + " in the second half of the run.")
        .findFirst();
  }

  private static Verdict.Fact rival(
      String label,
      @Nullable Double value,
      double reached,
      Economics economics,
      @Nullable String unit,
      String note) {
    if (value == null) {
      return new Verdict.Fact(
          label, "not known", "none within the limits was found, or the plant hides its equations");
    }
    double lead = economics.objective(value - reached);
    String amount =
        value == 0
            ? Figures.digits(Math.abs(lead), 3)
            : Figures.percent(100 * Math.abs(lead / value));
    return new Verdict.Fact(
        label,
        Figures.quantity(value, unit),
        note + "; the run does " + amount + (lead >= 0 ? " better" : " worse"));
  }
}
