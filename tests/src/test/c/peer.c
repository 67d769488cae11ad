/* The peer of the speed benchmark: the Williams-Otto MHE and economic MPC of Optiloop's built-in
 * experiment, solved with IPOPT and CVODES by single shooting with exact forward sensitivities,
 * warm starts and tolerances of 1e-6. Time is in minutes.
 *
 * Standard input: the MHE's weights (4 outputs, 5 priors, 5 drifts), the first state (5) and the
 * spreads (cost, 2 constraints); then a line a sample: the inputs applied (2), those intended (2),
 * the measurements (4), and the modifiers' offsets (4), slopes (8) and step limit.
 * Standard output: a line a sample: the state (5), the next inputs (2) and the seconds taken. */
#include <IpStdCInterface.h>
#include <cvodes/cvodes.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <time.h>

enum { NX = 5, NU = 2, NY = 4, WINDOW = 3, MOVES = 3, HORIZON = 30, FIRST_MOVE = 4 };
enum { NE = NX * (WINDOW + 1), NR = NE + NY * WINDOW, NP = NU * MOVES };
static const double SAMPLE = 2, TOLERANCE = 1e-6, FA = 112.35, VOLUME = 2105;
static const double LOW[NU] = {180, 75}, RANGE[NU] = {180, 25}, MOVE_WEIGHT[NU] = {0.05, 0.44};
static const double LIMIT[2] = {1.2, 0.5};
static const int MEASURED[NY] = {0, 2, 3, 4};

/* ---- The model, and its integration ---- */

typedef struct {
  void *memory;
  N_Vector state, *sensitivities;
  int columns, move; /* move < 0: the columns are the state and the drift */
  double inputs[NU], drift[NX];
} Integrator;

static void model(const Integrator *in, const double *x, double *f, double by_x[NX][NX], double by_u[NX][NU]) {
  static const double FIRST[NX] = {-1, -2, 1, 0, 1}, SECOND[NX] = {-1, -1, 0, 1, -1};
  double kelvin = in->inputs[1] + 273.15, flow = (FA + in->inputs[0]) / VOLUME;
  double k1 = 1.3134e8 * exp(-8077.6 / kelvin), k2 = 2.586e13 * exp(-12438.5 / kelvin);
  double r1 = k1 * x[0] * x[1] * x[1], r2 = k2 * x[0] * x[1] * x[4];
  double feed[NX] = {10 * FA / VOLUME, 10 * in->inputs[0] / VOLUME};
  double d1[NX] = {k1 * x[1] * x[1], 2 * k1 * x[0] * x[1]};
  double d2[NX] = {k2 * x[1] * x[4], k2 * x[0] * x[4], 0, 0, k2 * x[0] * x[1]};
  for (int i = 0; i < NX; i++) {
    f[i] = feed[i] - flow * x[i] + FIRST[i] * r1 + SECOND[i] * r2 + in->drift[i];
    if (!by_x) continue;
    for (int j = 0; j < NX; j++) by_x[i][j] = FIRST[i] * d1[j] + SECOND[i] * d2[j] - (i == j) * flow;
    by_u[i][0] = (10 * (i == 1) - x[i]) / VOLUME;
    by_u[i][1] = (FIRST[i] * r1 * 8077.6 + SECOND[i] * r2 * 12438.5) / (kelvin * kelvin);
  }
}

static int rates(double t, N_Vector x, N_Vector f, void *data) {
  model(data, NV_DATA_S(x), NV_DATA_S(f), NULL, NULL);
  return 0;
}

static int jacobian(double t, N_Vector x, N_Vector fx, SUNMatrix j, void *data, N_Vector a, N_Vector b, N_Vector c) {
  double f[NX], by_x[NX][NX], by_u[NX][NU];
  model(data, NV_DATA_S(x), f, by_x, by_u);
  for (int k = 0; k < NX * NX; k++) SM_ELEMENT_D(j, k / NX, k % NX) = by_x[k / NX][k % NX];
  return 0;
}

