package io.optiloop.experiments.internal.link;

/** The time of a plant behind a server, in the run's seconds. */
sealed interface PlantClock {
  /** Returns once the plant is at this time or past it. */
  void await(double time);

  double now();

  /** Where the run's time zero lies: in seconds since 1970, or on the server's own clock. */
  double zero();

  /** A plant that runs by itself. */
  final class Wall implements PlantClock {
    private final double speed;
    private final double zero;
    private final LinkContext context;
    private final long begun = System.nanoTime();
    private double ahead = System.currentTimeMillis() / 1e3;

    /** The plant is now at a time, unless an earlier zero puts it later than that. */
    Wall(double speed, double time, double earlier, LinkContext context) {
      this.speed = speed;
      this.context = context;
      zero = Math.min(earlier, ahead - time / speed);
    }

    @Override
    public double now() {
      double elapsed = (System.nanoTime() - begun) / 1e9;
      // The steady clock stands still while the machine sleeps, and the calendar may be set back.
      double calendar = System.currentTimeMillis() / 1e3 - elapsed;
      ahead = calendar > ahead + 1 ? calendar : ahead;
      return (ahead - zero + elapsed) * speed;
    }

    @Override
    public void await(double time) {
      for (double left = time - now(); left > 0; left = time - now()) {
        context.pause((long) Math.ceil(1e9 * Math.min(1, left / speed)));
      }
    }

    @Override
    public double zero() {
      return zero;
    }
  }

  /** A plant that moves on command. */
  final class Stepped implements PlantClock {
    private final TagClient client;
    private final double zero;
    private double now;

    Stepped(TagClient client, double time, double earlier) {
      this.client = client;
      double served = client.time();
      zero = Math.min(earlier, served - time);
      now = served - zero;
    }

    @Override
    public double now() {
      return now;
    }

    @Override
    public void await(double time) {
      if (time > now) {
        client.advanceTo(zero + time);
        now = time;
      }
    }

    @Override
    public double zero() {
      return zero;
    }
  }
}
