// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata;

public class Arc {
    final State from, to;
    final LabeledEvent event;

    public Arc(State from, State to, LabeledEvent event) {
        this.from = from;
        this.to = to;
        this.event = event;
    }
}
