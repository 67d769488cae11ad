package io.optiloop.models;

/**
 * Something that the user gave is wrong. The message stands alone: it names the file, the place,
 * the cause and, where there is one, the remedy. The command line prints it and exits with 2.
 */
public class BadInputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
