package io.optiloop.fmus.internal.isolation;

/** What passes between a parent and its child. */
enum Message {
  /** Has no reply, which saves a round trip; a failure is reported at the next request. */
  SET,
  GET,
  SET_TEXT,
  GET_TEXT,
  STEP,
  SAVE,
  RESTORE,
  EXIT_INITIALIZATION,
  EQUATIONS,
  EVALUATE,
  CLOSE,
  DONE,
  FAILED,
  REFUSED,
  /** Comes before a reply. */
  WARNING,
  /** Comes before a reply, and shows that a long request has not hung. */
  PROGRESS
}
