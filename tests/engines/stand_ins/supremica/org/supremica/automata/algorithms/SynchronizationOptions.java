// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata.algorithms;

public class SynchronizationOptions {
    public static SynchronizationOptions getDefaultSynthesisOptions() { return new SynchronizationOptions(); }
}
