// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata;

import java.util.LinkedHashMap;
import java.util.Map;

public class State {
    public final String name;
    public final Map<String, State> next = new LinkedHashMap<>();
    public boolean initial, accepting;

    State(String name) { this.name = name; }
    public void setInitial(boolean value) { initial = value; }
    public void setAccepting(boolean value) { accepting = value; }
}
