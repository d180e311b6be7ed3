// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata.algorithms;

public class SynthesizerOptions {
    SynthesisType type = SynthesisType.NONBLOCKING_CONTROLLABLE;
    SynthesisAlgorithm algorithm = SynthesisAlgorithm.MONOLITHIC;
    // The real defaults are not known, so each starts as we would least want it.
    boolean purge, rename, maximallyPermissive, maximallyPermissiveIncremental;
    boolean dialogOK = true, removeSupervisors = true, reduceSupervisors = true, localizeSupervisors = true;
    public boolean oneEventAtATime = true, addOnePlantAtATime = true;

    public static SynthesizerOptions getDefaultSynthesizerOptions() { return new SynthesizerOptions(); }
    public void setSynthesisType(SynthesisType value) { type = value; }
    public void setSynthesisAlgorithm(SynthesisAlgorithm value) { algorithm = value; }
    public void setPurge(boolean value) { purge = value; }
    public void setRename(boolean value) { rename = value; }
    public void setDialogOK(boolean value) { dialogOK = value; }
    public void setRemoveUnecessarySupervisors(boolean value) { removeSupervisors = value; }
    public void setMaximallyPermissive(boolean value) { maximallyPermissive = value; }
    public void setMaximallyPermissiveIncremental(boolean value) { maximallyPermissiveIncremental = value; }
    public void setReduceSupervisors(boolean value) { reduceSupervisors = value; }
    public void setLocalizeSupervisors(boolean value) { localizeSupervisors = value; }
}
