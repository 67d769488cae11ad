/**
 * Judges the stability of a model where the loop may go, and designs the base layer that it needs.
 */
package io.optiloop.control.internal.stability;