static int sensitivity_rates(int n, double t, N_Vector x, N_Vector fx, N_Vector *s, N_Vector *ds, void *data, N_Vector a, N_Vector b) {
  const Integrator *in = data;
  double f[NX], by_x[NX][NX], by_u[NX][NU];
  model(in, NV_DATA_S(x), f, by_x, by_u);
  for (int c = 0; c < n; c++) {
    for (int i = 0; i < NX; i++) {
      double sum = in->move < 0 ? c == NX + i : c / NU == in->move ? by_u[i][c % NU] * RANGE[c % NU] : 0;
      for (int j = 0; j < NX; j++) sum += by_x[i][j] * NV_Ith_S(s[c], j);
      NV_Ith_S(ds[c], i) = sum;
    }
  }
  return 0;
}

static void prepare(Integrator *in, int columns, SUNContext context) {
  in->columns = columns;
  in->state = N_VNew_Serial(NX, context);
  in->sensitivities = N_VCloneVectorArray(columns, in->state);
  N_VConst(1, in->state);
  for (int c = 0; c < columns; c++) N_VConst(0, in->sensitivities[c]);
  in->memory = CVodeCreate(CV_BDF, context); /* faster here than Adams */
  CVodeInit(in->memory, rates, 0, in->state);
  CVodeSStolerances(in->memory, TOLERANCE, TOLERANCE);
  CVodeSetUserData(in->memory, in);
  SUNMatrix matrix = SUNDenseMatrix(NX, NX, context);
  CVodeSetLinearSolver(in->memory, SUNLinSol_Dense(in->state, matrix, context), matrix);
  CVodeSetJacFn(in->memory, jacobian);
  CVodeSensInit(in->memory, columns, CV_SIMULTANEOUS, sensitivity_rates, in->sensitivities);
  CVodeSensEEtolerances(in->memory);
}

static int advance(Integrator *in, double minutes) {
  double t;
  CVodeReInit(in->memory, 0, in->state);
  CVodeSensReInit(in->memory, CV_SIMULTANEOUS, in->sensitivities);
  return CVode(in->memory, minutes, in->state, &t, CV_NORMAL) >= 0 && CVodeGetSens(in->memory, &t, in->sensitivities) >= 0;
}

/* ---- One nonlinear program, evaluated once for each point ---- */

typedef struct Program {
  int (*evaluate)(struct Program *, const double *);
  Integrator integrator;
  double cost, gradient[NE], constraints[2], rows[2][NP];
} Program;

static Bool cost(Index n, Number *x, Bool fresh, Number *value, UserDataPtr data) {
  Program *p = data;
  Bool ok = !fresh || p->evaluate(p, x);
  *value = p->cost;
  return ok;
}

static Bool gradient(Index n, Number *x, Bool fresh, Number *values, UserDataPtr data) {
  Program *p = data;
  Bool ok = !fresh || p->evaluate(p, x);
  memcpy(values, p->gradient, n * sizeof *values);
  return ok;
}

static Bool constraints(Index n, Number *x, Bool fresh, Index m, Number *values, UserDataPtr data) {
  Program *p = data;
  Bool ok = !fresh || p->evaluate(p, x);
  if (m) memcpy(values, p->constraints, m * sizeof *values);
  return ok;
}

static Bool rows(Index n, Number *x, Bool fresh, Index m, Index count, Index *row, Index *column, Number *values, UserDataPtr data) {
  Program *p = data;
  if (values && fresh && !p->evaluate(p, x)) return FALSE;
  for (int k = 0; k < count; k++) {
    if (values) values[k] = p->rows[k / NP][k % NP];
    else row[k] = k / NP, column[k] = k % NP;
  }
  return TRUE;
}

/* ---- The estimator ---- */

static double roots[NY + 2 * NX], prior[NX], past_inputs[WINDOW][NU], past_outputs[WINDOW][NY];
static double states[WINDOW + 1][NX], by_unknowns[NR][NE];
static int filled;

