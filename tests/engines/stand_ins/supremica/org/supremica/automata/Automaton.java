// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata;

import java.util.ArrayList;
import java.util.List;

public class Automaton {
    public final String name;
    public final List<State> states = new ArrayList<>();
    public AutomatonType type;
    private final Alphabet alphabet = new Alphabet();

    public Automaton(String name) { this.name = name; }
    public void setType(AutomatonType value) { type = value; }
    public Alphabet getAlphabet() { return alphabet; }
    public State createUniqueState(String prefix) { return new State(prefix); }
    public void addState(State state) { states.add(state); }
    public void addArc(Arc arc) { arc.from.next.put(arc.event.label, arc.to); }
    public int nbrOfStates() { return states.size(); }
}
