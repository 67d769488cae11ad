/** Fits a model to a plant's history, tests it on unseen data, and advises inputs. */
package io.optiloop.control.internal.fitting;
