/** Matches equations to unknowns, sorts them into blocks, and solves the blocks. */
package io.optiloop.models.internal.language.structure;
