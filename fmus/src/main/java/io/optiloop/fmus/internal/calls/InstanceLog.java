package io.optiloop.fmus.internal.calls;

import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.io.Place;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What is known of an instance when it fails: its name, its time and its last log lines. */
public final class InstanceLog {
  /** Hears of an instance as it runs. Lines and warnings may come from any thread. */
  public interface Listener {
    void warning(String warning);

    default void line(String line) {}

    default void progress(double time) {}
  }

  private static final int MAX_KEPT = 10;
  private static final int MAX_LINE_LENGTH = 500;
  private static final int MAX_CHATTER = 10_000;
  private static final Pattern REFERENCE = Pattern.compile("##|#([ribs]?\\d{1,10})#");
  private static final String HEADING = "\nIts last log lines:";

  private final String name;
  private final Listener listener;
  private final Deque<String> lines = new ArrayDeque<>();
  private final Set<String> warned = new HashSet<>();
  private List<FmuVariable> variables = List.of();
  private volatile boolean flooded;
  private int chatter;
  private double time;

  public InstanceLog(String name, double time, Listener listener) {
    this.name = name;
    this.time = time;
    this.listener = listener;
  }

  /** Gives the variables that the FMU's messages may refer to by number. */
  public synchronized void name(List<FmuVariable> known) {
    variables = known;
  }

  public double time() {
    return time;
  }

  /** Notes that a call has returned, and the time that the FMU is at. */
  public void reached(double now) {
    time = now;
    listener.progress(now);
  }

  public synchronized void add(String text) {
    for (String whole : text.strip().lines().toList()) {
      String line =
          whole.length() > MAX_LINE_LENGTH ? whole.substring(0, MAX_LINE_LENGTH) + "..." : whole;
      lines.addLast(line.replaceAll("\\p{Cntrl}", " "));
      listener.line(line);
      if (lines.size() > MAX_KEPT) {
        lines.removeFirst();
      }
    }
  }

  /** A message from the FMU's logger, where the status 1 is a warning. */
  synchronized void add(int status, String message) {
    String text =
        REFERENCE.matcher(message).replaceAll(found -> Matcher.quoteReplacement(named(found)));
    add(text);
    if (status == 1) {
      warn(text.strip());
    }
    if (status == 0 && ++chatter == MAX_CHATTER) {
      flooded = true;
      add("(its logging is switched off here, after " + MAX_CHATTER + " lines)");
    }
  }

  /** Before FMI 3, each type numbers its own variables, and a letter says which is meant. */
  private String named(MatchResult found) {
    String key = found.group(1);
    if (key == null) {
      return "#";
    }
    return variables.stream()
        .filter(
            variable -> {
              String number = Integer.toUnsignedString(variable.reference());
              return key.equals(number) || key.equals(letter(variable.type()) + number);
            })
        .map(FmuVariable::name)
        .findFirst()
        .orElse(found.group());
  }

  private static String letter(FmiType type) {
    return switch (type) {
      case FLOAT64 -> "r";
      case BOOLEAN -> "b";
      case STRING -> "s";
      default -> "i";
    };
  }

  /** Whether the FMU has said so much of nothing that listening slows it. */
  boolean isFlooded() {
    return flooded;
  }

  /** Passes on the first few different warnings. */
  public synchronized void warn(String warning) {
    if (warned.size() < MAX_KEPT && warned.add(warning)) {
      pass(name + ": " + warning);
    }
  }

  /** Passes on a warning that names the FMU itself. */
  public void pass(String warning) {
    listener.warning(warning);
  }

  public SimulationException failure(String cause) {
    return new SimulationException(describe(cause));
  }

  String describe(String cause) {
    return withLog(name + " failed at t = " + Values.seconds(time) + ": " + cause);
  }

  public BadInputException refusal(String cause) {
    return Place.of(name).error(cause);
  }

  /** The message, followed by the log unless it has one already. */
  public synchronized String withLog(String message) {
    return lines.isEmpty() || message.contains(HEADING)
        ? message
        : message + HEADING + "\n  " + String.join("\n  ", lines);
  }
}
