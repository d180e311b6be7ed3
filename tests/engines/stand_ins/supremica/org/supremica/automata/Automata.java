// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata;

import java.util.ArrayList;
import java.util.List;

public class Automata {
    public final List<Automaton> members = new ArrayList<>();

    public void addAutomaton(Automaton automaton) { members.add(automaton); }
    public int nbrOfAutomata() { return members.size(); }
    public Automaton getFirstAutomaton() { return members.get(0); }
}
