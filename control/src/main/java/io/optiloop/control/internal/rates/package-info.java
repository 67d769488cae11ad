/** A model over one sample with a learnt correction to its rates, and the filter that learns it. */
package io.optiloop.control.internal.rates;
