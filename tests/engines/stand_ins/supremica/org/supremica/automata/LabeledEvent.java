// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata;

public class LabeledEvent {
    public final String label;
    public boolean controllable = true, observable = true, prioritized;

    public LabeledEvent(String label) { this.label = label; }
    public void setControllable(boolean value) { controllable = value; }
    public void setObservable(boolean value) { observable = value; }
    public void setPrioritized(boolean value) { prioritized = value; }
}