static int evaluate_window(Program *p, const double *x) {
  double residuals[NR] = {0}, chain[NX][NE] = {{0}};
  Integrator *in = &p->integrator;
  memset(by_unknowns, 0, sizeof by_unknowns);
  for (int k = 0; k < NE; k++) {
    by_unknowns[k][k] = roots[NY + (k < NX ? k : NX + k % NX)];
    residuals[k] = by_unknowns[k][k] * (k < NX ? x[k] - prior[k] : x[k]);
  }
  for (int i = 0; i < NX; i++) NV_Ith_S(in->state, i) = states[0][i] = x[i], chain[i][i] = 1;
  for (int k = 0; k < filled; k++) {
    double next[NX][NE] = {{0}};
    memcpy(in->inputs, past_inputs[k], sizeof in->inputs);
    memcpy(in->drift, x + NX * (k + 1), sizeof in->drift);
    for (int c = 0; c < 2 * NX * NX; c++) NV_Ith_S(in->sensitivities[c / NX], c % NX) = c / NX == c % NX;
    if (!advance(in, SAMPLE)) return 0;
    for (int i = 0; i < NX; i++) {
      states[k + 1][i] = NV_Ith_S(in->state, i);
      for (int j = 0; j < NX; j++) {
        for (int c = 0; c < NX * (k + 1); c++) next[i][c] += NV_Ith_S(in->sensitivities[j], i) * chain[j][c];
        next[i][NX * (k + 1) + j] = NV_Ith_S(in->sensitivities[NX + j], i);
      }
    }
    memcpy(chain, next, sizeof chain);
    for (int o = 0; o < NY; o++) {
      residuals[NE + NY * k + o] = roots[o] * (states[k + 1][MEASURED[o]] - past_outputs[k][o]);
      for (int c = 0; c < NE; c++) by_unknowns[NE + NY * k + o][c] = roots[o] * chain[MEASURED[o]][c];
    }
  }
  p->cost = 0;
  memset(p->gradient, 0, sizeof p->gradient);
  for (int r = 0; r < NR; r++) {
    p->cost += residuals[r] * residuals[r] / 2;
    for (int c = 0; c < NE; c++) p->gradient[c] += residuals[r] * by_unknowns[r][c];
  }
  return 1;
}

/* Gauss-Newton, as in Optiloop. */
static Bool hessian(Index n, Number *x, Bool fresh, Number factor, Index m, Number *multipliers, Bool fresh_multipliers,
                    Index count, Index *row, Index *column, Number *values, UserDataPtr data) {
  if (values && fresh && !evaluate_window(data, x)) return FALSE;
  for (int i = 0, k = 0; k < count; i++) {
    for (int j = 0; j <= i; j++, k++) {
      if (!values) {
        row[k] = i, column[k] = j;
        continue;
      }
      values[k] = 0;
      for (int r = 0; r < NR; r++) values[k] += factor * by_unknowns[r][i] * by_unknowns[r][j];
    }
  }
  return TRUE;
}

/* ---- The controller ---- */

static double spreads[3], origin[NU], offsets[NY], slopes[NY][NU];

static int evaluate_plan(Program *p, const double *x) {
  Integrator *in = &p->integrator;
  const double *last = x + NP - NU;
  double y[NY], by_plan[NY][NP];
  memcpy(NV_DATA_S(in->state), states[filled], sizeof states[0]);
  for (int c = 0; c < NP; c++) N_VConst(0, in->sensitivities[c]);
  for (in->move = 0; in->move < MOVES; in->move++) {
    for (int i = 0; i < NU; i++) in->inputs[i] = LOW[i] + RANGE[i] * x[NU * in->move + i];
    if (!advance(in, SAMPLE * (in->move < MOVES - 1 ? 1 : HORIZON - MOVES + 1))) return 0;
  }
  for (int o = 0; o < NY; o++) {
    y[o] = NV_Ith_S(in->state, MEASURED[o]) + offsets[o];
    for (int c = 0; c < NP; c++) by_plan[o][c] = NV_Ith_S(in->sensitivities[c], MEASURED[o]);
    for (int i = 0; i < NU; i++) y[o] += slopes[o][i] * (last[i] - origin[i]), by_plan[o][NP - NU + i] += slopes[o][i];
  }
  double flow = FA + in->inputs[0], worth = 114.338 * y[3] + 5.184 * y[1];
  p->cost = -(flow * worth - 76.23 * FA - 114.34 * in->inputs[0]);
  for (int c = 0; c < NP; c++) p->gradient[c] = -flow * (114.338 * by_plan[3][c] + 5.184 * by_plan[1][c]);
  p->gradient[NP - NU] -= (worth - 114.34) * RANGE[0];
  for (int c = 0; c < NP; c++) {
    double weight = MOVE_WEIGHT[c % NU] * RANGE[c % NU] * RANGE[c % NU], change = x[c] - (c < NU ? origin[c] : x[c - NU]);
    p->cost += weight * change * change;
    p->gradient[c] += 2 * weight * change;
    if (c >= NU) p->gradient[c - NU] -= 2 * weight * change;
  }
  p->cost /= spreads[0];
  for (int c = 0; c < NP; c++) p->gradient[c] /= spreads[0];
  for (int g = 0; g < 2; g++) {
    p->constraints[g] = (y[2 * g] - LIMIT[g]) / spreads[1 + g];
    for (int c = 0; c < NP; c++) p->rows[g][c] = by_plan[2 * g][c] / spreads[1 + g];
  }
  return 1;
}

