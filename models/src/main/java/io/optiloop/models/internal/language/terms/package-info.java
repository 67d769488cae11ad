/** Scalar expressions as a graph of shared terms, and their exact derivatives. */
package io.optiloop.models.internal.language.terms;
