package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.SquaredExponential;
import java.util.ArrayList;
import java.util.List;

/**
 * The evaluations that the Gaussian processes learn from. When they become too many, the closest
 * two are merged. Immutable.
 */
record GpTrainingSet(List<Site> all) {
  private static final int MOST = 60;

  /** The correlation of the mismatch before and after a change in the plant. */
  private static final double PERSISTENCE = 0.8;

  /**
   * One evaluation, or the mean of several.
   *
   * @param place the scaled inputs, and then the scaled measured disturbances
   * @param era counts the changes in the plant before it
   * @param residuals in spans
   */
  record Site(double[] place, int era, double[] residuals, double count) {
    double correlation(double[] other, int otherEra, double length) {
      return new SquaredExponential(length)
          .faded(place, other, Math.log(PERSISTENCE) * Math.abs(era - otherEra));
    }
  }

  int era() {
    return all.isEmpty() ? 0 : all.get(all.size() - 1).era;
  }

  GpTrainingSet with(Site added) {
    List<Site> more = new ArrayList<>(all);
    if (more.size() >= MOST) {
      thin(more, added.era);
    }
    more.add(added);
    return new GpTrainingSet(more);
  }

  private static void thin(List<Site> sites, int era) {
    if (sites.get(0).era < era) {
      sites.remove(0);
      return;
    }
    int older = 0;
    int newer = 1;
    double least = Double.POSITIVE_INFINITY;
    for (int b = 1; b < sites.size(); b++) {
      for (int a = 0; a < b; a++) {
        double distance = Points.distance(sites.get(a).place, sites.get(b).place);
        if (distance < least) {
          least = distance;
          older = a;
          newer = b;
        }
      }
    }
    Site a = sites.get(older);
    Site b = sites.get(newer);
    double share = b.count / (a.count + b.count);
    // The mean of two points that lie apart is off a curved surface, so the older is just dropped.
    if (least < 0.01) {
      sites.set(
          newer,
          new Site(
              Points.between(a.place, share, b.place),
              era,
              Points.between(a.residuals, share, b.residuals),
              a.count + b.count));
    }
    sites.remove(older);
  }
}
