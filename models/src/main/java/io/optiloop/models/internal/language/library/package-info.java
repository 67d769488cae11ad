/** Finds classes: in a user's files and folders, and in the standard library. */
package io.optiloop.models.internal.language.library;
