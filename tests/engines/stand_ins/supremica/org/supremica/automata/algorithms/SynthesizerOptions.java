// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata.algorithms;

public class SynthesizerOptions {
    SynthesisType type = SynthesisType.NONBLOCKING_CONTROLLABLE;
    SynthesisAlgorithm algorithm = SynthesisAlgorithm.MONOLITHIC;
    boolean purge, rename;

    public static SynthesizerOptions getDefaultSynthesizerOptions() { return new SynthesizerOptions(); }
    public void setSynthesisType(SynthesisType value) { type = value; }
    public void setSynthesisAlgorithm(SynthesisAlgorithm value) { algorithm = value; }
    public void setPurge(boolean value) { purge = value; }
    public void setRename(boolean value) { rename = value; }
}
