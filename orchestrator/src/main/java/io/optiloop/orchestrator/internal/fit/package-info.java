/** Fits an experiment's model to a history, and writes fit.json and its report. */
package io.optiloop.orchestrator.internal.fit;