/* The last move's block is by differences of the exact gradient, once a solve, and the rest is the
 * move penalty's. That is several times faster than IPOPT's L-BFGS. */
static double curvatures[3][NP][NP];
static int curved;

static Bool plan_hessian(Index n, Number *x, Bool fresh, Number factor, Index m, Number *multipliers, Bool fresh_multipliers,
                         Index count, Index *row, Index *column, Number *values, UserDataPtr data) {
  Program *p = data;
  if (values && fresh && !evaluate_plan(p, x)) return FALSE;
  for (int c = NP - NU; values && !curved && c < NP; c++) {
    Program here = *p;
    double there[NP];
    memcpy(there, x, sizeof there);
    there[c] += 0.01;
    if (!evaluate_plan(p, there)) return FALSE;
    for (int k = NP - NU; k < NP; k++) {
      curvatures[0][c][k] = (p->gradient[k] - here.gradient[k]) / 0.01;
      for (int g = 0; g < 2; g++) curvatures[1 + g][c][k] = (p->rows[g][k] - here.rows[g][k]) / 0.01;
    }
    *p = here;
  }
  curved |= values != NULL;
  for (int i = 0, k = 0; k < count; i++) {
    double penalty = 2 * MOVE_WEIGHT[i % NU] * RANGE[i % NU] * RANGE[i % NU] / spreads[0];
    for (int j = 0; j <= i; j++, k++) {
      if (!values) row[k] = i, column[k] = j;
      else if (j < NP - NU) values[k] = factor * penalty * (i == j ? 2 : i - j == NU ? -1 : 0);
      else values[k] = factor * curvatures[0][i][j] + multipliers[0] * curvatures[1][i][j] + multipliers[1] * curvatures[2][i][j];
    }
  }
  return TRUE;
}

/* ---- The loop ---- */

static IpoptProblem configure(IpoptProblem problem) {
  AddIpoptNumOption(problem, "tol", TOLERANCE);
  /* Like Optiloop's solvers, it may stop at the integrator's noise. */
  AddIpoptNumOption(problem, "acceptable_tol", 1e-4);
  AddIpoptIntOption(problem, "acceptable_iter", 2);
  AddIpoptIntOption(problem, "max_iter", 60);
  AddIpoptIntOption(problem, "print_level", 0);
  AddIpoptStrOption(problem, "sb", "yes");
  AddIpoptStrOption(problem, "warm_start_init_point", "yes");
  AddIpoptNumOption(problem, "warm_start_bound_push", 1e-8);
  AddIpoptNumOption(problem, "warm_start_mult_bound_push", 1e-8);
  AddIpoptNumOption(problem, "mu_init", 1e-7);
  return problem;
}

