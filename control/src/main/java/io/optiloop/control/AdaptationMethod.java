package io.optiloop.control;

/**
 * A value of {@code adaptation.method}. To add one, put an implementation on the class path and
 * name it in {@code META-INF/services/io.optiloop.control.AdaptationMethod}.
 *
 * @param <S> a public record of the method's further keys; a key left out arrives as null, so use
 *     boxed types
 */
public interface AdaptationMethod<S extends Record> {
  /** The name in experiment files. */
  String name();

  Class<S> settingsType();

  /** Fills in the defaults. The result is stored with the run, so that the run can be repeated. */
  default S complete(S given, Adaptation.Loop loop) {
    return given;
  }

  /** Starts a run, with completed settings. */
  Adaptation create(S settings, Adaptation.Loop loop);
}
