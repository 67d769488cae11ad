package io.optiloop.control;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Describes a component of a settings record. The text goes into the JSON Schema, and a number
 * outside the range is refused with its file and line. A key is the component's name in kebab case.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Setting {
  /** What the setting means, and its default. */
  String value();

  /** The least value allowed; for a duration, in seconds. */
  double min() default Double.NEGATIVE_INFINITY;

  /** The greatest value allowed. */
  double max() default Double.POSITIVE_INFINITY;

  /** Whether zero and below are refused. */
  boolean positive() default false;

  /** Whether the key must be given. */
  boolean required() default false;
}