static int numbers(double *into, int count) {
  while (count--) if (scanf("%lf", into++) != 1) return 0;
  return 1;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static void estimate(IpoptProblem problem, Program *p, double *x, const double *inputs, const double *outputs) {
  static double unused[1], below[NE], above[NE];
  if (filled == WINDOW) {
    memcpy(prior, states[1], sizeof prior);
    memcpy(x, prior, sizeof prior);
    memmove(x + NX, x + 2 * NX, (NE - 2 * NX) * sizeof *x);
    memmove(past_inputs, past_inputs + 1, (WINDOW - 1) * sizeof past_inputs[0]);
    memmove(past_outputs, past_outputs + 1, (WINDOW - 1) * sizeof past_outputs[0]);
    filled--;
  }
  memcpy(past_inputs[filled], inputs, sizeof past_inputs[0]);
  memcpy(past_outputs[filled++], outputs, sizeof past_outputs[0]);
  IpoptSolve(problem, x, NULL, NULL, unused, below, above, p);
}

/* The trust region moves every sample, and this interface takes bounds only with a new problem. */
static void control(Program *p, double *plan, double step_limit) {
  static double multipliers[2], below[NP], above[NP];
  double lower[NP], upper[NP], none[2] = {-1e20, -1e20}, zero[2] = {0, 0};
  memmove(plan, plan + NU, (NP - NU) * sizeof *plan);
  for (int c = 0; c < NP; c++) {
    lower[c] = fmax(0, origin[c % NU] - MOVES * step_limit);
    upper[c] = fmin(1, origin[c % NU] + MOVES * step_limit);
  }
  IpoptProblem problem = configure(CreateIpoptProblem(NP, lower, upper, 2, none, zero, 2 * NP, NP * (NP + 1) / 2, 0, cost, constraints, gradient, rows, plan_hessian));
  curved = 0;
  IpoptSolve(problem, plan, NULL, NULL, multipliers, below, above, p);
  FreeIpoptProblem(problem);
}

int main(void) {
  static Program window = {evaluate_window}, planner = {evaluate_plan};
  double x[NE] = {0}, lower[NE], upper[NE], plan[NP], applied[NU], outputs[NY], step_limit;
  SUNContext context;
  SUNContext_Create(NULL, &context);
  prepare(&window.integrator, 2 * NX, context);
  prepare(&planner.integrator, NP, context);
  window.integrator.move = -1;
  if (!numbers(roots, NY + 2 * NX) || !numbers(prior, NX) || !numbers(spreads, 3)) return 2;
  for (int k = 0; k < NY + 2 * NX; k++) roots[k] = sqrt(roots[k]);
  for (int k = 0; k < NE; k++) lower[k] = k < NX ? 0 : -500, upper[k] = k < NX ? 1e20 : 500;
  memcpy(x, prior, sizeof prior);
  memcpy(states[0], prior, sizeof prior);
  IpoptProblem fit = configure(CreateIpoptProblem(NE, lower, upper, 0, NULL, NULL, 0, NE * (NE + 1) / 2, 0, cost, constraints, gradient, rows, hessian));
  AddIpoptNumOption(fit, "obj_scaling_factor", 1e-4); /* its weights are of that order */
  for (int step = 0; numbers(applied, NU) && numbers(origin, NU) && numbers(outputs, NY) && numbers(offsets, NY) &&
                     numbers(slopes[0], NY * NU) && numbers(&step_limit, 1); step++) {
    double begun = now();
    for (int i = 0; i < NU; i++) origin[i] = (origin[i] - LOW[i]) / RANGE[i];
    if (step > 0) estimate(fit, &window, x, applied, outputs);
    if (step < FIRST_MOVE) {
      for (int c = 0; c < NP; c++) plan[c] = origin[c % NU];
    } else {
      memcpy(planner.integrator.drift, x + NX * filled, sizeof planner.integrator.drift);
      control(&planner, plan, step_limit);
    }
    double share = fmin(1, step_limit / hypot(plan[0] - origin[0], plan[1] - origin[1])), seconds = now() - begun;
    for (int i = 0; i < NX; i++) printf("%.12g ", states[filled][i]);
    for (int i = 0; i < NU; i++) printf("%.12g ", LOW[i] + RANGE[i] * (origin[i] + share * (plan[i] - origin[i])));
    printf("%.9f\n", seconds);
  }
  FreeIpoptProblem(fit);
  return 0;
}
