// A stand-in for the Supremica class of this name: see tests/engines/stand_ins/README.md.
package org.supremica.automata;

import java.util.LinkedHashMap;
import java.util.Map;

public class Alphabet {
    public final Map<String, LabeledEvent> events = new LinkedHashMap<>();

    public void addEvent(LabeledEvent event) { events.put(event.label, event); }
}
