package io.optiloop.control.internal.solvers;

/** How a solve ended. */
public enum Status {
  SOLVED,
  /** The constraints cannot all be met. */
  INFEASIBLE,
  ITERATION_LIMIT,
  /** No step helps although the point is no solution, or a Hessian is not positive definite. */
  STALLED,
  /** The data, or the functions at the starting point, are not finite. */
  NOT_FINITE
}
