/** Turns terms into JVM bytecode, and holds what that code calls. */
package io.optiloop.models.internal.language.code;
