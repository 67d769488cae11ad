/** Looks names up, and unrolls a class into scalar variables and equations. */
package io.optiloop.models.internal.language.flattening;
